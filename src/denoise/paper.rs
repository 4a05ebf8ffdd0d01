//! The paper's audio model. With `T` a tight Gaussian STFT and `u` the noisy signal,
//!
//! ```text
//! A = K = T    g = ‖·‖₁ + λ/2 ‖·‖²    f = r₂‖·‖₂ + λ/2 ‖·‖²    φ = r₁/2 ‖x − u‖²    S = {‖x − u‖ ≤ p‖u‖}
//! ```

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::problem::{Facts, Problem, from_decibels, scaled};
use super::{Analysis, Clip, Parameter as P, Settings};
use crate::prox::{Ball, L1Norm, L2Norm, SquaredDistance};
use crate::solver::{Program, Start, vector};
use crate::stft::{Sample, Stft, window};

pub(crate) const WINDOW: usize = 2048;
pub(crate) const HOP: usize = 512;
const NORM_SQUARED: f64 = 4.0;

/// The model thresholds at `1/r₁` whatever it is given, so the paper's settings suit one noise level
/// only. The signal is scaled until its noise has this RMS.
const NOISE_RMS: f64 = 0.2;

/// Noise this far below the peak is lost in the rounding of an `f32`.
const FAINTEST_NOISE: f64 = 1e-7;

pub(super) fn problem(analysis: &Analysis, settings: &Settings) -> Problem {
    let clip = analysis.clip();
    let learnt = || Some(settings.profile.as_ref()?.spectrum().rms(clip.rate()));
    let noise_level =
        settings.get(P::NoiseLevel).or_else(learnt).unwrap_or_else(|| analysis.white_level());
    let assumed = (noise_level * from_decibels(settings.value(P::Sensitivity)))
        .max(f64::from(clip.peak()) * FAINTEST_NOISE);
    let gain = if assumed > 0.0 { NOISE_RMS / assumed } else { 1.0 };
    let u = scaled(clip, gain);

    let [r1, r2, lambda, p] =
        [P::Fidelity, P::Concavity, P::Convexity, P::Radius].map(|p| settings.value(p));
    let least_image = NORM_SQUARED.sqrt() * (1.0 - p) * vector::norm_squared(&u).sqrt();
    Problem {
        program: program(&u, clip.channels(), settings),
        start: Start::at(u.to_vec()),
        facts: Facts {
            mix: settings.get(P::Reduction).map_or(0.0, |limit| from_decibels(-limit) as f32),
            strongly_convex: r1 > NORM_SQUARED * (2.0 * r2 / least_image + lambda),
            u,
            gain,
            noise_level,
        },
    }
}

fn program<T: Sample>(u: &Arc<[T]>, channels: usize, settings: &Settings) -> Program<T> {
    let lambda = settings.value(P::Convexity);
    Program::new(
        L1Norm::new(1.0).plus_quadratic(lambda),
        Stft::new(&window::gaussian(WINDOW), HOP, NORM_SQUARED, u.len() / channels, channels),
        L2Norm::new(settings.value(P::Concavity)).plus_quadratic(lambda),
        SquaredDistance::new(settings.value(P::Fidelity), u.clone()),
        Ball::new(u.clone(), settings.value(P::Radius) * vector::norm_squared(u).sqrt()),
    )
}

/// Estimates the RMS of white noise in `clip`.
///
/// Sound is sparse in time and frequency, so in most bands the median power of a bin is that of the
/// noise, `ln 2` times its mean. White noise lies under every band, so the lower quartile of the bands
/// is taken: it passes over those that sound fills, and over a few that a codec has emptied.
pub(super) fn estimate_level(clip: &Clip) -> f64 {
    const SIZE: usize = 512;
    const BANDS: usize = 16;
    const MOST_FRAMES: usize = 256;

    let peak = f64::from(clip.peak());
    if peak == 0.0 {
        return 0.0;
    }
    let samples = scaled(clip, peak.recip());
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
    let mut medians: Vec<f32> = bands.iter_mut().map(|band| quantile(band, 0.5)).collect();
    peak * (f64::from(quantile(&mut medians, 0.25)) / LN_2).sqrt()
}

/// The value below which `share` of `values` lie, or 0 if there are none.
fn quantile(values: &mut [f32], share: f64) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    *values.select_nth_unstable_by((values.len() as f64 * share) as usize, f32::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::denoise::{Model, Noise};
    use crate::solver::{Dpfs, DpfsSettings, Method};

    fn noisy_chord(level: f64) -> Clip {
        let chord =
            (0..20_000).map(|n| (n as f32 * 0.05).sin() * 0.3 + (n as f32 * 0.31).sin() * 0.1);
        Noise::White.added_to(&Clip::new(chord.collect(), 1, 44_100).unwrap(), level, 3).unwrap()
    }

    fn solve<T: Sample>(u: &[f32]) -> Vec<f64> {
        let u: Arc<[T]> = u.iter().map(|&v| T::of(v.into())).collect();
        let program = program(&u, 1, &Settings::for_model(Model::Paper));
        let mut method =
            Dpfs::adaptive(program, Start::at(u.to_vec()), &DpfsSettings::default()).unwrap();
        for _ in 0..363 {
            method.step();
        }
        method.x().iter().zip(u.iter()).map(|(x, u)| x.wide() - u.wide()).collect()
    }

    #[test]
    fn f32_removes_what_f64_removes() {
        let u = scaled(&noisy_chord(0.01), NOISE_RMS / 0.01);
        let (single, double) = (solve::<f32>(&u), solve::<f64>(&u));
        assert!(vector::norm_squared(&double) > 0.5 * NOISE_RMS.powi(2) * u.len() as f64);
        assert!(vector::distance_squared(&single, &double) < 1e-7 * vector::norm_squared(&double));
    }

    #[test]
    fn the_level_estimate_sees_past_notes_and_digital_silence() {
        for level in [1e-4, 1e-2, 0.3] {
            let mut samples = noisy_chord(level).into_samples();
            samples.resize(60_000, 0.0);
            let estimate = estimate_level(&Clip::new(samples, 1, 44_100).unwrap());
            assert!((estimate / level - 1.0).abs() < 0.08, "{estimate} for {level}");
        }
    }
}
