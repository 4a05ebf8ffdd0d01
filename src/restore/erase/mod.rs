//! Erases boxes of the spectrogram that the user has drawn.
//!
//! First the [`cells`] of each box that stand out from the sound around it are cleared. Then each box has its
//! [`refill`], with repair's penalty, so that what sounds on both sides goes on through it.

mod cells;
mod refill;

use std::ops::Range;
use std::sync::Arc;

use super::{Change, Declaration, Patch, Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::{Area, Error};
use crate::solver::{Status, Step};
use cells::{Cells, Place};
use refill::Refill;

/// A box is solved with so many seconds to each side: two of the longest windows.
const MARGIN: f64 = 0.75;

/// The stage. A step of it is a step on every channel of one box.
#[derive(Default)]
pub(crate) struct Erase {
    before: Option<Arc<Clip>>,
    /// The planar samples as they stand, or none if no box reaches the inner frames.
    after: Vec<f32>,
    /// The boxes that are yet to be refilled: for each channel with cleared cells, their place in `after`.
    waiting: Vec<Vec<(Range<usize>, Cells)>>,
    active: Vec<(Range<usize>, Refill)>,
    has_diverged: bool,
    progress: Progress,
}

impl Declaration for Erase {
    const NAME: &str = "erase";
    /// As long as a box. One that barely reaches the inner frames may lack its far side.
    const CONTEXT_SECONDS: f64 = 2.0;
    type Config = Vec<Area>;

    fn config(task: &Task) -> Vec<Area> {
        task.settings.erased().collect()
    }
}

impl Erase {
    fn clear(&mut self, input: &Clip, place: &Place, all: &[Place]) {
        if self.after.is_empty() {
            self.after = input.samples().to_vec();
        }
        let (frames, margin) = (input.frames(), (MARGIN * f64::from(input.rate())) as usize);
        let start = place.frames.start.saturating_sub(margin);
        let end = frames.min(place.frames.end + margin);
        let mut channels = Vec::new();
        for channel in 0..input.channels() {
            let span = channel * frames + start..channel * frames + end;
            let signal = &mut self.after[span.clone()];
            if let Some(mut cells) = Cells::find(signal, start, place, all, input.rate()) {
                let found = cells.inside_box(signal);
                signal.iter_mut().zip(found).for_each(|(v, found)| *v -= found);
                channels.push((span, cells));
            }
        }
        self.waiting.extend((!channels.is_empty()).then_some(channels));
    }

    fn before(&self) -> &Clip {
        self.before.as_ref().expect("the stage has started")
    }
}

impl Stage for Erase {
    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        *self = Self { before: Some(input.clone()), ..Self::default() };
        let place = |area| Place::of(area, input, task.first);
        let places: Vec<Place> = Self::config(task).iter().filter_map(place).collect();
        for place in &places {
            if place.frames.start < task.inner.end && place.frames.end > task.inner.start {
                self.clear(input, place, &places);
            }
        }
        Ok(())
    }

    fn step(&mut self) {
        if self.active.is_empty() {
            let rate = self.before().rate();
            let begin = |(span, cells): (Range<usize>, Cells)| {
                (span.clone(), Refill::new(&self.after[span], cells, rate))
            };
            self.active = self.waiting.pop().into_iter().flatten().map(begin).collect();
        }
        let mut all = Step::default();
        for (span, refill) in &mut self.active {
            let Some(step) = refill.step(&mut self.after[span.clone()]) else {
                self.has_diverged = true;
                break;
            };
            let [dx, dy, dz] =
                [all.dx.hypot(step.dx), all.dy.hypot(step.dy), all.dz.hypot(step.dz)];
            all = Step { dx, dy, dz, ..step };
        }
        self.active.retain(|(_, refill)| refill.steps_left() > 0);
        self.progress =
            Progress { iteration: self.progress.iteration + 1, step: all, ..self.progress };
    }

    fn status(&self) -> Option<Status> {
        match self.progress.iteration {
            _ if self.has_diverged => Some(Status::NotFinite),
            _ if !self.waiting.is_empty() || !self.active.is_empty() => None,
            0 => Some(Status::Converged),
            _ => Some(Status::IterationLimit),
        }
    }

    fn progress(&mut self, _: bool) -> Progress {
        self.progress
    }

    fn share_done(&self) -> f64 {
        let now = self.active.first().map_or(0, |(_, refill)| refill.steps_left());
        let left = f64::from(now + refill::STEPS * self.waiting.len() as u32);
        1.0 - left / (left + f64::from(self.progress.iteration)).max(1.0)
    }

    fn patch(&self) -> Patch<'_> {
        let before = self.before().samples();
        let after = if self.after.is_empty() { before } else { &self.after };
        Patch { frames: 0..self.before().frames(), change: Change { before, after, gain: 1.0 } }
    }

    fn result(&self, input: &Arc<Clip>) -> Arc<Clip> {
        if self.after.is_empty() { input.clone() } else { self.patch().applied_to(input).into() }
    }
}
