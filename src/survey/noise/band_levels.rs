//! A spectrogram in the bands of the noise net.

use std::ops::Range;

use super::curve::{decibels, mean, mean_level};
use super::spectrogram::Spectrogram;

/// A band spans two bins, or this share of its frequency if that is more: an eighth of an octave.
const WIDTH_SHARE: f32 = 0.085;
/// Ultrasound needs less detail. It begins near this bin, and its bands span this share.
const ULTRASOUND_BIN: usize = 2048;
const ULTRASOUND_SHARE: f32 = 0.3;

pub(super) struct BandLevels {
    /// The bins of each band. Together they cover the spectrum.
    pub bands: Vec<Range<usize>>,
    /// By frame and band, the mean power of its bins, in the spectrogram's units.
    pub powers: Vec<f32>,
    /// Likewise, the mean of its bins' levels in dB, which a few harmonics hardly move.
    pub levels: Vec<f32>,
    /// What is to be added to such a level to give it in dB of full scale.
    pub offset: f32,
}

impl BandLevels {
    pub fn new(spectrogram: &Spectrogram) -> Self {
        let bands = bands(spectrogram.bins);
        let cells = || spectrogram.rows().flat_map(|row| bands.iter().map(|b| &row[b.clone()]));
        let (powers, levels) = (cells().map(mean).collect(), cells().map(mean_level).collect());
        Self { powers, levels, offset: 10.0 * spectrogram.unit().log10() as f32, bands }
    }

    pub fn frames(&self) -> usize {
        self.levels.len() / self.bands.len()
    }

    /// The mean of `powers` or of `levels` over some frames, by band.
    pub fn mean_over(&self, table: &[f32], frames: Range<usize>) -> Vec<f32> {
        let (mut sums, share) = (vec![0.0; self.bands.len()], (frames.len() as f32).recip());
        for row in table.chunks(sums.len()).take(frames.end).skip(frames.start) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += share * value);
        }
        sums
    }

    /// One band's values in `powers` or in `levels`, by frame.
    pub fn column<'a>(&self, table: &'a [f32], band: usize) -> impl Iterator<Item = f32> + 'a {
        table[band..].iter().step_by(self.bands.len()).copied()
    }

    /// The level in dB of a whole spectrum, from the mean power in each band.
    pub fn total(&self, powers: &[f32]) -> f32 {
        let sum: f32 = self.bands.iter().zip(powers).map(|(b, p)| b.len() as f32 * p).sum();
        decibels(sum / self.bands[self.bands.len() - 1].end as f32)
    }
}

/// The bands of a spectrum with so many `bins`.
pub(super) fn bands(bins: usize) -> Vec<Range<usize>> {
    let (mut bands, mut start) = (Vec::new(), 0);
    while start < bins {
        let share = if start < ULTRASOUND_BIN { WIDTH_SHARE } else { ULTRASOUND_SHARE };
        let width = ((share * start as f32).round() as usize).max(2);
        // The last band takes up what would be too narrow by itself.
        let end = if start + width + width / 2 >= bins { bins } else { start + width };
        bands.push(start..end);
        start = end;
    }
    bands
}
