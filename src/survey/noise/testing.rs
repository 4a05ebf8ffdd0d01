//! Signals for the estimator's unit tests.

use super::spectrogram::Spectrogram;
use crate::audio::{Clip, Noise};

pub(super) const RATE: u32 = 16_000;

/// White noise of unit RMS.
pub(super) fn hiss(seconds: f32, seed: u32) -> Vec<f32> {
    let silence = clip(vec![0.0; (seconds * RATE as f32) as usize]);
    Noise::White.added_from(0, &silence, 1.0, seed).unwrap().into_samples()
}

/// Hiss times a function of the time in seconds.
pub(super) fn shaped_hiss(seconds: f32, gain: impl Fn(f32) -> f32) -> Vec<f32> {
    hiss(seconds, 1).iter().enumerate().map(|(n, v)| v * gain(n as f32 / RATE as f32)).collect()
}

pub(super) fn clip(samples: impl IntoIterator<Item = f32>) -> Clip {
    Clip::checked(samples.into_iter().collect(), 1, RATE).unwrap()
}

pub(super) fn spectrogram_of(samples: impl IntoIterator<Item = f32>) -> Spectrogram {
    let clip = clip(samples);
    Spectrogram::of_channel(&clip, 0)
}
