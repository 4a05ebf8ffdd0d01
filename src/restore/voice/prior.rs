//! What Studio asks of a model of speech.

use std::ops::Range;

use super::levels::Levels;
use super::tracks::RnnoiseTracks;
use crate::survey::speech::{Mono, Track};

/// A trained model that knows speech from noise better than a spectrum of steady noise does.
pub(super) trait VoicePrior {
    /// `trust` says for each frame of the speech's levels how far the advice is to be taken, from 0 to 1.
    /// `None` if the prior fails.
    fn advise(&self, speech: &Speech, trust: Track) -> Option<Box<dyn Advice>>;
}

/// Some channels of a clip that carry the same sound.
pub(super) struct Speech {
    /// Those channels as one.
    pub mono: Mono,
    /// The samples that are to be restored.
    pub inner: Range<usize>,
    pub rnnoise: RnnoiseTracks,
    pub levels: Levels,
    /// For each frame of the levels, how surely it is plain speech.
    pub plain: Track,
    /// Whether the user has said that all of it is.
    pub is_declared: bool,
}

/// What a prior makes of some [`Speech`].
pub(super) trait Advice: Send {
    /// For a transform that has so many `bins`, overlaps by half, and begins at sample `first`. The
    /// `sensitivity` is a factor on the noise's power.
    fn reviser(&self, first: usize, bins: usize, sensitivity: f32) -> Reviser<'_>;
}

/// Takes a frame's number, and revises what Studio expects there.
pub(crate) type Reviser<'a> = Box<dyn FnMut(usize, &mut Cells) + 'a>;

/// One frame of one group of channels. Powers are over the noise, by bin.
pub(crate) struct Cells<'a> {
    /// The coefficients of all channels, from which the centre of Studio's program is made.
    pub block: &'a mut [f32],
    /// Those of the group.
    pub channels: &'a [usize],
    /// The power of their coefficients.
    pub found: &'a mut [f32],
    /// The power of the pilot's.
    pub pilot: &'a [f32],
    /// The power of the sound that Studio expects in them.
    pub sound: &'a mut [f32],
}
