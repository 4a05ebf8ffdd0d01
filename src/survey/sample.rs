//! A noise sample: its profile, and whether it seems to be noise alone.

use crate::audio::Clip;
use crate::audio::order::sort_by;
use crate::settings::{Error, NoiseProfile};

impl NoiseProfile {
    /// Measures each channel of `noise`, passing over any digital silence. A second is plenty. Under a tenth of a
    /// second blurs hum lines, and under a fiftieth is refused.
    ///
    /// Given a whole recording, this is its mean spectrum, over which that of the noise can be drawn.
    pub fn learn(noise: &Clip) -> Result<Self, Error> {
        let (mean, channels) = super::noise::from_sample(noise).ok_or(Error::NoiseSample)?;
        Self::new(mean, channels)
    }
}

/// What to tell someone whose sample is not [steady](is_steady).
pub const UNSTEADY: &str = "the noise sample comes and goes, so it may hold a voice or a note, which \
                            would be removed too: choose a stretch of noise alone";

/// How many frames of a noise sample the page and the command line read: 30 s, past which a profile
/// gains nothing, or fewer where those would not fit in the memory of a segment.
pub fn longest_sample(rate: u32, channels: usize) -> u64 {
    (30 * u64::from(rate)).min((1 << 22) / channels as u64)
}

/// Whether at least a third of the power in a voice's band is there nearly all the time. It is measured
/// in twentieths of a second, which part syllables.
pub fn is_steady(sample: &Clip) -> bool {
    let rate = sample.rate() as usize;
    let step = rate / 20;
    let power_at = |start: usize| -> f64 {
        let parts = (0..sample.channels()).map(|c| &sample.channel(c)[start..][..step]);
        parts.map(|part| voice_power(part, rate)).sum()
    };
    let all = (0..sample.frames() / step).map(|index| power_at(index * step));
    let mut powers: Vec<f64> = all.filter(|&power| power > 0.0).collect();
    sort_by(&mut powers, |&power| power);
    let total: f64 = powers.iter().sum();
    powers.get(powers.len() / 5).is_none_or(|quiet| 3.0 * quiet * powers.len() as f64 >= total)
}

/// The differences between sums over half a millisecond pass about 350 to 1200 Hz, and so neither
/// rumble nor most hiss.
pub(super) fn voice_power(signal: &[f32], rate: usize) -> f64 {
    let sum = |part: &[f32]| part.iter().copied().map(f64::from).sum();
    let sums: Vec<f64> = signal.chunks_exact(rate.div_ceil(2000)).map(sum).collect();
    sums.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::Noise;

    #[test]
    fn noise_is_steady_until_a_faint_voice_comes_and_goes_in_it() {
        for rate in [8000, 48_000] {
            let syllables = |level: f32| {
                let at = |t: f32| if t % 0.4 < 0.2 { level * (4000.0 * t).sin() } else { 0.0 };
                let samples = (0..2 * rate).map(|n| at(n as f32 / rate as f32));
                Clip::new(samples.collect(), 1, rate).unwrap()
            };
            for &noise in Noise::ALL {
                assert!(is_steady(&noise.added_to(&syllables(0.0), 0.1, 1).unwrap()));
                assert!(!is_steady(&noise.added_to(&syllables(0.2), 0.1, 1).unwrap()));
            }
            assert!(is_steady(&syllables(0.0)));
        }
    }
}
