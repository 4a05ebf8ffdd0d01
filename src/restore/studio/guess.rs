//! A guess at the clean signal, against which an ISNR can be estimated.

use super::adviser::Adviser;
use super::expectation::Expectation;
use super::noise_stft::NoiseStft;
use super::recording::Recording;
use crate::audio::Clip;
use crate::restore::Change;
use crate::vector;

/// Where the noise is in doubt, the guess lies halfway between the recording and the default result, which
/// removes nine tenths. Then neither seems the better, and no gain is claimed.
const UNSURE_SHARE: f32 = 0.45;
/// An error under this share of the recording's energy, 55 dB down, is not heard. To remove it is no gain.
const UNHEARD: f64 = 3e-6;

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
        mut frames: NoiseStft,
        mut adviser: Adviser,
    ) -> Self {
        let is_advised = adviser.is_used();
        let (mut expected, mut m) = (Expectation::new(&frames, 0.0), vec![0.0; u.len()]);
        for frame in 0..frames.stft.frames() {
            expected.advance(&mut frames, frame, u, pilot);
            adviser.revise(frame, &mut expected);
            let Expectation { block, sound, .. } = &mut expected;
            sound.iter_mut().for_each(|sound| *sound /= *sound + 1.0);
            frames.add_masked(frame, block, sound, &mut m);
        }
        let change = Change { before: u, after: &m, gain: noise.gain };
        let mut doubt = vector::sum(&m, u, |m, u| m * (u - m)).max(0.0);
        doubt += UNHEARD * vector::norm_squared(u);
        let is_sure = noise.estimate.is_sure() || is_advised;
        if !is_sure {
            doubt += vector::distance_squared(&m, u);
        }
        let share = if is_sure { 1.0 } else { UNSURE_SHARE };
        Self {
            clean: change.applied_to(&clip.excerpt(noise.estimate.inner.clone()), share),
            doubt: doubt / noise.gain.powi(2),
        }
    }
}
