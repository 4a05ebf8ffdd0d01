//! Slow changes in the level of the noise.

use super::curve::{mean, moving_mean, quantile, ramp, without_peaks};
use super::spectrogram::Spectrogram;

const BANDS: usize = 16;
/// What rises and falls again within twice this many frames, about two seconds, is sound.
const REACH: usize = 20;
/// The most by which the noise's power may rise above its median, or fall below it.
const RANGE: f32 = 16.0;
/// A level within 1 dB of the envelope rests on it.
const RESTING: std::ops::Range<f32> = 0.8..1.25;

/// A factor on the noise's power, at sample positions. With none, it is 1 throughout.
#[derive(Default)]
pub(crate) struct Drift {
    positions: Vec<usize>,
    factors: Vec<f32>,
}

impl Drift {
    /// Measures the drift and divides `spectrogram` by it, so that its noise is steady.
    ///
    /// The emptiest bands of a frame show the noise. Their level is followed from beneath, and believed
    /// only if it rests on that envelope much of the time, as noise does and music does not.
    pub(super) fn take_out(spectrogram: &mut Spectrogram) -> Self {
        if spectrogram.frames() == 0 {
            return Self::default();
        }
        let (levels, in_step): (Vec<f32>, Vec<bool>) = emptiest_levels(spectrogram).unzip();
        let envelope = moving_mean(&without_peaks(&moving_mean(&levels, 1), REACH), REACH / 4);
        let rests = |&at: &usize| in_step[at] && RESTING.contains(&(levels[at] / envelope[at]));
        let resting = (0..levels.len()).filter(rests).count();
        let trust = ramp(resting as f32 / levels.len() as f32, 0.4, 0.6);
        let usual = quantile(&mut envelope.clone(), 0.5);
        let factors: Vec<f32> =
            envelope.iter().map(|e| (e / usual).clamp(RANGE.recip(), RANGE).powf(trust)).collect();
        for (row, factor) in spectrogram.power.chunks_mut(spectrogram.bins).zip(&factors) {
            let inverse = factor.recip();
            row.iter_mut().for_each(|power| *power *= inverse);
        }
        let positions = spectrogram.centres.clone();
        if trust > 0.5 {
            // A fade falls faster and further than the envelope, and would pass for the floor.
            spectrogram.retain(|at| levels[at] > 0.6 * usual * factors[at]);
        }
        Self { positions, factors }
    }

    /// The factor at a sample.
    pub fn at(&self, position: usize) -> f32 {
        let next = self.positions.partition_point(|&known| known < position);
        self.factors.get(next).or(self.factors.last()).copied().unwrap_or(1.0)
    }
}

/// For each frame, the lower quartile over bands of the band's power, relative to its own low level; and
/// whether half of the bands are within 3 dB of the lowest. Noise moves them together, a dying note not.
fn emptiest_levels(spectrogram: &Spectrogram) -> impl Iterator<Item = (f32, bool)> {
    let width = spectrogram.bin(12_000.0) / BANDS;
    let powers: [Vec<f32>; BANDS] = std::array::from_fn(|band| {
        spectrogram.rows().map(|row| mean(&row[band * width..][..width])).collect()
    });
    let frames = 0..spectrogram.frames();
    // A band's low level must not be one from a fade, so a rough level is taken out first.
    let rough: Vec<f32> = frames
        .clone()
        .map(|frame| quantile(&mut powers.each_ref().map(|b| b[frame]), 0.25))
        .collect();
    let lows = powers.each_ref().map(|band| {
        quantile(&mut band.iter().zip(&rough).map(|(p, level)| p / level).collect::<Vec<_>>(), 0.1)
    });
    frames.map(move |frame| {
        let mut bands: [f32; BANDS] = std::array::from_fn(|b| powers[b][frame] / lows[b]);
        let [low, quartile, half] = [0.1, 0.25, 0.5].map(|share| quantile(&mut bands, share));
        (quartile, half < 2.0 * low)
    })
}
