//! A stage that has started, with its input, and the output as it would be if no stage followed.

use std::ops::Range;
use std::sync::Arc;

use super::mix::mix;
use super::stages::{Entry, Removal};
use super::view::View;
use crate::audio::{Clip, silence};
use crate::restore::{Change, Guess, Stage};
use crate::settings::Settings;

pub(super) struct Started {
    pub entry: &'static Entry,
    pub stage: Box<dyn Stage>,
    /// The result of the earlier stages, with all of the segment's context.
    input: View,
    /// The part of that which the stage is given.
    pub view: View,
    /// The input with all put back that earlier stages removed under the reduction limit. It is the very
    /// same clip if they removed nothing.
    unreduced: Arc<Clip>,
    /// The digital silence that must stay silent, as ranges of the planar inner samples.
    silences: Vec<Range<usize>>,
}

impl Started {
    /// The place of a stage that is about to start on `recording`, or on the result of an `earlier` one.
    pub fn new(
        entry: &'static Entry,
        stage: Box<dyn Stage>,
        recording: &View,
        earlier: Option<&Self>,
    ) -> Self {
        let clip = earlier.map_or_else(|| recording.clip.clone(), Self::result);
        let unreduced = earlier.map_or_else(|| clip.clone(), |it| it.unreduced_result(&clip));
        let silences = match earlier {
            Some(earlier) if earlier.entry.removal != Removal::Damage => earlier.silences.clone(),
            // A dropout that has been filled is silent no more.
            _ => {
                let inner = |channel| &unreduced.channel(channel)[recording.inner.clone()];
                silence::find_in((0..clip.channels()).map(inner))
            }
        };
        let tail = earlier.and_then(|it| it.stage.tail().map(Arc::new).or(it.input.tail.clone()));
        let input = View { clip, tail, ..recording.clone() };
        Self {
            entry,
            stage,
            view: input.narrowed(entry.context_seconds),
            input,
            unreduced,
            silences,
        }
    }

    /// The frame of the segment at which the stage's view begins.
    fn offset(&self) -> usize {
        self.input.inner.start - self.view.inner.start
    }

    /// The next stage's input.
    fn result(&self) -> Arc<Clip> {
        let (result, input) = (self.stage.result(&self.view.clip), &self.input.clip);
        if Arc::ptr_eq(&result, &self.view.clip) {
            input.clone()
        } else if result.frames() == input.frames() {
            result
        } else {
            input.overwritten(self.offset(), result.samples()).into()
        }
    }

    /// The next stage's `unreduced`, given its input.
    fn unreduced_result(&self, result: &Arc<Clip>) -> Arc<Clip> {
        if self.is_limited() {
            self.unreduced.clone()
        } else if !self.follows_noise_removal() {
            result.clone()
        } else {
            Change::between(&self.input.clip, result).applied_to(&self.unreduced, 1.0).into()
        }
    }

    /// Whether its result differs from its input.
    pub fn has_changed(&self) -> bool {
        let Change { before, after, .. } = self.stage.patch().change;
        !std::ptr::eq(before, after) && before != after
    }

    pub fn is_limited(&self) -> bool {
        self.entry.removal == Removal::Limited
    }

    /// Whether an earlier stage has removed something under the reduction limit.
    pub fn follows_noise_removal(&self) -> bool {
        !Arc::ptr_eq(&self.unreduced, &self.input.clip)
    }

    /// Whether putting back all that the limit covers gives `recording`.
    pub fn only_reduces(&self, recording: &View) -> bool {
        self.is_limited() && Arc::ptr_eq(&self.unreduced, &recording.clip)
    }

    pub fn is_outdated(&self, old: &Settings, new: &Settings) -> bool {
        (self.entry.is_outdated)(&self.view.task(old), &self.view.task(new))
    }

    pub fn guess(&mut self, settings: &Settings) -> Option<Arc<Guess>> {
        self.stage.guess(&self.view.clip, &self.view.task(settings))
    }

    /// All the inner frames. Like every `part` below, they are counted from the first of them.
    pub fn all(&self) -> Range<usize> {
        0..self.view.inner.len()
    }

    pub fn input_in(&self, part: &Range<usize>) -> Arc<Clip> {
        Clip::cropped(&self.input.clip, &shifted(part, self.input.inner.start))
    }

    pub fn unreduced_in(&self, part: &Range<usize>) -> Arc<Clip> {
        Clip::cropped(&self.unreduced, &shifted(part, self.input.inner.start))
    }

    /// The input with the share `left` put back of the noise that earlier stages removed.
    pub fn mixed_input_in(&self, part: &Range<usize>, left: f32) -> Arc<Clip> {
        let input = self.input_in(part);
        if !self.follows_noise_removal() {
            return input;
        }
        mix(&self.unreduced_in(part), &input, left).into()
    }

    /// Calls `read` with what the stage has changed in `part`.
    pub fn change_in<R>(&self, part: &Range<usize>, read: impl FnOnce(Change<'_>) -> R) -> R {
        self.stage.patch().within(&shifted(part, self.view.inner.start), read)
    }

    /// How much of the stage's own change the mix undoes, if it puts back the share `left` of the noise.
    pub fn own_share(&self, left: f32) -> f32 {
        if self.is_limited() { left } else { 0.0 }
    }

    /// The runs in which the output is 0 whatever the stage has made of them.
    pub fn silenced(&self) -> &[Range<usize>] {
        if self.entry.removal == Removal::Damage { &[] } else { &self.silences }
    }

    /// The inner frames of the output, with the share `left` of the noise put back.
    pub fn output(&self, left: f32) -> Clip {
        let mut input = self.mixed_input_in(&self.all(), left);
        if self.entry.removal == Removal::Damage && self.follows_noise_removal() {
            // This stage may fill a silence, so only what earlier ones spilt there is cleared.
            input = Arc::unwrap_or_clone(input).silenced(&self.silences).into();
        }
        let share = 1.0 - self.own_share(left);
        self.change_in(&self.all(), |change| change.applied_to(&input, share))
            .silenced(self.silenced())
    }
}

fn shifted(frames: &Range<usize>, by: usize) -> Range<usize> {
    frames.start + by..frames.end + by
}
