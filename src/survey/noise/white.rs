use std::f64::consts::LN_2;

use crate::audio::Clip;
use crate::audio::order::quantile;
use crate::stft::{Stft, window};

/// Estimates the RMS of white noise in `clip`.
///
/// Sound is sparse in time and frequency, so in most bands the median power of a bin is that of the
/// noise, `ln 2` times its mean. White noise lies under every band, so the lower quartile of the bands
/// is taken: it passes over those that sound fills, and over a few that a codec has emptied.
pub(crate) fn white_level(clip: &Clip) -> f64 {
    const SIZE: usize = 512;
    const BANDS: usize = 16;
    const MOST_FRAMES: usize = 256;

    let peak = f64::from(clip.peak());
    if peak == 0.0 {
        return 0.0;
    }
    let samples = clip.scaled(peak.recip());
    // With σ = 1 at half overlap, E|c|² is the noise's variance.
    let mut stft = Stft::new(&window::hann(SIZE), SIZE / 2, 1.0, clip.frames(), 1);
    let stride = (stft.frames() * clip.channels()).div_ceil(MOST_FRAMES);
    let mut bands = vec![Vec::new(); BANDS];
    let mut coefficients = vec![0.0; 2 * stft.bins()];
    for signal in samples.chunks(clip.frames()) {
        for frame in (0..stft.frames()).step_by(stride) {
            let under = &signal[stft.span(frame).1];
            if under.len() < SIZE || under.iter().all(|&v| v == 0.0) {
                continue;
            }
            stft.analyse(frame, signal, &mut coefficients);
            let (re, im) = coefficients.split_at(stft.bins());
            for bin in 1..SIZE / 2 {
                bands[bin * BANDS / (SIZE / 2)].push(re[bin] * re[bin] + im[bin] * im[bin]);
            }
        }
    }
    if bands[0].is_empty() {
        return 0.0;
    }
    let mut medians: Vec<f32> = bands.iter_mut().map(|band| quantile(band, 0.5)).collect();
    peak * (f64::from(quantile(&mut medians, 0.25)) / LN_2).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::Noise;

    #[test]
    fn the_level_estimate_sees_past_notes_and_digital_silence() {
        let chord = |n| (n as f32 * 0.05).sin() * 0.3 + (n as f32 * 0.31).sin() * 0.1;
        let clean = Clip::new((0..20_000).map(chord).collect(), 1, 44_100).unwrap();
        for level in [1e-4, 1e-2, 0.3] {
            let mut samples = Noise::White.added_to(&clean, level, 3).unwrap().into_samples();
            samples.resize(60_000, 0.0);
            let estimate = white_level(&Clip::new(samples, 1, 44_100).unwrap());
            assert!((estimate / level - 1.0).abs() < 0.08, "{estimate} for {level}");
        }
    }
}
