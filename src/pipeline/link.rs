//! A stage that has started, and its steps so far.

use std::ops::Range;
use std::sync::Arc;

use super::mix::share_left;
use super::reference::{Distances, Reference};
use super::stages::Removal;
use crate::audio::measure::ratio_in_decibels;
use crate::audio::{Clip, silence};
use crate::restore::{Progress, Stage, Task};
use crate::settings::Settings;

/// What is worked out at every step, besides the step.
#[derive(Default)]
pub(super) struct Gauges {
    /// The inner frames without their noise, for the ISNR.
    pub clean: Option<Clip>,
    pub estimate: bool,
    pub diagnostics: bool,
}

pub(super) struct Link {
    pub stage: Box<dyn Stage>,
    pub removal: Removal,
    pub input: Arc<Clip>,
    /// What must stay silent, in the inner frames.
    pub silences: Vec<Range<usize>>,
    /// The clean signal, and the guess at it.
    references: [Option<Reference>; 2],
    /// Each step with its distances from those two.
    trace: Vec<(Progress, [Option<Distances>; 2])>,
}

impl Link {
    /// Takes a `stage` that has started on `input`, which is the result of any `earlier` one.
    pub fn new(
        (stage, removal): (Box<dyn Stage>, Removal),
        input: Arc<Clip>,
        earlier: Option<&Self>,
        inner: &Range<usize>,
    ) -> Self {
        let silences = match earlier {
            _ if removal == Removal::Damage => Vec::new(),
            Some(link) if link.removal != Removal::Damage => link.silences.clone(),
            _ => silence::find_in((0..input.channels()).map(|c| &input.channel(c)[inner.clone()])),
        };
        Self { stage, removal, input, silences, references: [None, None], trace: Vec::new() }
    }

    pub fn takes_steps(&self) -> bool {
        self.trace.len() > 1 || self.stage.status().is_none()
    }

    pub fn share_left(&self, settings: &Settings) -> f32 {
        if self.removal == Removal::Limited { share_left(settings) } else { 0.0 }
    }

    /// Whether what has been measured gives the ISNRs under `settings` too.
    pub fn serves(&self, settings: &Settings) -> bool {
        let left = self.share_left(settings);
        self.trace.iter().flat_map(|row| row.1).flatten().all(|distances| distances.serve(left))
    }

    pub fn rows(
        &self,
        settings: &Settings,
    ) -> impl DoubleEndedIterator<Item = Progress> + ExactSizeIterator + use<'_> {
        let left = self.share_left(settings);
        self.trace.iter().map(move |&(progress, distances)| {
            let [isnr, estimated_isnr] = [0, 1].map(|kind| {
                let [before, after] =
                    self.references[kind].as_ref()?.errors(distances[kind]?, left);
                ratio_in_decibels(before, after)
            });
            Progress { isnr, estimated_isnr, ..progress }
        })
    }

    /// The estimated squared errors of the recording, and of the output after the latest step.
    pub fn estimated_errors(&self, settings: &Settings) -> Option<[f64; 2]> {
        let distances = self.trace.last()?.1[1]?;
        Some(self.references[1].as_ref()?.errors(distances, self.share_left(settings)))
    }

    /// Adds the latest step to the trace. `before` are the recording and what the mix puts back, if the
    /// output is to be measured.
    pub fn record(&mut self, gauges: &Gauges, task: &Task, before: Option<[&Arc<Clip>; 2]>) {
        let left = self.share_left(task.settings);
        let Self { stage, input, silences, references: [known, guessed], .. } = self;
        let progress = stage.progress(gauges.diagnostics);
        let mut distances = [None; 2];
        if let Some([recording, noisy]) = before {
            let clips = || [recording, noisy, &*input].map(|clip| Clip::cropped(clip, &task.inner));
            if let (None, Some(clean)) = (&known, &gauges.clean) {
                *known = Some(Reference::new(clean, clips(), stage.change()));
            }
            if gauges.estimate && guessed.is_none() {
                let guess = stage.guess(input, task);
                *guessed = guess.map(|guess| Reference::guessed(&guess, clips(), stage.change()));
            }
            let x = stage.change().after;
            distances =
                [known, guessed].map(|clean| Some(clean.as_ref()?.measure(x, silences, left)));
        }
        self.trace.push((progress, distances));
    }

    /// Takes the latest step off the trace, and says whether there was one.
    pub fn unrecord(&mut self) -> bool {
        self.trace.pop().is_some()
    }

    pub fn forget_clean(&mut self) {
        self.references[0] = None;
    }
}
