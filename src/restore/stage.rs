use std::ops::Range;
use std::sync::Arc;

use super::{Assumptions, Guess};
use crate::audio::{Clip, samples};
use crate::settings::{Error, Settings};
use crate::solver::{Diagnostics, Method, Status, Step};
use crate::survey::Survey;
use crate::survey::damage::Marks;
use crate::vector;

/// Takes a clip and gives a clip, a step at a time.
///
/// A stage serves one input all its life, so it may keep whatever it learns of that. The other methods
/// are called only after [`start`](Self::start).
pub(crate) trait Stage: Send {
    /// One word, by which progress names the stage.
    fn name(&self) -> &'static str;

    /// Whether its result for `old` will not do for `new`.
    fn is_outdated(&self, old: &Task, new: &Task) -> bool;

    /// Begins, or begins again.
    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error>;

    /// Takes a step, which is asked for only while there is no status.
    fn step(&mut self);

    /// The same for a caller who wants the result alone, so the step's figures may be missing.
    fn step_unwatched(&mut self) {
        self.step();
    }

    /// Why it has ended, or `None` while it has not.
    fn status(&self) -> Option<Status>;

    /// Where it stands, with diagnostics if it has them and they are wanted.
    fn progress(&mut self, diagnose: bool) -> Progress;

    /// The share of its work that is done.
    fn share_done(&self) -> f64;

    /// Its result as it stands. The last stage's, and repair's, cover the inner frames alone.
    fn change(&self) -> Change<'_>;

    /// The same as a clip, for the next stage.
    fn result(&self, input: &Arc<Clip>) -> Arc<Clip> {
        self.change().applied_to(input, 1.0).into()
    }

    /// Roughly what it would make of a `part` of the inner frames for another task, in a small share of
    /// the time. Its own run stays as it is.
    fn glimpse(&mut self, _input: &Arc<Clip>, _task: &Task, _part: Range<usize>) -> Option<Clip> {
        None
    }

    /// Its guess at the clean signal, if it can make one.
    fn guess(&mut self, _input: &Arc<Clip>, _task: &Task) -> Option<Arc<Guess>> {
        None
    }

    /// What it takes the noise to be.
    fn assumptions(&self) -> Option<&Assumptions> {
        None
    }

    /// The damage that it has found in each channel.
    fn marks(&self) -> &[Marks] {
        &[]
    }

    /// The solver at work in it.
    fn method(&mut self) -> Option<&mut dyn Method<f32>> {
        None
    }

    /// Once it has ended, frees all that its result does not need.
    fn shrink(&mut self) {}
}

/// What a stage is told besides its input.
pub(crate) struct Task<'a> {
    pub settings: &'a Settings,
    /// Of the whole recording.
    pub survey: &'a Survey,
    /// The frames of the input that will be kept. The rest is context.
    pub inner: Range<usize>,
    /// The frame of the recording at which the input begins.
    pub first: u64,
}

/// A stage's input and result in its own units, which are `gain` times those of the samples. Both may
/// lack a part that the stage leaves as it is.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    pub before: &'a [f32],
    pub after: &'a [f32],
    pub gain: f64,
}

impl Change<'_> {
    /// `clip` less `share` of what the stage removed. Taking that away, rather than scaling the result
    /// back, keeps an untouched sample exact.
    pub fn applied_to(self, clip: &Clip, share: f32) -> Clip {
        let share = f64::from(share) / self.gain;
        let removed = self.before.iter().zip(self.after).map(|(u, x)| f64::from(u - x));
        let less = |(&v, removed): (&f32, f64)| (f64::from(v) - share * removed) as f32;
        let samples = clip.samples().iter().zip(removed).map(less);
        clip.with_samples(samples.map(|v| vector::clip(v, f32::MAX)).collect())
    }

    /// The result in some `frames`, whose input is `part`.
    pub fn applied_in(self, frames: Range<usize>, part: &Clip) -> Clip {
        let [before, after] = [self.before, self.after]
            .map(|all| samples::excerpt(all, part.channels(), frames.clone()));
        Change { before: &before, after: &after, ..self }.applied_to(part, 1.0)
    }
}

/// The state after an iteration. Distances and diagnostics are in the model's units, in which the
/// noise has a fixed level, so they do not depend on the recording's gain.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The name of the stage that took the step, such as `studio`.
    pub stage: &'static str,
    /// The number of iterations done.
    pub iteration: u32,
    /// What the last of them did.
    pub step: Step,
    /// The ISNR of the output in dB, if there is a clean reference.
    pub isnr: Option<f64>,
    /// An estimate of that, which needs no reference, if one was asked for. Repair has none.
    pub estimated_isnr: Option<f64>,
    /// Present if they were asked for, or if a tolerance needed them.
    pub diagnostics: Option<Diagnostics>,
}
