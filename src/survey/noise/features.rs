//! What the noise net sees of a stretch: statistics of each band over time. None depends on the gain.
//! After any change here, or in `band_levels.rs` or `quiet.rs`, raise the net's version and train it again.

use std::ops::Range;

use super::band_levels::BandLevels;
use super::curve::{decibels, mean};
use super::estimator::Evidence;
use super::histogram::Histogram;
use super::quiet::Quiet;
use super::spectrogram::Spectrogram;
use crate::stft::{RealFft, window};
use crate::vector::{self, clip};

/// The number of features of a band.
pub(super) const FEATURES: usize = 64;
/// The quantiles that describe a distribution of levels, in detail and roughly.
const DETAILED: [f32; 9] = [0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.98];
const ROUGH: [f32; 5] = [0.02, 0.1, 0.3, 0.6, 0.9];
/// The short window, which fits between the strokes of a drum, is this many times shorter.
const SHORTER: usize = 4;

pub(super) struct Features {
    /// A row for each band.
    pub rows: Vec<f32>,
    pub bands: Vec<Range<usize>>,
    /// Each band's mean level in dB, in the spectrogram's units. Its features and the net's answer are
    /// counted from there.
    pub references: Vec<f32>,
}

impl Features {
    pub fn new(evidence: &Evidence) -> Self {
        let (spectrogram, table) = (evidence.spectrogram, BandLevels::new(evidence.spectrogram));
        let (frames, count) = (table.frames(), table.bands.len());
        let references = table.mean_over(&table.levels, 0..frames);
        let powers = table.mean_over(&table.powers, 0..frames);
        let (total, usual) = (table.total(&powers), mean(&references));

        let patches = patch_levels(spectrogram, &table.bands, &references);
        let brief = brief_levels(evidence, &table.bands, &references);
        let fine = FineStructure::new(spectrogram, &table);
        let swings = swings(&table);
        let own = Quiet::of(&[&table]);
        let everywhere = evidence.quiet.unwrap_or(&own);
        let gains: Vec<f32> = evidence.gains.iter().map(|&gain| decibels(gain)).collect();

        let mut rows = Vec::with_capacity(count * FEATURES);
        for (band, bins) in table.bands.iter().enumerate() {
            let reference = references[band];
            let over_time = |levels: &mut dyn Iterator<Item = f32>| {
                let mut histogram = Histogram::default();
                levels.for_each(|level| histogram.add(level - reference));
                histogram
            };
            let envelope = over_time(&mut table.column(&table.powers, band).map(decibels));
            rows.extend(patches[band].quantiles(DETAILED));
            rows.extend(envelope.quantiles(DETAILED));
            rows.extend(over_time(&mut table.column(&table.levels, band)).quantiles(ROUGH));
            rows.extend(brief[band].quantiles(ROUGH));
            rows.extend(fine.of(bins, reference));

            // Music moves its bands together, and noise each by itself.
            let (swing, neighbour) = (&swings[band], |step| band.saturating_add_signed(step));
            rows.extend(
                [neighbour(-2), neighbour(2).min(count - 1), count]
                    .map(|other| covariation(swing, &swings[other])),
            );
            rows.extend([2, 5].map(|lag| covariation(&swing[lag..], &swing[..frames - lag])));

            for moment in own.moments.iter().chain(&everywhere.moments) {
                let (level, whole) = (moment.levels[band], moment.total);
                let [level, whole] = [level - reference, whole - total].map(|v| v - table.offset);
                rows.extend([level, 2.0 * moment.unevenness[band] - 5.0, whole]);
            }
            let centre = bins.start.midpoint(bins.end) as f32;
            rows.extend([
                everywhere.lows[band] - table.offset - reference,
                everywhere.level - table.offset - total,
                4.0 * mean(&everywhere.moments[0].unevenness) - 10.0,
                4.0 * mean(&everywhere.moments[1].unevenness) - 10.0,
                4.0 * mean(&own.moments[1].unevenness) - 10.0,
                decibels(powers[band]) - reference,
                reference - usual,
                decibels(powers[band] * bins.len() as f32 / spectrogram.bins as f32) - total + 20.0,
                decibels(centre * spectrogram.spacing() / 1000.0),
                decibels(centre / spectrogram.bins as f32) + 10.0,
                decibels(bins.len() as f32) - 10.0,
                decibels(frames as f32 / 100.0),
                covariation(&gains, &gains),
                10.0 * f32::from(evidence.is_part),
            ]);
        }
        debug_assert_eq!(rows.len(), count * FEATURES);
        rows.iter_mut().for_each(|value| *value = compressed(*value));
        Self { rows, bands: table.bands, references }
    }
}

/// Brings some tens of decibels to a few units, and keeps small differences apart.
fn compressed(value: f32) -> f32 {
    let value = clip(value, 120.0);
    0.5 * value / (value.abs() + 4.0).sqrt()
}

