use multiversion::multiversion;

use super::scaled_noise::ScaledNoise;
use crate::solver::Operator;
use crate::stft::{Stft, window};
use crate::vector;

/// The least noise power in any bin, in the model's units.
const FAINTEST: f64 = 1e-10;

/// A Parseval STFT that knows how much noise each of its coefficients holds. Its sine window
/// overlaps by half: a Hann window at twice the cost scores under 0.1 dB more.
pub(super) struct NoiseStft<'a> {
    pub stft: Stft<f32>,
    noise: &'a ScaledNoise,
    /// The factor on the noise's power.
    sensitivity: f32,
    /// By channel and regime, the noise's power in each bin, and its inverse.
    powers: Vec<Vec<[Vec<f32>; 2]>>,
}

impl<'a> NoiseStft<'a> {
    pub fn new(noise: &'a ScaledNoise, sensitivity: f32, size: usize) -> Self {
        let estimate = &noise.estimate;
        let seen = |spectrum: &crate::audio::spectrum::Spectrum| {
            let seen = spectrum.seen_by(size, estimate.rate);
            let power: Vec<f32> =
                seen.iter().map(|p| (p * noise.gain.powi(2)).max(FAINTEST) as f32).collect();
            let inverse = power.iter().map(|power| power.recip()).collect();
            [power, inverse]
        };
        let channels = estimate.channels.iter();
        let stft =
            Stft::new(&window::sine(size), size / 2, 1.0, estimate.inner.len(), channels.len());
        Self {
            stft: if estimate.is_mid_side { stft.of_mid_and_side() } else { stft },
            powers: channels
                .map(|own| own.regimes.iter().map(|s| seen(&s.spectrum)).collect())
                .collect(),
            noise,
            sensitivity,
        }
    }

    /// The channels that share their gains.
    pub fn groups(&self) -> &'a [Vec<usize>] {
        &self.noise.groups
    }

    /// A channel's noise power by bin and its inverse, and the factor on the power in a frame.
    fn noise_in(&self, frame: usize, channel: usize) -> (&[Vec<f32>; 2], f32) {
        let (under, estimate) = (self.stft.span(frame).1, &self.noise.estimate);
        let first = estimate.inner.start;
        let (regime, level) =
            estimate.channels[channel].under(first + under.start..first + under.end);
        (&self.powers[channel][regime], self.sensitivity * level)
    }

    /// Writes the noise's power in each bin of a frame, summed over some channels.
    pub fn noise(&self, frame: usize, channels: &[usize], out: &mut [f32]) {
        out.fill(0.0);
        for &channel in channels {
            let ([power, _], level) = self.noise_in(frame, channel);
            vector::blend(out, power, |sum, power| sum + level * power);
        }
    }

    /// Transforms one frame of `x` into `block`, and writes each bin's power over its noise to `ratios`,
    /// group after group. That is a mean over the group, which is how it comes to share every decision.
    pub fn measure(&mut self, frame: usize, x: &[f32], block: &mut [f32], ratios: &mut [f32]) {
        let bins = self.stft.bins();
        self.stft.apply_block(frame, x, block);
        ratios.fill(0.0);
        for (group, ratio) in self.groups().iter().zip(ratios.chunks_mut(bins)) {
            for &channel in group {
                let ([_, inverse], level) = self.noise_in(frame, channel);
                let share = (level * group.len() as f32).recip();
                let (re, im) = block[2 * bins * channel..][..2 * bins].split_at(bins);
                add_ratios(ratio, re, im, inverse, share);
            }
        }
    }

    /// Multiplies each channel of `block` by its group's mask, and adds its share of the signal to `out`.
    pub fn add_masked(&mut self, frame: usize, block: &mut [f32], masks: &[f32], out: &mut [f32]) {
        let bins = self.stft.bins();
        for (group, mask) in self.groups().iter().zip(masks.chunks(bins)) {
            for channel in group {
                for plane in block[2 * bins * channel..][..2 * bins].chunks_mut(bins) {
                    vector::blend(plane, mask, |part, gain| part * gain);
                }
            }
        }
        self.stft.add_adjoint_block(frame, block, out);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_ratios(sums: &mut [f32], re: &[f32], im: &[f32], inverse: &[f32], share: f32) {
    for (((sum, re), im), inverse) in sums.iter_mut().zip(re).zip(im).zip(inverse) {
        *sum += share * ((re * re + im * im) * inverse);
    }
}
