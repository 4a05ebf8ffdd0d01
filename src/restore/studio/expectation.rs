//! The sound that the pilot leads Studio to expect in each coefficient of the recording.

use super::noise_stft::NoiseStft;
use crate::solver::Operator;
use crate::vector::{self, greater};

/// The pilot keeps some noise, so this share of its power is taken as sound.
const SOUND: f32 = 0.8;
/// Powers under this multiple of the noise's are mostly stray peaks of it, which would warble.
const STRAY: f32 = 0.25;

/// One frame after another. Powers are in units of the noise's, by group and bin.
pub(super) struct Expectation {
    /// The recording's coefficients.
    pub block: Vec<f32>,
    /// Their power.
    pub found: Vec<f32>,
    /// The pilot's power around each.
    pub near: Vec<f32>,
    pub sound: Vec<f32>,
    /// The pilot's power in this frame and the one before.
    pilot: [Vec<f32>; 2],
    /// So much of the pilot's power is put down to stray peaks.
    doubt: f32,
}

impl Expectation {
    pub fn new(frames: &NoiseStft, doubt: f32) -> Self {
        let [found, near, sound, now, before] =
            [(); 5].map(|()| vec![0.0; frames.groups().len() * frames.stft.bins()]);
        let block = vec![0.0; frames.stft.block_len()];
        Self { block, found, near, sound, pilot: [now, before], doubt }
    }

    /// Moves on to `frame`, which must be the next.
    pub fn advance(&mut self, frames: &mut NoiseStft, frame: usize, u: &[f32], pilot: &[f32]) {
        let Self { block, found, near, sound, pilot: [now, before], doubt } = self;
        std::mem::swap(now, before);
        frames.measure(frame, pilot, block, now);
        frames.measure(frame, u, block, found);
        let (bins, doubt) = (frames.stft.bins(), *doubt);
        for (near, (now, before)) in
            near.chunks_mut(bins).zip(now.chunks(bins).zip(before.chunks(bins)))
        {
            blend_neighbours(now, before, near);
        }
        vector::blend(sound, near, |_, near| {
            let sure = greater(near - doubt, 0.0);
            SOUND * sure * (sure / (sure + STRAY))
        });
    }
}

/// Mixes a tenth of each neighbour into a power, but for the next frame's, which would cause pre-echo.
fn blend_neighbours(now: &[f32], before: &[f32], out: &mut [f32]) {
    out.copy_from_slice(now);
    for ((out, row), before) in out[1..].iter_mut().zip(now.windows(3)).zip(&before[1..]) {
        *out = 0.7 * row[1] + 0.1 * (row[0] + row[2] + before);
    }
}