/// By band, the levels of patches of 5 frames by 3 bins, by which Studio tells sound from noise.
fn patch_levels(all: &Spectrogram, bands: &[Range<usize>], references: &[f32]) -> Vec<Histogram> {
    let mut histograms = vec![Histogram::default(); bands.len()];
    let (mut columns, mut levels) = (vec![0.0; all.bins + 2], vec![0.0; all.bins]);
    for first in (0..all.frames() - 4).step_by(2) {
        columns.fill(0.0);
        for row in all.rows().skip(first).take(5) {
            vector::blend(&mut columns[1..=all.bins], row, |sum, power| sum + power);
        }
        (columns[0], columns[all.bins + 1]) = (columns[1], columns[all.bins]);
        vector::combine(&mut levels, &columns[..all.bins], &columns[2..], |a, b| a + b);
        vector::blend(&mut levels, &columns[1..=all.bins], |ab, c| decibels((ab + c) / 15.0));
        for ((histogram, bins), reference) in histograms.iter_mut().zip(bands).zip(references) {
            // Patches overlap, so a wide band needs only some of them.
            let some = levels[bins.clone()].iter().step_by(1 + bins.len() / 16);
            some.for_each(|level| histogram.add(level - reference));
        }
    }
    histograms
}

/// By band, its levels under a short window in the middle of each frame.
fn brief_levels(evidence: &Evidence, bands: &[Range<usize>], references: &[f32]) -> Vec<Histogram> {
    let spectrogram = evidence.spectrogram;
    let size = 2 * (spectrogram.bins - 1) / SHORTER;
    // The mean square of a Hann window is 3/8, and the transform doubles each bin.
    let scale = (1.5 * size as f64 * spectrogram.unit()).sqrt().recip();
    let hann: Vec<f64> = window::hann(size).iter().map(|w| w * scale).collect();
    let (mut fft, mut histograms) = (RealFft::new(size), vec![Histogram::default(); bands.len()]);
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0_f32; size / 2 + 1]);
    for (centre, gain) in spectrogram.centres.iter().zip(evidence.gains) {
        let samples = evidence.signal[centre - size / 2..].iter().zip(&hann);
        for (out, (&sample, w)) in fft.frame().iter_mut().zip(samples) {
            *out = crate::audio::samples::flushed((f64::from(sample) * w) as f32);
        }
        fft.forward(&mut re, &mut im);
        vector::blend(&mut re, &im, |re, im| re * re + im * im);
        for ((histogram, bins), reference) in histograms.iter_mut().zip(bands).zip(references) {
            let power = mean(&re[bins.start / SHORTER..bins.end.div_ceil(SHORTER)]);
            histogram.add(decibels(power / gain) - reference);
        }
    }
    histograms
}

/// How the bins differ within their band. Noise is smooth over time, and notes leave lines.
struct FineStructure {
    /// By bin, its mean level.
    profile: Vec<f32>,
    /// By bin, how far it stands out from its band in a frame, times the same two frames later.
    persistence: Vec<f32>,
}

impl FineStructure {
    fn new(spectrogram: &Spectrogram, table: &BandLevels) -> Self {
        let [mut profile, mut persistence, mut now, mut before] =
            [(); 4].map(|()| vec![0.0; spectrogram.bins]);
        let share = (spectrogram.frames().div_ceil(2) as f32).recip();
        let frames = spectrogram.rows().zip(table.levels.chunks(table.bands.len()));
        for (row, levels) in frames.step_by(2) {
            vector::blend(&mut now, row, |_, power| decibels(power));
            vector::blend(&mut profile, &now, |sum, level| sum + share * level);
            for (bins, level) in table.bands.iter().zip(levels) {
                now[bins.clone()].iter_mut().for_each(|own| *own -= level);
            }
            vector::fold_in(&mut persistence, &now, &before, |sum, a, b| sum + share * a * b);
            std::mem::swap(&mut now, &mut before);
        }
        Self { profile, persistence }
    }

    fn of(&self, bins: &Range<usize>, reference: f32) -> [f32; 5] {
        let profile: Vec<f32> = self.profile[bins.clone()].iter().map(|v| v - reference).collect();
        let (lower, upper) = profile.split_at(profile.len() / 2);
        [
            covariation(&profile, &profile),
            profile.iter().copied().fold(0.0, vector::lesser),
            profile.iter().copied().fold(0.0, vector::greater),
            mean(upper) - mean(lower),
            mean(&self.persistence[bins.clone()]),
        ]
    }
}

/// By band and frame, how far its level is from its mean. The last row is the mean over the bands.
fn swings(table: &BandLevels) -> Vec<Vec<f32>> {
    let count = table.bands.len();
    let (mut rows, mut common) = (Vec::new(), vec![0.0; table.frames()]);
    for band in 0..count {
        let mut row: Vec<f32> = table.column(&table.powers, band).map(decibels).collect();
        let centre = mean(&row);
        row.iter_mut().for_each(|level| *level -= centre);
        vector::blend(&mut common, &row, |sum, swing| sum + swing / count as f32);
        rows.push(row);
    }
    rows.push(common);
    rows
}

/// Twice the root of the mean product of two tracks in dB, with its sign.
fn covariation(a: &[f32], b: &[f32]) -> f32 {
    let product = vector::dot(a, b) as f32 / a.len() as f32;
    // The 1 keeps the slope finite at 0.
    2.0 * product / (product.abs() + 1.0).sqrt()
}
