//! Ways to run the denoiser and to judge what it returns.

use std::f64::consts::TAU;
use std::ops::Range;

use dpfs::denoise::{Clip, Model, Parameter, Settings, denoise, isnr};

use crate::signals::{mapped, sine};

/// Each model, with the paper's cut short to keep the tests quick.
pub fn models() -> [Settings; 2] {
    let paper = Settings::for_model(Model::Paper).with(Parameter::Iterations, 30.0).unwrap();
    [Settings::default(), paper]
}

pub fn studio(noisy: &Clip) -> Clip {
    denoise(noisy, &Settings::default()).unwrap()
}

/// The ISNR in dB.
pub fn improvement(clean: &Clip, noisy: &Clip, settings: &Settings) -> f64 {
    isnr(clean, noisy, &denoise(noisy, settings).unwrap()).unwrap()
}

/// The RMS in dB.
pub fn level(clip: &Clip) -> f64 {
    20.0 * clip.rms().log10()
}

pub fn difference(a: &Clip, b: &Clip) -> Clip {
    mapped(a, |n, v| v - b.samples()[n])
}

/// How far the change from `reference` to `other` lies below `reference`, in dB.
pub fn likeness(reference: &Clip, other: &Clip) -> f64 {
    level(reference) - level(&difference(reference, other))
}

pub fn during(clip: &Clip, seconds: Range<f64>) -> Clip {
    let frame = |time: f64| (time * f64::from(clip.rate())) as usize;
    clip.excerpt(frame(seconds.start)..frame(seconds.end))
}

/// The power of one frequency in `samples`, under a Hann window.
pub fn power_at(samples: &[f32], rate: u32, hertz: f64) -> f64 {
    let (mut re, mut im) = (0.0, 0.0);
    for (n, &v) in samples.iter().enumerate() {
        let windowed = f64::from(v) * sine(0.5, n as f64 / samples.len() as f64).powi(2);
        let (sin, cos) = (TAU * hertz * n as f64 / f64::from(rate)).sin_cos();
        (re, im) = (re + windowed * cos, im + windowed * sin);
    }
    re * re + im * im
}

/// The mean power, and the mean over frequencies of the kurtosis `E|c|⁴ / (E|c|²)²`, between two
/// frequencies. Gaussian noise has a kurtosis of 2, and tones that come and go have far more.
pub fn texture(clip: &Clip, hertz: Range<u32>) -> (f64, f64) {
    let moments = |hertz: u32| {
        let frames = clip.samples().chunks_exact(512);
        let powers: Vec<f64> = frames.map(|f| power_at(f, clip.rate(), hertz.into())).collect();
        [1, 2].map(|k| powers.iter().map(|p| p.powi(k)).sum::<f64>() / powers.len() as f64)
    };
    let all: Vec<[f64; 2]> = hertz.step_by(60).map(moments).collect();
    let mean = |of: fn(&[f64; 2]) -> f64| all.iter().map(of).sum::<f64>() / all.len() as f64;
    (mean(|m| m[0]), mean(|m| m[1] / (m[0] * m[0])))
}
