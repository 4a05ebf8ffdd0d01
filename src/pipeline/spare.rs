//! Keeps all stages off the stretches that the user has spared.
//!
//! They are solved like the rest, since they are context for it, and then replaced by the recording. So
//! sparing a stretch takes no step.

use std::f64::consts::FRAC_PI_2;

use super::view::View;
use crate::audio::Clip;
use crate::settings::Settings;

/// The result fades to the recording for so many seconds outside a stretch, so that no click is heard.
const FADE: f64 = 0.03;

/// `output` with the recording in its spared stretches. It begins at the inner frame `from`.
pub(super) fn spare(output: Clip, recording: &View, from: usize, settings: &Settings) -> Clip {
    let (rate, frames) = (f64::from(output.rate()), output.frames());
    let (offset, fade) = (recording.inner.start + from, FADE * rate);
    let first = (recording.first + offset as u64) as f64;
    // For each frame, the share of the recording in it.
    let mut shares = Vec::new();
    for stretch in settings.spared() {
        let [start, end] = [stretch.start, stretch.end].map(|time| (time * rate).round() - first);
        for n in (start - fade) as usize..frames.min((end + fade) as usize) {
            let outside = (start - n as f64).max(n as f64 + 1.0 - end).clamp(0.0, fade);
            shares.resize(frames, 0.0);
            shares[n] = (FRAC_PI_2 * outside / fade).cos().powi(2).max(shares[n]);
        }
    }
    if shares.is_empty() {
        return output;
    }
    let mut samples = output.into_samples();
    for (channel, signal) in samples.chunks_mut(frames).enumerate() {
        let recorded = &recording.clip.channel(channel)[offset..];
        for ((v, &recorded), &share) in signal.iter_mut().zip(recorded).zip(&shares) {
            *v = (share * f64::from(recorded) + (1.0 - share) * f64::from(*v)) as f32;
        }
    }
    recording.clip.with_samples(samples)
}
