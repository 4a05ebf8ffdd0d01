//! The noise by channel, frequency and time.

use std::borrow::Cow;
use std::ops::Range;

use super::level::Level;
use crate::audio::Clip;
use crate::audio::order::sort_by;
use crate::audio::spectrum::Spectrum;
use crate::settings::{Error, NoiseProfile};

/// Changes in two channels that are closer than this are one.
const SAME_CHANGE_SECONDS: f64 = 0.7;

/// The noise of each channel of a clip.
pub(crate) struct Estimate {
    pub channels: Vec<ChannelNoise>,
    /// The frames of the clip that matter. The rest was only context.
    pub inner: Range<usize>,
    pub rate: u32,
    /// Whether its two `channels` are the clip's [mid and side](super::stereo), and not its own.
    pub is_mid_side: bool,
}

/// The noise of one channel.
#[derive(Clone)]
pub(crate) struct ChannelNoise {
    /// At least one, in order. The first starts at 0.
    pub regimes: Vec<Regime>,
    pub(super) gate: Level,
}

/// Noise whose spectrum keeps its shape while its level drifts.
#[derive(Clone)]
pub(crate) struct Regime {
    /// Its first sample.
    pub start: usize,
    pub spectrum: Spectrum,
    pub(super) drift: Level,
    /// The probability that removing it is a clear gain.
    pub(super) confidence: f32,
}

impl ChannelNoise {
    pub fn steady(spectrum: Spectrum) -> Self {
        let regime = Regime { start: 0, spectrum, drift: Level::default(), confidence: 1.0 };
        Self { regimes: vec![regime], gate: Level::default() }
    }

    /// The regime in the middle of a window over `samples`, and the factor on its power in that window.
    pub fn under(&self, samples: Range<usize>) -> (usize, f32) {
        let [early, middle, late] = [1, 2, 3].map(|k| samples.start + k * samples.len() / 4);
        let index = self.regimes.partition_point(|regime| regime.start <= middle) - 1;
        let gate = (self.gate.at(early) + 2.0 * self.gate.at(middle) + self.gate.at(late)) / 4.0;
        (index, gate * self.regimes[index].drift.at(middle))
    }

    /// Each regime, with the number of `samples` that it covers.
    fn overlaps(&self, samples: &Range<usize>) -> impl Iterator<Item = (&Regime, f64)> + Clone {
        let ends = self.regimes[1..].iter().map(|next| next.start).chain([usize::MAX]);
        let (first, last) = (samples.start, samples.end.max(samples.start + 1));
        self.regimes.iter().zip(ends).map(move |(regime, end)| {
            (regime, end.min(last).saturating_sub(regime.start.max(first)) as f64)
        })
    }

    /// The spectrum as a mean over `samples`, before any gate and drift.
    pub fn mean(&self, samples: &Range<usize>) -> Spectrum {
        Spectrum::mean(self.overlaps(samples).map(|(regime, weight)| (&regime.spectrum, weight)))
    }
}

impl Estimate {
    /// Of the clip's own channels.
    pub fn new(channels: Vec<ChannelNoise>, inner: Range<usize>, rate: u32) -> Self {
        Self { channels, inner, rate, is_mid_side: false }
    }

    /// `clip` in the channels that this describes.
    pub fn view_of<'a>(&self, clip: Cow<'a, Clip>) -> Cow<'a, Clip> {
        if self.is_mid_side { Cow::Owned(clip.mid_and_side()) } else { clip }
    }

    /// The spectrum of each of the clip's own channels, as a mean over time.
    pub fn spectra(&self) -> Vec<Spectrum> {
        let spectra: Vec<_> = self.channels.iter().map(|noise| noise.mean(&self.inner)).collect();
        if !self.is_mid_side {
            return spectra;
        }
        vec![Spectrum::mean(spectra.iter().map(|spectrum| (spectrum, 1.0))); 2]
    }

    /// The same as a profile.
    pub fn profile(&self) -> Result<NoiseProfile, Error> {
        let mut spectra = self.spectra();
        let mean = Spectrum::mean(spectra.iter().map(|spectrum| (spectrum, 1.0)));
        spectra.truncate(if spectra.len() > 1 { spectra.len() } else { 0 });
        NoiseProfile::new(mean, spectra)
    }

    /// The RMS over all channels.
    pub fn rms(&self) -> f64 {
        let power: f64 =
            self.spectra().iter().map(|spectrum| spectrum.rms(self.rate).powi(2)).sum();
        (power / self.channels.len() as f64).sqrt()
    }

    /// Whether removing the noise is more likely than not a clear gain.
    pub fn is_sure(&self) -> bool {
        Self::are_sure(std::slice::from_ref(self))
    }

    /// The same for several estimates together. Each regime counts by its energy.
    pub fn are_sure(estimates: &[Self]) -> bool {
        let mut balance = 0.0;
        for Self { channels, inner, rate, .. } in estimates {
            for (regime, overlap) in channels.iter().flat_map(|noise| noise.overlaps(inner)) {
                let energy = overlap * regime.spectrum.rms(*rate).powi(2);
                balance += energy * (f64::from(regime.confidence) - 0.5);
            }
        }
        balance >= 0.0
    }

    /// The frames at which the noise of any channel changes, counted from the first that matters.
    pub fn changes(&self) -> Vec<usize> {
        let pairs = self.channels.iter().flat_map(|noise| noise.regimes.windows(2));
        // In clean music, the rules may cut between two stretches in which the net then finds nothing.
        let noisy = pairs.filter(|pair| pair.iter().any(|it| it.spectrum.rms(self.rate) > 0.0));
        let mut starts: Vec<usize> = noisy.map(|pair| pair[1].start).collect();
        sort_by(&mut starts, |&start| start as f64);
        starts.dedup_by(|next, last| {
            ((*next - *last) as f64) < SAME_CHANGE_SECONDS * f64::from(self.rate)
        });
        starts
            .iter()
            .filter(|start| self.inner.contains(start))
            .map(|start| start - self.inner.start)
            .collect()
    }
}
