//! Holds the image of a source that is panned to one side.
//!
//! The fainter channel has the lower SNR, so gains of its own would turn it down further. But the better
//! channel has the same sound, and predicts it. Only the rest of the fainter one is then denoised.

use std::sync::Arc;

use super::pilot::{self, Pilot};
use super::scaled_noise::ScaledNoise;
use crate::audio::silence;
use crate::survey::noise::Estimate;
use crate::vector::{self, dot, norm_squared};

/// One channel predicts another if it explains this share of its sound, and has this many times its SNR.
const EXPLAINED: f64 = 0.9;
const BETTER: f64 = 1.5;
/// Sound under this share of the noise's power cannot be measured well enough to say so.
const LEAST_SNR: f64 = 0.03;
/// The noise may be overrated by this share of its power. To predict more is to predict noise.
const SLACK: f64 = 0.4;

pub(super) fn subtract_predictable(u: &mut Arc<[f32]>, noise: &ScaledNoise) {
    let estimate = &noise.estimate;
    let len = estimate.inner.len();
    // Mid and side already part a source from the noise beside it.
    if noise.groups.len() == 1 || len == 0 || estimate.is_mid_side {
        return;
    }
    let u = Arc::make_mut(u);
    let noise_energy = |channel: usize| {
        len as f64
            * (noise.gain * estimate.channels[channel].mean(&estimate.inner).rms(estimate.rate))
                .powi(2)
    };
    let sound: Vec<f64> = u
        .chunks(len)
        .enumerate()
        .map(|(c, signal)| norm_squared(signal) - noise_energy(c))
        .collect();
    let snr: Vec<f64> =
        sound.iter().enumerate().map(|(c, sound)| sound / (noise_energy(c) + 1e-20)).collect();
    let best = (0..snr.len()).max_by(|&a, &b| snr[a].total_cmp(&snr[b])).unwrap_or(0);
    let original = u[best * len..][..len].to_vec();

    let mut cleaned = None;
    let apart = noise.groups.iter().filter(|group| !group.contains(&best)).flatten();
    for &channel in apart.filter(|&&c| snr[best] > LEAST_SNR.max(BETTER * snr[c])) {
        let signal = &mut u[channel * len..][..len];
        // The noise estimate is too rough to measure faint sound by, where a correlation is not.
        let predicted = dot(signal, &original).powi(2) / sound[best];
        let least = (EXPLAINED * sound[channel]).max(LEAST_SNR * noise_energy(channel));
        let most = sound[channel].max(0.0) / EXPLAINED + SLACK * noise_energy(channel);
        if !(least..most).contains(&predicted) {
            continue;
        }
        let cleaned: &Vec<f32> = cleaned.get_or_insert_with(|| {
            let channels = vec![estimate.channels[best].clone()];
            let estimate = Arc::new(Estimate::new(channels, estimate.inner.clone(), estimate.rate));
            let alone = ScaledNoise { estimate, gain: noise.gain, groups: vec![vec![0]] };
            Pilot::new(&original, &alone, 1.0, pilot::THRESHOLD as f32).signal
        });
        let gain = (dot(signal, cleaned) / norm_squared(cleaned).max(f64::MIN_POSITIVE)) as f32;
        let silences = silence::find(signal, len);
        vector::blend(signal, cleaned, |v, known| v - gain * known);
        silences.into_iter().for_each(|run| signal[run].fill(0.0));
    }
}
