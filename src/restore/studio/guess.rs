//! A guess at the clean signal, against which an ISNR can be estimated.

use super::expectation::Expectation;
use super::frames::Frames;
use super::recording::Recording;
use crate::audio::Clip;
use crate::restore::Change;
use crate::restore::voice::Adviser;
use crate::vector;

/// Wiener's estimate `m` of a clip's inner frames. If the model is right, the squared error of any other
/// estimate `x` is `‖x − m‖²` more than that of `m`.
pub(crate) struct Guess {
    pub clean: Clip,
    /// The squared error to expect of `m`. A gain `G` leaves `G(1 − G)` of a coefficient's power in
    /// doubt, and those add up to `⟨m, u − m⟩`.
    pub doubt: f64,
}

impl Guess {
    /// `recording` is made from `clip`.
    pub(super) fn new(
        clip: &Clip,
        Recording { u, noise }: &Recording,
        pilot: &[f32],
        mut frames: Frames,
        mut adviser: Adviser,
    ) -> Self {
        let (mut expected, mut m) = (Expectation::new(&frames, 0.0), vec![0.0; u.len()]);
        for frame in 0..frames.stft.frames() {
            expected.advance(&mut frames, frame, u, pilot);
            let Expectation { block, found, sound, .. } = &mut expected;
            adviser.revise(frame, found, sound);
            sound.iter_mut().for_each(|sound| *sound /= *sound + 1.0);
            frames.add_masked(frame, block, sound, &mut m);
        }
        let change = Change { before: u, after: &m, gain: noise.gain };
        Self {
            clean: change.applied_to(&clip.excerpt(noise.estimate.inner.clone()), 1.0),
            doubt: vector::sum(&m, u, |m, u| m * (u - m)).max(0.0) / noise.gain.powi(2),
        }
    }
}
