//! Noise that has been through a lossy codec.
//!
//! A codec empties some high bins of each frame and keeps the power of the band. The floor of a bin is
//! then that of the holes, far below the noise, while the band as a whole is as steady as ever.

use super::curve::{mean, moving_mean, without_peaks};
use super::spectrogram::Spectrogram;
use super::trust::LINE_REACH;
use crate::audio::order::quantile;

/// About a kilohertz.
const BAND_BINS: usize = 96;
/// Codecs leave few holes below this frequency, and notes are many.
const LOWEST_HERTZ: f32 = 3000.0;
/// A band is steady if it spends this share of its frames within `STEADY` times its low level.
const SHARE: f32 = 0.35;
const STEADY: f32 = 1.4;
/// Its low level is the one that this share of its frames lie below.
const LOW_SHARE: f32 = 0.1;
/// Where less than this share of its power is left without the lines, it is steady because a note is.
const BROAD_SHARE: f32 = 0.5;

/// Raises `noise` in the bands that are steady well above it.
pub(super) fn fill(noise: &mut [f32], spectrogram: &Spectrogram) {
    let first = spectrogram.bin(LOWEST_HERTZ);
    for (index, noise) in noise[first..].chunks_mut(BAND_BINS).enumerate() {
        let start = first + index * BAND_BINS;
        let rows = || spectrogram.rows().map(|row| &row[start..start + noise.len()]);
        let powers = moving_mean(&rows().map(mean).collect::<Vec<_>>(), 1);
        let low = quantile(&mut powers.clone(), LOW_SHARE);
        let steady = powers.iter().filter(|&&power| power < STEADY * low).count() as f32;
        let is_missed = noise.len() >= BAND_BINS / 4 && low > STEADY * mean(noise);
        if !is_missed || steady < SHARE * powers.len() as f32 {
            continue;
        }
        let mut heard = vec![0.0; noise.len()];
        for (row, _) in rows().zip(&powers).filter(|&(_, &power)| power < STEADY * low) {
            heard.iter_mut().zip(row).for_each(|(heard, power)| *heard += power / steady);
        }
        let broad = without_peaks(&heard, LINE_REACH);
        if mean(&broad) > BROAD_SHARE * mean(&heard) {
            let lift = mean(&heard) / mean(&broad);
            noise.iter_mut().zip(broad).for_each(|(noise, broad)| *noise = noise.max(lift * broad));
        }
    }
}
