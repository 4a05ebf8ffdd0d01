//! A picture of a signal's power over time and frequency.

use super::{Stft, window};
use crate::vector::rough_log2;

/// The picture spans this many decibels below a sine at the reference amplitude.
const RANGE: f32 = 120.0;
const ROWS: usize = 320;
/// The mel scale is linear below this frequency and logarithmic above it.
const MEL_CORNER: f64 = 700.0;

/// Levels from 0 to 255, row by row from half the sample rate down to 0 Hz on the mel scale. The
/// columns divide the signal's duration equally.
pub(crate) struct Spectrogram {
    pub columns: usize,
    pub levels: Vec<u8>,
}

/// Draws the mean power of the channels of planar `samples`, relative to the amplitude `reference`.
/// There are more than `most_columns` if the window needs them.
pub(crate) fn spectrogram(
    samples: &[f32],
    channels: usize,
    rate: u32,
    reference: f32,
    most_columns: usize,
) -> Spectrogram {
    let frames = samples.len() / channels;
    let size = (rate as usize / 32).next_power_of_two();
    // With less overlap, making the frame tight would flatten the window, and tones would leak.
    let hop = frames.div_ceil(most_columns).next_power_of_two().clamp(size / 32, size / 2);
    let columns = frames.div_ceil(hop).max(1);
    // This norm gives a sine of amplitude `reference` a peak power of about 1.
    let norm_squared = 3.0 / (hop as f64 * f64::from(reference.max(1e-30)).powi(2));
    let mut stft = Stft::new(&window::hann(size), hop, norm_squared, frames, channels);
    let bins = stft.bins();

    let top = (f64::from(rate) / 2.0 / MEL_CORNER).ln_1p();
    let bin_at = |row: usize| {
        let hertz = MEL_CORNER * (top * row as f64 / ROWS as f64).exp_m1();
        ((hertz * size as f64 / f64::from(rate)).round() as usize).min(bins - 1)
    };
    let bands: Vec<_> = (0..ROWS).map(|r| bin_at(r)..bin_at(r + 1).max(bin_at(r) + 1)).collect();

    let mut levels = vec![0; ROWS * columns];
    let (mut coefficients, mut power) = (vec![0.0; 2 * bins], vec![0.0_f32; bins]);
    for column in 0..columns {
        let centred_frame = (column + size / hop / 2).min(stft.frames().saturating_sub(1));
        power.fill(0.0);
        for signal in samples.chunks(frames.max(1)) {
            stft.analyse(centred_frame, signal, &mut coefficients);
            let (re, im) = coefficients.split_at(bins);
            for ((power, re), im) in power.iter_mut().zip(re).zip(im) {
                *power += re * re + im * im;
            }
        }
        for (row, band) in bands.iter().rev().enumerate() {
            let mean = power[band.clone()].iter().sum::<f32>() / (band.len() * channels) as f32;
            levels[row * columns + column] = (255.0 + 255.0 / RANGE * decibels(mean)) as u8;
        }
    }
    Spectrogram { columns, levels }
}

/// `10 log₁₀ power`, to within 0.15 dB once the rough logarithm's error is centred.
fn decibels(power: f32) -> f32 {
    (rough_log2(power) + 0.043) * (10.0 * std::f32::consts::LOG10_2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_appears_at_its_time_frequency_and_level() {
        let tone = |n: usize| (std::f32::consts::TAU * n as f32 / 16.0).sin() * 0.01;
        let samples: Vec<f32> =
            (0..32_000).map(|n| if n < 16_000 { 0.0 } else { tone(n) }).collect();
        let Spectrogram { columns, levels } = spectrogram(&samples, 1, 16_000, 0.1, 1500);
        let height = (1000.0 / MEL_CORNER).ln_1p() / (8000.0 / MEL_CORNER).ln_1p();
        let row = &levels[((1.0 - height) * ROWS as f64) as usize * columns..][..columns];
        let level = (f32::from(row[columns * 3 / 4]) / 255.0 - 1.0) * RANGE;
        assert!((level + 20.0).abs() < 1.0, "{level}");
        assert_eq!(row[columns * 48 / 100], 0);
        assert_eq!(row[columns * 52 / 100], row[columns * 3 / 4]);
    }

    #[test]
    fn a_tone_does_not_leak_in_a_narrow_picture() {
        let samples: Vec<f32> = (0..32_000).map(|n| (f64::from(n) * 0.1).sin() as f32).collect();
        let Spectrogram { columns, levels } = spectrogram(&samples, 1, 16_000, 1.0, 1);
        let level = (f32::from(levels[columns / 2]) / 255.0 - 1.0) * RANGE;
        assert!(level < -100.0, "{level}");
    }
}
