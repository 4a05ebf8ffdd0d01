//! A coarse view of a spectrogram, in which steady noise is a level line.

use super::curve::{LANES, decibels, mean, mean_level};
use super::spectrogram::Spectrogram;

/// Below the first, noise is too narrow to measure in a frame. Above the second, codecs cut it off.
const HERTZ: [f32; 2] = [80.0, 16_000.0];
/// A band has this many bins, or this share of its frequency if that is more.
const LEAST_BINS: usize = 16;
const WIDTH_SHARE: f32 = 0.15;
/// The deviation of the level of one bin of Gaussian noise is 5.57 dB. Under a Hann window, neighbours
/// are correlated, which widens that of their mean to this many dB over the root of their number.
const SCATTER: f32 = 7.2;
/// The mean power of Gaussian noise is 2.5 dB above its mean level. Notes widen that past this many dB.
const FLAT: f32 = 4.8;

pub(super) struct Band {
    /// By frame, the mean of the bins' levels in dB. A few harmonics hardly move it.
    pub levels: Vec<f32>,
    /// By frame, whether its bins scatter no more than those of noise.
    pub is_flat: Vec<bool>,
    /// The standard deviation of the level of steady noise, in dB.
    pub scatter: f32,
}

pub(super) fn split(spectrogram: &Spectrogram) -> Vec<Band> {
    let [mut start, last] = HERTZ.map(|hertz| spectrogram.bin(hertz));
    let mut bands = Vec::new();
    loop {
        let width = LEAST_BINS.max((WIDTH_SHARE * start as f32) as usize).next_multiple_of(LANES);
        if start + width > last {
            return bands;
        }
        let (levels, is_flat) =
            spectrogram.rows().map(|row| measure(&row[start..][..width])).unzip();
        bands.push(Band { levels, is_flat, scatter: SCATTER / (width as f32).sqrt() });
        start += width;
    }
}

fn measure(powers: &[f32]) -> (f32, bool) {
    let level = mean_level(powers);
    (level, decibels(mean(powers)) - level < FLAT)
}

#[cfg(test)]
mod tests {
    use super::super::testing::{hiss, spectrogram_of};
    use super::*;

    #[test]
    fn noise_is_flat_and_scatters_as_stated_and_a_note_is_not_flat() {
        let note = |n: usize| 0.1 * (std::f32::consts::TAU * (n % 16) as f32 / 16.0).sin();
        let bands = split(&spectrogram_of(
            hiss(20.0, 1).iter().enumerate().map(|(n, v)| 0.01 * v + note(n)),
        ));
        let flat_share = |band: &Band| {
            band.is_flat.iter().filter(|&&flat| flat).count() as f32 / band.levels.len() as f32
        };
        assert_eq!(bands.iter().filter(|band| flat_share(band) < 0.9).count(), 1);
        for band in bands.iter().filter(|band| flat_share(band) > 0.9) {
            let centre = mean(&band.levels);
            let squares: Vec<f32> =
                band.levels.iter().map(|level| (level - centre).powi(2)).collect();
            assert!((mean(&squares).sqrt() / band.scatter - 1.0).abs() < 0.25);
        }
    }
}
