//! What Studio asks of a model of speech.

use std::ops::Range;

use crate::audio::Clip;
use crate::survey::noise::Estimate;
use crate::survey::speech::{Mono, Track};

/// A trained model that knows speech from noise better than a spectrum of steady noise does.
pub(super) trait VoicePrior: Sync {
    /// Tells its weights from all others, so that advice from other weights is not kept.
    fn id(&self) -> PriorId;

    /// `None` where it has nothing to add to Studio.
    fn advise(&self, speech: &Speech) -> Option<Box<dyn Advice>>;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct PriorId {
    pub name: &'static str,
    /// Of its weights.
    pub version: u8,
}

/// Some channels of a clip that carry the same sound.
pub(super) struct Speech<'a> {
    pub clip: &'a Clip,
    pub channels: &'a [usize],
    /// Those channels as one.
    pub mono: &'a Mono,
    pub noise: &'a Estimate,
    /// For each frame of the pitch, how surely it is plain speech.
    pub plain: &'a Track,
    /// Whether the user has said that all of it is.
    pub is_declared: bool,
}

/// What a prior makes of some [`Speech`].
pub(super) trait Advice: Send {
    /// How far it is to be taken in some samples of the clip, as a mean from 0 to 1.
    fn share(&self, samples: Range<usize>) -> f64;

    /// The length of the window that it suits best.
    fn window(&self) -> usize;

    /// For a transform that has so many `bins`, overlaps by half, and begins at sample `first`. The
    /// `sensitivity` is a factor on the noise's power.
    fn reviser(&self, first: usize, bins: usize, sensitivity: f32) -> Reviser<'_>;
}

/// Takes a frame's number and the power that Studio found in each bin, and revises the power of the sound
/// that Studio expects there. Both are over the noise.
pub(crate) type Reviser<'a> = Box<dyn FnMut(usize, &[f32], &mut [f32]) + 'a>;
