//! A quick, rough result for the moment that is about to be heard, while its segment is solved anew.

use std::ops::Range;

use super::{Link, Pipeline};
use crate::audio::Clip;
use crate::pipeline::mix::share_left;
use crate::pipeline::spare::spare;
use crate::pipeline::started::Started;
use crate::restore::Change;
use crate::settings::{Parameter, Settings};

/// A glimpse is solved this far past both its ends, in seconds, which is about the longest window.
const MARGIN: f64 = 0.18;

impl Pipeline {
    /// Roughly what `settings` will make of some of the inner `frames`. `None` if that would take long,
    /// since more than the last stage must be redone. The run itself stays as it is.
    pub fn glimpse(&mut self, settings: &Settings, frames: Range<usize>) -> Option<Clip> {
        let names = self.entries_for(settings).map(|entry| entry.name);
        let has_same_stages = names.eq(self.links.iter().map(|link| link.started.entry.name));
        let (Link { started: last, .. }, earlier) = self.links.split_last_mut()?;
        if !self.waiting.is_empty()
            || !has_same_stages
            || earlier.iter().any(|link| link.started.is_outdated(&self.settings, settings))
            || frames.is_empty()
            || frames.end > last.all().end
        {
            return None;
        }
        // A deep reduction also raises the pilot's threshold, but the mix is most of what is heard of it.
        let mixed_alike = settings.clone().taking(Parameter::Reduction, &self.settings);
        let solved = match last.is_outdated(&self.settings, &mixed_alike) {
            true => Some(solve_part(last, settings, &frames)?),
            false => None,
        };
        let left = share_left(settings);
        let input = last.mixed_input_in(&frames, left);
        let output = |change: Change<'_>| change.applied_to(&input, 1.0 - last.own_share(left));
        let glimpse = match solved {
            Some(result) => output(Change::between(&last.input_in(&frames), &result)),
            None => last.change_in(&frames, output),
        };
        Some(spare(glimpse, &self.recording, frames.start, settings))
    }
}

fn solve_part(last: &mut Started, settings: &Settings, frames: &Range<usize>) -> Option<Clip> {
    let margin = (MARGIN * f64::from(last.view.clip.rate())) as usize;
    let part = frames.start.saturating_sub(margin)..last.all().end.min(frames.end + margin);
    let wanted = frames.start - part.start..frames.end - part.start;
    Some(last.stage.glimpse(&last.view.clip, &last.view.task(settings), part)?.excerpt(wanted))
}
