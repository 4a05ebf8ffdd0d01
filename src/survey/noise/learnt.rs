//! Noise that is learnt from a sample of it.

use std::ops::Range;

use super::curve::{without_peaks, without_scatter};
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use super::trust::LINE_REACH;
use super::{ChannelNoise, Estimate, FEWEST_FRAMES, by_channel, spectrogram_of, window};
use crate::audio::Clip;
use crate::audio::spectrum::Spectrum;
use crate::settings::NoiseProfile;

/// The spectrum of a clip of noise alone, as a mean over its channels and then for each of several.
/// `None` if it is silent or too short.
pub(crate) fn from_sample(clip: &Clip) -> Option<(Spectrum, Vec<Spectrum>)> {
    let spectrum = |heard: Spectrogram| {
        heard.spectrum(&without_scatter(&heard.mean(|_| true), |_| heard.frames() as f32))
    };
    let sizes = (0..4).map(|halvings| window(clip.rate()) >> halvings);
    let all = sizes.map(|size| Spectrogram::new(clip, size)).find(|heard| heard.frames() > 0)?;
    let size = 2 * (all.bins - 1);
    let each = |channel| spectrum(Spectrogram::of_channel(clip, channel, size));
    let channels =
        if clip.channels() > 1 { by_channel(std::slice::from_ref(clip), each) } else { Vec::new() };
    Some((spectrum(all), channels))
}

impl Estimate {
    /// The noise of `profile`. If tones or an offset have been `subtracted` from `clip`, it is less the
    /// lines that are gone, since to take them out again would cut into the sound.
    pub fn learnt(
        profile: &NoiseProfile,
        clip: &Clip,
        inner: Range<usize>,
        subtracted: bool,
    ) -> Self {
        let channel = |channel: usize| {
            let spectrum = profile.of_channel(channel, clip.channels());
            let left = subtracted.then(|| lines_left(spectrum, &spectrogram_of(clip, channel)));
            ChannelNoise::steady(left.unwrap_or_else(|| spectrum.clone()))
        };
        Self { channels: (0..clip.channels()).map(channel).collect(), inner, rate: clip.rate() }
    }
}

/// `spectrum`, with no line higher than the floor of `heard`.
fn lines_left(spectrum: &Spectrum, heard: &Spectrogram) -> Spectrum {
    let mut power = heard.bins_of(spectrum);
    if heard.frames() < FEWEST_FRAMES {
        return heard.spectrum(&power);
    }
    let (broad, floor) = (without_peaks(&power, LINE_REACH), Floor::new(heard));
    for (bin, power) in power.iter_mut().enumerate() {
        *power = power.min(floor.level[bin].max(broad[bin]));
    }
    heard.spectrum(&power)
}
