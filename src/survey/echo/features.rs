//! What the echo net is told of each frame. None of it depends on the gain or the sample rate.

use crate::audio::Clip;
use crate::stft::{RealFft, window};
use crate::survey::speech::{Mono, pitch};
use crate::vector::{dot, norm_squared};

pub(crate) const FRAMES_A_SECOND: f64 = 50.0;
/// The signal is brought near this rate, in hertz, which holds every band.
const RATE: f64 = 10_000.0;
/// Long enough to part a voice's harmonics, and short enough to show how a word ends.
const WINDOW_SECONDS: f64 = 0.032;
/// In hertz. They lie within a telephone's band, so that every recording of a voice has them.
const EDGES: [f64; 9] = [120.0, 250.0, 420.0, 650.0, 950.0, 1400.0, 2000.0, 2800.0, 3700.0];
const BANDS: usize = EDGES.len() - 1;
/// A frame is compared with the one so many before it. In a room, the old pitch still sounds.
const LAG: usize = 3;
/// A band's level is not followed below this share of its mean power: −50 dB.
const DEEPEST: f32 = 1e-5;

/// For each band: its level, how like the earlier frame it is, and how flat it is.
pub(super) const FEATURES: usize = 3 * BANDS;

/// A row for each frame of a `signal` with an RMS of 1. Frame `i` is centred on `i` fiftieths of a second.
pub(super) fn of(signal: &[f32], rate: u32) -> Vec<f32> {
    let (low, rate) = pitch::decimated(signal, rate, RATE);
    let window = window::hann((WINDOW_SECONDS * rate) as usize);
    let size = window.len().next_power_of_two();
    let edges = EDGES.map(|hertz| ((hertz / rate * size as f64).round() as usize).min(size / 2));
    let frames = (low.len() as f64 / rate * FRAMES_A_SECOND) as usize + 1;

    let mut fft = RealFft::<f32>::new(size);
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0; size / 2 + 1]);
    let mut magnitudes = vec![vec![0.0; size / 2 + 1]; LAG + 1];
    let mut rows = Vec::with_capacity(frames * FEATURES);
    for frame in 0..frames {
        let start =
            ((frame as f64 / FRAMES_A_SECOND * rate) as usize).wrapping_sub(window.len() / 2);
        fft.frame().fill(0.0);
        for (n, (out, &weight)) in fft.frame().iter_mut().zip(&window).enumerate() {
            *out = weight as f32 * low.get(start.wrapping_add(n)).unwrap_or(&0.0);
        }
        fft.forward(&mut re, &mut im);
        magnitudes.rotate_right(1);
        for ((out, re), im) in magnitudes[0].iter_mut().zip(&re).zip(&im) {
            *out = (re * re + im * im).sqrt();
        }
        for band in edges.windows(2) {
            let [now, earlier] = [0, LAG].map(|age| &magnitudes[age][band[0]..band[1]]);
            let power = norm_squared(now) + 1e-12;
            let likeness = dot(now, earlier) / (power * (norm_squared(earlier) + 1e-12)).sqrt();
            let flatness =
                f64::from(now.iter().sum::<f32>()).powi(2) / (power * now.len().max(1) as f64);
            rows.extend([power, 4.0 * likeness - 3.0, 4.0 * flatness - 3.0].map(|v| v as f32));
        }
    }
    for band in 0..BANDS {
        let mean = rows[3 * band..].iter().step_by(FEATURES).sum::<f32>() / frames as f32;
        for power in rows[3 * band..].iter_mut().step_by(FEATURES) {
            *power = (*power / mean + DEEPEST).log10() + 1.0;
        }
    }
    rows
}

/// The echo net's features of a mono clip, for `scripts/training/echo.py`.
pub fn echo_features(clip: &Clip) -> Vec<f32> {
    Mono::mixed(clip, &[0]).map(|signal| of(&signal, clip.rate())).unwrap_or_default()
}
