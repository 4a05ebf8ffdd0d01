//! What the pipeline knows of a stage.

use std::ops::Range;
use std::sync::Arc;

use super::{Assumptions, Guess, Patch, Tail};
use crate::audio::Clip;
use crate::settings::{Error, Settings};
use crate::solver::{Diagnostics, Method, Status, Step};
use crate::survey::Survey;
use crate::survey::damage::Marks;

/// What a stage needs, which is known before it runs.
pub(crate) trait Declaration {
    /// One word, by which progress names the stage.
    const NAME: &str;

    /// How much sound it needs on each side of the inner frames. It is never given more, so one stage's
    /// needs do not change another's result. It gets less at the ends of the recording, and where segments
    /// are short. An earlier stage may have left the context as it was recorded.
    const CONTEXT_SECONDS: f64;

    /// All that its result depends on in the settings and the survey. The stage is redone when this
    /// changes, and at no other change of the settings.
    type Config: PartialEq;

    fn config(task: &Task) -> Self::Config;
}

/// Takes a clip and gives a clip, a step at a time.
///
/// A stage is given the same input all its life, so it may cache whatever it learns of that. All frames
/// are counted from the start of that input. Only [`iterates`](Self::iterates) is called before
/// [`start`](Self::start).
pub(crate) trait Stage: Send {
    /// Whether it may take steps. If not, it has ended once it has started.
    fn iterates(&self) -> bool {
        true
    }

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

    /// Where it stands, with diagnostics if it has them and they are wanted. The pipeline adds the name
    /// and the ISNRs.
    fn progress(&mut self, diagnose: bool) -> Progress;

    /// The share of its work that is done.
    fn share_done(&self) -> f64;

    /// Its result as it stands, which covers at least the inner frames.
    fn patch(&self) -> Patch<'_>;

    /// Its input with that patch applied. A stage that has those very samples may hand them over.
    fn result(&self, input: &Arc<Clip>) -> Arc<Clip> {
        self.patch().applied_to(input).into()
    }

    /// Roughly what it would make of a `part` of the inner frames, counted from the first of them, for
    /// another task and in a small share of the time. Its own run stays as it is.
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

    /// The echo that is left in its result, for the stages after it.
    fn tail(&self) -> Option<Tail> {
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
    /// The echo that an earlier stage has left in the input.
    pub tail: Option<&'a Tail>,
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
