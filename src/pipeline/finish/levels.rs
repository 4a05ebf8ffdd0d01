//! The loudness and the peak of every few milliseconds of a sound. That is all that finishing needs to
//! know of it, and takes 6 MB an hour.

use super::gate::{BLOCK_MS, BLOCKS_A_STEP, decibels, integrated};
use super::true_peak::{Interpolator, REACH};
use super::weighting::{LOWEST_RATE, Weighting};
use crate::audio::Clip;
use crate::audio::samples::peak;

/// Measures a sound as it arrives.
pub struct Levels {
    pub(super) rate: u32,
    /// The frames in a block.
    pub(super) block: usize,
    /// The frames that have arrived.
    pub(super) frames: u64,
    /// The weighted power of each whole block, such that 1 is 0 LUFS. Without a `meter` there are none.
    pub(super) powers: Vec<f32>,
    /// The peak of each block that has begun: the true one, if there is a `meter`.
    pub(super) peaks: Vec<f32>,
    meter: Option<(Weighting, Interpolator)>,
    /// Of the block that has begun.
    energy: f64,
}

impl Levels {
    /// `speakers` is WAV's mask of the channels, or 0 for the usual ones.
    pub fn new(rate: u32, channels: usize, speakers: u32) -> Self {
        let meter =
            || (Weighting::new(rate, channels, speakers), Interpolator::new(rate, channels));
        let meter = (rate >= LOWEST_RATE).then(meter);
        Self { meter, ..Self::of_peaks(rate) }
    }

    /// Measures only the samples' peaks, which takes next to no time.
    pub(super) fn of_peaks(rate: u32) -> Self {
        let block = (rate * BLOCK_MS / 1000) as usize;
        Self {
            rate,
            block,
            frames: 0,
            powers: Vec::new(),
            peaks: Vec::new(),
            meter: None,
            energy: 0.0,
        }
    }

    /// Takes the next piece, which must have the rate and the channels that were announced.
    pub fn add(&mut self, piece: &Clip) {
        let (mut start, mut planes) = (0, Vec::new());
        while start < piece.frames() {
            let filled = (self.frames % self.block as u64) as usize;
            // The first gaps that a block completes are those of the block before.
            let is_lagging = self.meter.is_some() && filled < REACH;
            let end =
                piece.frames().min(start + if is_lagging { REACH } else { self.block } - filled);
            planes.clear();
            planes.extend((0..piece.channels()).map(|channel| &piece.channel(channel)[start..end]));
            self.peaks.extend((filled == 0).then_some(0.0));
            let last = self.peaks.len() - 1;
            let mut raise = |block: usize, peak: f32| {
                self.peaks[block] = self.peaks[block].max(peak).min(f32::MAX);
            };
            planes.iter().for_each(|plane| raise(last, peak(plane)));
            if let Some((weighting, interpolator)) = &mut self.meter {
                for (channel, plane) in planes.iter().enumerate() {
                    self.energy += weighting.energy(channel, plane);
                    raise(
                        last.saturating_sub(is_lagging.into()),
                        interpolator.peak(channel, plane),
                    );
                }
                if filled + end - start == self.block {
                    let power = std::mem::take(&mut self.energy) / self.block as f64;
                    self.powers.push((power as f32).min(f32::MAX));
                }
            }
            self.frames += (end - start) as u64;
            start = end;
        }
    }

    /// The integrated loudness in LUFS, unless the sound is too faint or too short to have one.
    pub fn loudness(&self) -> Option<f64> {
        integrated(&mut self.powers.iter().map(|&power| power.into()), BLOCKS_A_STEP)
    }

    /// The true peak in dB of full scale, unless the sound is silent.
    pub fn true_peak(&self) -> Option<f64> {
        Some(self.highest()).filter(|&peak| peak > 0.0).map(decibels)
    }

    pub(super) fn highest(&self) -> f32 {
        peak(&self.peaks)
    }
}
