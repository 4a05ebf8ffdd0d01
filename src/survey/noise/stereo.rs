//! Whether a stereo recording is better cleaned as its mid and side than as its left and right.
//!
//! Most music lies near the middle, while the hiss of a tape or a record differs between the channels. The side
//! then holds half of the noise and little else, so the noise can be seen there, and removed.

use super::curve::mean;
use super::quiet::QuietMoments;
use crate::audio::Clip;

/// The low levels of left and right must agree within this many dB, as an RMS over the bands. Otherwise one
/// may be the noisier, and its noise would spread to the other.
const ALIKE: f32 = 3.0;
/// Mid and side together must be this many dB sparser. Two voices on two microphones are sparser apart.
const SPARSER: f32 = 0.3;

impl QuietMoments {
    /// These, or else those of the mid and side of their `excerpts`, if the noise is better found there.
    pub fn or_of_mid_and_side(self, excerpts: &[Clip]) -> Self {
        let [Some(left), Some(right)] = &self.channels[..] else { return self };
        let squares = left.lows.iter().zip(&right.lows).map(|(l, r)| (l - r) * (l - r));
        // Twins have no side, and are quicker as they are.
        if left == right || mean(&squares.collect::<Vec<_>>()) > ALIKE * ALIKE {
            return self;
        }
        let turned = Self::of(&excerpts.iter().map(Clip::mid_and_side).collect::<Vec<_>>());
        let [Some(mid), Some(side)] = &turned.channels[..] else { return self };
        let is_sparser =
            mid.mean_level + side.mean_level + SPARSER < left.mean_level + right.mean_level;
        if is_sparser { Self { is_mid_side: true, ..turned } } else { self }
    }
}
