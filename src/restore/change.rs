//! A stage's result, as a difference from its input.

use std::ops::Range;

use crate::audio::{Clip, samples};
use crate::vector;

/// Planar samples before and after a stage, in its own units, which are `gain` times those of the
/// recording. Both may lack a part of the signal that the stage leaves as it is, such as a wanted tone.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    pub before: &'a [f32],
    pub after: &'a [f32],
    pub gain: f64,
}

impl<'a> Change<'a> {
    pub fn between(before: &'a Clip, after: &'a Clip) -> Self {
        Self { before: before.samples(), after: after.samples(), gain: 1.0 }
    }

    /// `clip`, which has the same frames, less `share` of what the stage removed. Subtracting that, rather
    /// than scaling the result back, keeps an untouched sample exact.
    pub fn applied_to(self, clip: &Clip, share: f32) -> Clip {
        assert_eq!([self.before.len(), self.after.len()], [clip.samples().len(); 2]);
        let share = f64::from(share) / self.gain;
        let removed = self.before.iter().zip(self.after).map(|(u, x)| f64::from(u - x));
        let less = |(&v, removed): (&f32, f64)| (f64::from(v) - share * removed) as f32;
        let samples = clip.samples().iter().zip(removed).map(less);
        clip.with_samples(samples.map(|v| vector::clip(v, f32::MAX)).collect())
    }
}

/// A change, with the frames of the input that it covers.
pub(crate) struct Patch<'a> {
    pub frames: Range<usize>,
    pub change: Change<'a>,
}

impl Patch<'_> {
    /// `input` with the change made in its place, and the other frames as they are.
    pub fn applied_to(&self, input: &Clip) -> Clip {
        let changed = self.change.applied_to(&input.excerpt(self.frames.clone()), 1.0);
        input.overwritten(self.frames.start, changed.samples())
    }

    /// Calls `read` with the change in some `frames` of the input, which the patch must cover.
    pub fn within<R>(&self, frames: &Range<usize>, read: impl FnOnce(Change<'_>) -> R) -> R {
        assert!(self.frames.start <= frames.start && frames.end <= self.frames.end);
        if *frames == self.frames {
            return read(self.change);
        }
        let Change { before, after, gain } = self.change;
        let channels = before.len() / self.frames.len();
        let local = frames.start - self.frames.start..frames.end - self.frames.start;
        let [before, after] =
            [before, after].map(|planar| samples::excerpt(planar, channels, local.clone()));
        read(Change { before: &before, after: &after, gain })
    }
}
