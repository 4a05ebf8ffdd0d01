//! The noise by channel, frequency and time.

use std::ops::Range;

use super::level::Level;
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
}

/// The noise of one channel.
#[derive(Clone)]
pub(crate) struct ChannelNoise {
    /// At least one, in order. The first starts at 0.
    pub stretches: Vec<Stretch>,
    pub(super) gate: Level,
}

/// Noise whose spectrum keeps its shape while its level drifts.
#[derive(Clone)]
pub(crate) struct Stretch {
    /// Its first sample.
    pub start: usize,
    pub spectrum: Spectrum,
    pub(super) drift: Level,
}

impl ChannelNoise {
    pub fn steady(spectrum: Spectrum) -> Self {
        let stretch = Stretch { start: 0, spectrum, drift: Level::default() };
        Self { stretches: vec![stretch], gate: Level::default() }
    }

    /// The stretch in the middle of a window over `samples`, and the factor on its power in that window.
    pub fn under(&self, samples: Range<usize>) -> (usize, f32) {
        let [early, middle, late] = [1, 2, 3].map(|k| samples.start + k * samples.len() / 4);
        let index = self.stretches.partition_point(|stretch| stretch.start <= middle) - 1;
        let gate = (self.gate.at(early) + 2.0 * self.gate.at(middle) + self.gate.at(late)) / 4.0;
        (index, gate * self.stretches[index].drift.at(middle))
    }

    /// The spectrum as a mean over `samples`, before any gate and drift.
    pub fn mean(&self, samples: &Range<usize>) -> Spectrum {
        let ends = self.stretches[1..].iter().map(|next| next.start).chain([usize::MAX]);
        let overlap = |(stretch, end): (&Stretch, usize)| {
            end.min(samples.end.max(samples.start + 1))
                .saturating_sub(stretch.start.max(samples.start)) as f64
        };
        let weights = self.stretches.iter().zip(ends).map(overlap);
        Spectrum::mean(self.stretches.iter().map(|stretch| &stretch.spectrum).zip(weights))
    }
}

impl Estimate {
    /// Each channel's spectrum as a mean over time.
    pub fn spectra(&self) -> Vec<Spectrum> {
        self.channels.iter().map(|noise| noise.mean(&self.inner)).collect()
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

    /// The frames at which the noise of any channel changes, counted from the first that matters.
    pub fn changes(&self) -> Vec<usize> {
        let later = self.channels.iter().flat_map(|noise| &noise.stretches[1..]);
        let mut starts: Vec<usize> = later.map(|stretch| stretch.start).collect();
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
