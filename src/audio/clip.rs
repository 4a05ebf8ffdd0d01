use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::{Fault, samples};
use crate::vector;

/// Audio in memory: finite samples at a supported rate, one whole channel after another.
#[derive(Debug, Clone, PartialEq)]
pub struct Clip {
    rate: u32,
    channels: usize,
    samples: Vec<f32>,
}

impl Clip {
    /// The supported sample rates, in hertz.
    pub const RATES: RangeInclusive<u32> = 1_000..=384_000;
    /// The most channels that a clip may have.
    pub const MAX_CHANNELS: usize = 32;

    /// Wraps planar `samples`, in which full scale is ±1.
    pub(crate) fn checked(samples: Vec<f32>, channels: usize, rate: u32) -> Result<Self, Fault> {
        Self::check_shape(channels, rate)?;
        if !samples.len().is_multiple_of(channels) {
            let samples = samples.len();
            return Err(Fault::Ragged { samples, channels });
        }
        // A fold has no early exit, so it vectorises.
        if !samples.iter().fold(true, |ok, v| ok & v.is_finite()) {
            return Err(Fault::NotFinite);
        }
        Ok(Self { rate, channels, samples })
    }

    /// Checks a header's figures before anything is allocated for them.
    pub(crate) fn check_shape(channels: usize, rate: u32) -> Result<(), Fault> {
        if !Self::RATES.contains(&rate) {
            return Err(Fault::Rate(rate));
        }
        if !(1..=Self::MAX_CHANNELS).contains(&channels) {
            return Err(Fault::Channels(channels));
        }
        Ok(())
    }

    /// Samples a second in each channel.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The number of samples in each channel.
    pub fn frames(&self) -> usize {
        self.samples.len() / self.channels
    }

    /// Every sample, one whole channel after another.
    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// Gives up the planar samples.
    pub fn into_samples(self) -> Vec<f32> {
        self.samples
    }

    /// The samples of one channel. Panics if there is no such channel.
    pub fn channel(&self, index: usize) -> &[f32] {
        &self.samples[index * self.frames()..][..self.frames()]
    }

    /// A copy of as much of `frames` as lies inside the clip.
    pub fn excerpt(&self, frames: Range<usize>) -> Self {
        let end = frames.end.min(self.frames());
        self.with_samples(samples::excerpt(
            &self.samples,
            self.channels,
            frames.start.min(end)..end,
        ))
    }

    /// A copy in which the `planar` samples of all channels take the place of those from frame `start` on.
    pub(crate) fn overwritten(&self, start: usize, planar: &[f32]) -> Self {
        let (mut samples, len) = (self.samples.clone(), planar.len() / self.channels);
        for (channel, part) in planar.chunks(len.max(1)).enumerate() {
            samples[channel * self.frames()..][..self.frames()][start..start + len]
                .copy_from_slice(part);
        }
        self.with_samples(samples)
    }

    /// With zeros in these ranges of the planar samples.
    pub(crate) fn silenced(mut self, runs: &[Range<usize>]) -> Self {
        runs.iter().for_each(|run| self.samples[run.clone()].fill(0.0));
        self
    }

    /// Whether two channels are equal or opposite.
    pub(crate) fn are_twins(&self, a: usize, b: usize) -> bool {
        let pairs = || self.channel(a).iter().zip(self.channel(b));
        pairs().all(|(a, b)| a == b) || pairs().all(|(a, b)| *a == -b)
    }

    /// The mid `(L + R)/√2` and the side `(L − R)/√2` of a stereo clip, as two channels.
    pub(crate) fn mid_and_side(&self) -> Self {
        let pairs = || self.channel(0).iter().zip(self.channel(1));
        let turned = |sign: f32| {
            pairs().map(move |(l, r)| vector::clip((l + sign * r) * FRAC_1_SQRT_2, f32::MAX))
        };
        self.with_samples(turned(1.0).chain(turned(-1.0)).collect())
    }

    /// The frames `inner` of `clip`, which is shared if they are all of it.
    pub(crate) fn cropped(clip: &Arc<Self>, inner: &Range<usize>) -> Arc<Self> {
        if inner.len() == clip.frames() { clip.clone() } else { clip.excerpt(inner.clone()).into() }
    }

    /// Whether `other` has the same rate, channels and length.
    pub(crate) fn lines_up_with(&self, other: &Self) -> bool {
        (self.rate, self.channels, self.frames()) == (other.rate, other.channels, other.frames())
    }

    /// The root mean square of all samples, or 0 if there are none.
    pub fn rms(&self) -> f64 {
        let energy: f64 = self.samples.iter().map(|&v| f64::from(v).powi(2)).sum();
        (energy / self.samples.len().max(1) as f64).sqrt()
    }

    /// The largest magnitude of a sample.
    pub(crate) fn peak(&self) -> f32 {
        samples::peak(&self.samples)
    }

    /// The samples times `gain`, as the solver may take them.
    pub(crate) fn scaled(&self, gain: f64) -> Arc<[f32]> {
        samples::scaled(&self.samples, gain).collect()
    }

    /// Other finite samples, with this clip's rate and channels.
    pub(crate) fn with_samples(&self, samples: Vec<f32>) -> Self {
        debug_assert!(samples.len().is_multiple_of(self.channels));
        Self { samples, ..*self }
    }
}
