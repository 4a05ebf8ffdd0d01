//! Noise that is measured on a sample of it.

use std::ops::Range;

use super::curve::{without_peaks, without_scatter};
use super::estimate::{ChannelNoise, Estimate};
use super::estimator::FEWEST_FRAMES;
use super::quiet::QuietMoments;
use super::spectrogram::{Spectrogram, by_channel, window_for};
use crate::audio::Clip;
use crate::audio::order::quantile;
use crate::audio::spectrum::Spectrum;
use crate::settings::NoiseProfile;

/// A line spans no more than this many bins to each side.
const LINE_REACH: usize = 4;
/// What is left of a line is read in this share of the frames, the quietest, which other sound spares.
const QUIET_SHARE: f32 = 0.15;

/// The spectrum of a clip of noise alone, as a mean over its channels and then for each of several.
/// `None` if it is silent or too short.
pub(crate) fn from_sample(clip: &Clip) -> Option<(Spectrum, Vec<Spectrum>)> {
    let spectrum =
        |all: Spectrogram| all.spectrum(&without_scatter(&all.mean(), all.frames() as f32));
    let of = |samples, channels, size| Spectrogram::new(samples, channels, clip.rate(), size);
    let sizes = (0..4).map(|halvings| window_for(clip.rate()) >> halvings);
    let all = (sizes.map(|size| of(clip.samples(), clip.channels(), size)))
        .find(|all| all.frames() > 0)?;
    let size = 2 * (all.bins - 1);
    let each = |channel| spectrum(of(clip.channel(channel), 1, size));
    let channels =
        if clip.channels() > 1 { by_channel(std::slice::from_ref(clip), each) } else { Vec::new() };
    Some((spectrum(all), channels))
}

impl Estimate {
    /// The noise of `profile`. If tones or an offset have been `subtracted` from `clip`, it is less the
    /// lines that are gone, since to take them out again would cut into the sound. Above the profile's
    /// last frequency, the noise is estimated [blindly](Self::blind).
    pub fn from_profile(
        profile: &NoiseProfile,
        clip: &Clip,
        inner: Range<usize>,
        subtracted: bool,
        quiet: &QuietMoments,
    ) -> Self {
        let of_channel = |channel| profile.of_channel(channel, clip.channels());
        let top = (of_channel(0).density.len() as f64 - 0.5) * of_channel(0).spacing;
        let blind = (top < f64::from(clip.rate()) / 2.0)
            .then(|| Self::blind(clip, inner.clone(), quiet).spectra());
        let channel = |channel: usize| {
            let spectrum = of_channel(channel);
            if !subtracted && blind.is_none() {
                return ChannelNoise::steady(spectrum.clone());
            }
            let spectrogram = Spectrogram::of_channel(clip, channel);
            let mut power = spectrogram.bins_of(spectrum);
            if subtracted && spectrogram.frames() >= FEWEST_FRAMES {
                lower_lines(&mut power, &spectrogram);
            }
            if let Some(blind) = &blind {
                let first = spectrogram.bin(top as f32);
                power[first..].copy_from_slice(&spectrogram.bins_of(&blind[channel])[first..]);
            }
            ChannelNoise::steady(spectrogram.spectrum(&power))
        };
        Self::new((0..clip.channels()).map(channel).collect(), inner, clip.rate())
    }
}

/// Lowers each line in `power` to what `spectrogram` still holds of it.
fn lower_lines(power: &mut [f32], spectrogram: &Spectrogram) {
    let broad = without_peaks(power, LINE_REACH);
    for (bin, (power, broad)) in power.iter_mut().zip(broad).enumerate() {
        if *power > broad {
            let mut powers: Vec<f32> = spectrogram.rows().map(|row| row[bin]).collect();
            // The power of Gaussian noise is exponentially distributed.
            let mean = quantile(&mut powers, QUIET_SHARE) / -(-QUIET_SHARE).ln_1p();
            *power = power.min(mean.max(broad));
        }
    }
}
