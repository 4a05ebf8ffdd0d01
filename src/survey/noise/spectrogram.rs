use std::ops::Range;

use crate::audio::spectrum::Spectrum;
use crate::audio::{Clip, samples, silence};
use crate::stft::{Stft, window};
use crate::vector;

/// The window is long enough to part the harmonics of a note, and short enough to fit between words.
const WINDOW_SECONDS: f64 = 0.09;
/// Added to every power, so that ratios and logarithms stay finite. It is 160 dB below the peak.
const FAINTEST: f32 = 1e-16;

pub(super) fn window_for(rate: u32) -> usize {
    window::len_for(WINDOW_SECONDS, rate)
}

/// Calls `work` for each channel, but for those that are an earlier one again or its opposite.
pub(super) fn by_channel<T: Clone>(clips: &[Clip], work: impl Fn(usize) -> T) -> Vec<T> {
    let mut results: Vec<T> = Vec::new();
    for channel in 0..clips[0].channels() {
        let is_twin = |&other: &usize| clips.iter().all(|clip| clip.are_twins(channel, other));
        results.push(
            (0..channel).find(is_twin).map_or_else(|| work(channel), |twin| results[twin].clone()),
        );
    }
    results
}

/// The power of a clip by frame and bin, as a mean over its channels. Frames overlap by half. Those
/// that overhang an end or touch digital silence are left out, since they hold less than the noise.
pub(super) struct Spectrogram {
    pub bins: usize,
    /// Frame by frame. White noise whose RMS is the clip's peak has a power of 1.
    pub power: Vec<f32>,
    /// The middle of each frame, in samples.
    pub centres: Vec<usize>,
    peak: f64,
    rate: u32,
}

impl Spectrogram {
    /// Of one channel by itself, with the usual window.
    pub fn of_channel(clip: &Clip, channel: usize) -> Self {
        Self::new(clip.channel(channel), 1, clip.rate(), window_for(clip.rate()))
    }

    pub fn new(planar: &[f32], channels: usize, rate: u32, size: usize) -> Self {
        let (len, peak) = (planar.len() / channels, f64::from(samples::peak(planar)));
        let samples: Vec<f32> =
            samples::scaled(planar, if peak > 0.0 { peak.recip() } else { 0.0 }).collect();
        // A Hann window is tight at a hop of a quarter, of which every second frame is used.
        let mut stft = Stft::new(&window::hann(size), size / 4, 2.0, len, 1);
        let bins = stft.bins();
        let silences = silence::find(planar, len);
        let silent_channels = |under: &Range<usize>| {
            let touches = |channel: &usize| {
                let next = silences.partition_point(|run| run.end <= channel * len + under.start);
                silences.get(next).is_some_and(|run| run.start < channel * len + under.end)
            };
            (0..channels).filter(touches).count()
        };

        let mut power = Vec::with_capacity(stft.frames() / 2 * bins);
        let (mut centres, mut coefficients) = (Vec::new(), vec![0.0; 2 * bins]);
        let share = (channels as f32).recip();
        for frame in (1..stft.frames()).step_by(2) {
            let under = stft.span(frame).1;
            if under.len() < size || peak == 0.0 || silent_channels(&under) == channels {
                continue;
            }
            power.resize(power.len() + bins, FAINTEST);
            let row = &mut power[centres.len() * bins..];
            centres.push(under.start + size / 2);
            for signal in samples.chunks(len) {
                stft.analyse(frame, signal, &mut coefficients);
                let (re, im) = coefficients.split_at(bins);
                for ((power, re), im) in row.iter_mut().zip(re).zip(im) {
                    *power += share * (re * re + im * im);
                }
            }
        }
        // The two real bins hold half of what the others do.
        for row in power.chunks_mut(bins) {
            row[0] *= 2.0;
            row[bins - 1] *= 2.0;
        }
        Self { bins, power, centres, peak, rate }
    }

    pub fn frames(&self) -> usize {
        self.centres.len()
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, f32> {
        self.power.chunks(self.bins)
    }

    /// Leaves out the frames that are not `kept`.
    pub fn retain(&mut self, kept: impl Fn(usize) -> bool) {
        let mut count = 0;
        for frame in (0..self.frames()).filter(|&frame| kept(frame)) {
            if count < frame {
                self.power
                    .copy_within(frame * self.bins..(frame + 1) * self.bins, count * self.bins);
                self.centres[count] = self.centres[frame];
            }
            count += 1;
        }
        self.power.truncate(count * self.bins);
        self.centres.truncate(count);
    }

    /// Takes off the frames from `first` on.
    pub fn split_off(&mut self, first: usize) -> Self {
        let (power, centres) = if first == 0 {
            (std::mem::take(&mut self.power), std::mem::take(&mut self.centres))
        } else {
            (self.power.split_off(first * self.bins), self.centres.split_off(first))
        };
        Self { power, centres, ..*self }
    }

    /// The power of the samples for which a power of 1 stands.
    pub fn unit(&self) -> f64 {
        self.peak.powi(2)
    }

    /// The time from one frame to the next.
    pub fn frame_seconds(&self) -> f32 {
        (self.bins - 1) as f32 / self.rate as f32
    }

    /// The hertz between two bins.
    pub fn spacing(&self) -> f32 {
        self.rate as f32 / (2 * (self.bins - 1)) as f32
    }

    /// The bin nearest to a frequency.
    pub fn bin(&self, hertz: f32) -> usize {
        ((hertz / self.spacing()).round() as usize).min(self.bins - 1)
    }

    /// The mean power of each bin.
    pub fn mean(&self) -> Vec<f32> {
        let mut sum = vec![0.0; self.bins];
        self.rows().for_each(|row| vector::blend(&mut sum, row, |sum, power| sum + power));
        sum.iter().map(|sum| sum / self.frames().max(1) as f32).collect()
    }

    /// A power for each bin, in the units of the clip.
    pub fn spectrum(&self, power: &[f32]) -> Spectrum {
        Spectrum::from_bins(power, self.peak, self.rate)
    }

    /// The power that `spectrum` has in each bin, in the units of the frames.
    pub fn bins_of(&self, spectrum: &Spectrum) -> Vec<f32> {
        let seen = spectrum.seen_by(2 * (self.bins - 1), self.rate);
        seen.iter().map(|power| (power / self.unit()).min(1e20) as f32 + FAINTEST).collect()
    }
}
