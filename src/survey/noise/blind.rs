//! The noise of a recording that comes with no sample of it.
//!
//! Rules find how it runs in time: a [`gate`], its [`changes`] and its [`drift`]. Between two changes,
//! a [`NoiseEstimator`] finds its spectrum.

use std::borrow::Cow;
use std::ops::Range;

use super::estimate::{ChannelNoise, Estimate, Regime};
use super::estimator::{Evidence, FEWEST_FRAMES, NoiseEstimator, SteadyNoise};
use super::level::Level;
use super::network::NoiseNet;
use super::quiet::{Quiet, QuietMoments};
use super::spectrogram::{Spectrogram, by_channel};
use super::{changes, drift, gate, wide_bands};
use crate::audio::Clip;

/// A noise that is heard for this long in a segment is estimated without the context, which saves time.
const AMPLE_SECONDS: f32 = 8.0;

impl Estimate {
    /// Finds the noise under whatever else the frames `inner` of `clip` hold. Where in doubt, it finds
    /// less. `quiet` is from anywhere in the recording.
    pub fn blind(clip: &Clip, inner: Range<usize>, quiet: &QuietMoments) -> Self {
        let is_mid_side = quiet.is_mid_side && clip.channels() == 2;
        let blank = Self { channels: Vec::new(), inner, rate: clip.rate(), is_mid_side };
        let clip = blank.view_of(Cow::Borrowed(clip));
        let channels = by_channel(std::slice::from_ref(&clip), |channel| {
            let quiet = quiet.channels.get(channel).and_then(Option::as_ref);
            channel_noise(&NoiseNet, &clip, channel, &blank.inner, quiet)
        });
        Self { channels, ..blank }
    }
}

/// Asks `estimator` about each regime that has enough frames, from the last to the first.
pub(super) fn channel_noise(
    estimator: &dyn NoiseEstimator,
    clip: &Clip,
    channel: usize,
    inner: &Range<usize>,
    quiet: Option<&Quiet>,
) -> ChannelNoise {
    let mut spectrogram = Spectrogram::of_channel(clip, channel);
    let silence = spectrogram.spectrum(&vec![0.0; spectrogram.bins]);
    if spectrogram.frames() < FEWEST_FRAMES {
        return ChannelNoise::steady(silence);
    }
    let mut bands = wide_bands::split(&spectrogram);
    let gate = gate::take_out(&mut spectrogram, &bands);
    if gate.is_some() {
        bands = wide_bands::split(&spectrogram);
    }
    let gate = gate.unwrap_or_default();
    let spans = changes::regimes(&bands, spectrogram.frames(), spectrogram.frame_seconds());

    let mut regimes = Vec::new();
    for frames in spans.iter().rev() {
        let centres = &spectrogram.centres;
        let before = frames.start.checked_sub(1).map(|frame| centres[frame]);
        let start = before.map_or(0, |before| before.midpoint(centres[frames.start]));
        let mut part = spectrogram.split_off(frames.start);
        let is_inner: Vec<bool> = part.centres.iter().map(|at| inner.contains(at)).collect();
        if is_inner.iter().filter(|&&is| is).count() as f32 * part.frame_seconds() > AMPLE_SECONDS {
            part.retain(|frame| is_inner[frame]);
        }
        let is_enough = |part: &Spectrogram| part.frames() >= FEWEST_FRAMES;
        let drift = if is_enough(&part) { drift::take_out(&mut part) } else { Level::default() };
        let mut regime = Regime { start, spectrum: silence.clone(), drift, confidence: 1.0 };
        if is_enough(&part) {
            let gain = |&at: &usize| gate.at(at) * regime.drift.at(at);
            let SteadyNoise { power, confidence } = estimator.estimate(&Evidence {
                spectrogram: &part,
                gains: &part.centres.iter().map(gain).collect::<Vec<_>>(),
                signal: clip.channel(channel),
                is_part: spans.len() > 1,
                quiet,
            });
            regime = Regime { spectrum: part.spectrum(&power), confidence, ..regime };
        }
        regimes.push(regime);
    }
    regimes.reverse();
    ChannelNoise { regimes, gate }
}
