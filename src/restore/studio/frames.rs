use crate::solver::{Operator, vector};
use crate::stft::{Stft, window};
use crate::survey::noise::{Drift, Estimate};

/// The least noise power in any bin, in the model's units.
const FAINTEST: f64 = 1e-10;

/// A recording's noise in the model's units.
#[derive(Clone, Copy)]
pub(super) struct ScaledNoise<'a> {
    pub estimate: &'a Estimate,
    /// The factor from samples to the model's units.
    pub gain: f64,
    /// The factor on the noise's power.
    pub sensitivity: f32,
    pub rate: u32,
    pub channels: usize,
    pub len: usize,
}

/// A Parseval STFT that knows how much noise each of its coefficients holds. Its sine window
/// overlaps by half: a Hann window at twice the cost scores under 0.1 dB more.
pub(super) struct Frames<'a> {
    pub stft: Stft<f32>,
    /// The noise's power in each bin, summed over the channels, before drift and sensitivity.
    pub noise: Vec<f32>,
    inverse_noise: Vec<f32>,
    drift: &'a Drift,
    sensitivity: f32,
}

impl<'a> Frames<'a> {
    pub fn new(scaled: ScaledNoise<'a>, size: usize) -> Self {
        let scale = scaled.gain.powi(2) * scaled.channels as f64;
        let seen = scaled.estimate.spectrum.seen_by(size, scaled.rate);
        let noise: Vec<f32> = seen.iter().map(|p| (p * scale).max(FAINTEST) as f32).collect();
        Self {
            stft: Stft::new(&window::sine(size), size / 2, 1.0, scaled.len, scaled.channels),
            inverse_noise: noise.iter().map(|power| power.recip()).collect(),
            noise,
            drift: &scaled.estimate.drift,
            sensitivity: scaled.sensitivity,
        }
    }

    /// The factor on [`noise`](Self::noise) in a frame.
    pub fn level(&self, frame: usize) -> f32 {
        let under = self.stft.span(frame).1;
        self.sensitivity * self.drift.at(under.start.midpoint(under.end))
    }

    /// Transforms one frame of `x` into `block`, and writes each bin's power over its noise to `ratio`.
    /// The power is summed over the channels, which is how they come to share every decision.
    pub fn measure(&mut self, frame: usize, x: &[f32], block: &mut [f32], ratio: &mut [f32]) {
        self.stft.apply_block(frame, x, block);
        ratio.fill(0.0);
        for plane in block.chunks(ratio.len()) {
            vector::blend(ratio, plane, |power, part| power + part * part);
        }
        let level = self.level(frame).recip();
        vector::blend(ratio, &self.inverse_noise, |power, inverse| power * inverse * level);
    }

    /// Multiplies each channel of `block` by `mask`, and adds its share of the signal to `out`.
    pub fn add_masked(&mut self, frame: usize, block: &mut [f32], mask: &[f32], out: &mut [f32]) {
        for plane in block.chunks_mut(mask.len()) {
            vector::blend(plane, mask, |part, gain| part * gain);
        }
        self.stft.add_adjoint_block(frame, block, out);
    }
}
