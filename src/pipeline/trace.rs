//! The steps of one stage, with the ISNR of the output after each.

use std::sync::Arc;

use super::reference::{Distances, Reference};
use super::started::Started;
use crate::audio::Clip;
use crate::audio::measure::ratio_in_decibels;
use crate::restore::{Guess, Progress};

/// What the output is held against. Both cover the inner frames.
#[derive(Default)]
pub(super) struct Targets<'a> {
    pub clean: Option<&'a Clip>,
    pub guess: Option<Arc<Guess>>,
}

/// In every method, `left` is the share of the noise that the mix puts back.
#[derive(Default)]
pub(super) struct Trace {
    /// The clean signal, and the guess at it.
    references: [Option<Reference>; 2],
    /// Each step with its distances from those two.
    steps: Vec<(Progress, [Option<Distances>; 2])>,
    /// The one `left` for which the distances hold, if they cannot follow another.
    only_for: Option<f32>,
}

impl Trace {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn has_guess(&self) -> bool {
        self.references[1].is_some()
    }

    /// Whether what has been measured gives the ISNRs for `left` too.
    pub fn serves(&self, of: &Started, left: f32) -> bool {
        let mut measured = self.steps.iter().flat_map(|step| step.1).flatten();
        self.only_for.is_none_or(|only| only == left)
            && measured.all(|distances| distances.serve(of.own_share(left)))
    }

    pub fn rows(&self, of: &Started, left: f32) -> impl DoubleEndedIterator<Item = Progress> {
        let (stage, left) = (of.entry.name, of.own_share(left));
        self.steps.iter().map(move |&(progress, distances)| {
            let [isnr, estimated_isnr] = [0, 1].map(|kind| {
                let [before, after] =
                    self.references[kind].as_ref()?.errors(distances[kind]?, left);
                ratio_in_decibels(before, after)
            });
            Progress { stage, isnr, estimated_isnr, ..progress }
        })
    }

    /// The estimated squared errors of the recording, and of the output after the latest step.
    pub fn estimated_errors(&self, of: &Started, left: f32) -> Option<[f64; 2]> {
        let distances = self.steps.last()?.1[1]?;
        Some(self.references[1].as_ref()?.errors(distances, of.own_share(left)))
    }

    /// Prepares to measure against those `targets` that are new. `recording` gives its inner frames.
    pub fn aim_at(
        &mut self,
        targets: Targets,
        recording: impl Fn() -> Arc<Clip>,
        of: &Started,
        left: f32,
    ) {
        let all = of.all();
        let mut clips = || {
            if of.is_limited() || !of.follows_noise_removal() {
                return [recording(), of.unreduced_in(&all), of.input_in(&all)];
            }
            // The mix puts back only what earlier stages removed, which is then part of the input.
            self.only_for = Some(left);
            let input = of.mixed_input_in(&all, left);
            [recording(), input.clone(), input]
        };
        let [known, guessed] = &mut self.references;
        if let (None, Some(clean)) = (&known, targets.clean) {
            *known = Some(of.change_in(&all, |change| Reference::new(clean, clips(), change)));
        }
        if let (None, Some(guess)) = (&guessed, targets.guess) {
            *guessed =
                Some(of.change_in(&all, |change| Reference::guessed(&guess, clips(), change)));
        }
    }

    /// Adds the stage's latest step.
    pub fn push(&mut self, progress: Progress, of: &Started, left: f32) {
        let distances = self.references.each_ref().map(|reference| {
            let (reference, left) = (reference.as_ref()?, of.own_share(left));
            Some(of.change_in(&of.all(), |it| reference.measure(it.after, of.silenced(), left)))
        });
        self.steps.push((progress, distances));
    }

    /// Takes the latest step off, and says whether there was one.
    pub fn pop(&mut self) -> bool {
        self.steps.pop().is_some()
    }

    pub fn forget_clean(&mut self) {
        self.references[0] = None;
    }
}
