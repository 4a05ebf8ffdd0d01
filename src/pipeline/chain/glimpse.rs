//! What is about to be heard, ahead of the rest.

use std::ops::Range;

use super::{Pipeline, stages};
use crate::audio::Clip;
use crate::restore::{Change, Task};
use crate::settings::{Parameter, Settings};

/// A glimpse is solved this far past both its ends, in seconds, which is about the longest window.
const MARGIN: f64 = 0.18;

impl Pipeline {
    /// Roughly what `settings` will make of some of the inner `frames`. `None` if that would take long,
    /// since more than the last stage must be redone. The run itself stays as it is.
    pub fn glimpse(&mut self, settings: &Settings, frames: Range<usize>) -> Option<Clip> {
        let (last, earlier) = self.started.split_last()?;
        let names = stages::for_settings(settings).into_iter().map(|(stage, _)| stage.name());
        let (old, new) = (self.task(&self.settings), self.task(settings));
        if !self.waiting.is_empty()
            || !names.eq(self.started.iter().map(|link| link.stage.name()))
            || earlier.iter().any(|link| link.stage.is_outdated(&old, &new))
            || frames.is_empty()
            || frames.end > self.inner.len()
        {
            return None;
        }
        let of = |clip: &Clip| {
            clip.excerpt(old.inner.start + frames.start..old.inner.start + frames.end)
        };
        let (noisy, left) = (of(self.noisy()), last.share_left(settings));

        // A deep reduction also raises the pilot's threshold, but the mix is most of what is heard of it.
        let mixed_alike = settings.clone().taking(Parameter::Reduction, &self.settings);
        let result = if last.stage.is_outdated(&old, &self.task(&mixed_alike)) {
            self.solve_part(settings, frames)?
        } else {
            last.stage.change().applied_in(frames.clone(), &of(&last.input))
        };
        let change = Change { before: noisy.samples(), after: result.samples(), gain: 1.0 };
        Some(change.applied_to(&noisy, 1.0 - left))
    }

    fn solve_part(&mut self, settings: &Settings, frames: Range<usize>) -> Option<Clip> {
        let margin = (MARGIN * f64::from(self.recording.rate())) as usize;
        let part = frames.start.saturating_sub(margin)..self.inner.len().min(frames.end + margin);
        let wanted = frames.start - part.start..frames.end - part.start;
        let Self { survey, inner, first, started, .. } = self;
        let (task, last) =
            (Task { settings, survey, inner: inner.clone(), first: *first }, started.last_mut()?);
        Some(last.stage.glimpse(&last.input, &task, part)?.excerpt(wanted))
    }
}
