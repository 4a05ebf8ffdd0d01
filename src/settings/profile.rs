use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Error;
use crate::audio::spectrum::{SILENT, Spectrum};

/// The spectrum of a noise, learnt from a stretch that holds nothing else. It is kept by frequency in
/// hertz, so it serves recordings at any rate.
///
/// With serde it is `{"version": 1, "spacing": 10.77, "levels": [-71.3, …]}`. One of several channels
/// has version 2, and adds `"channels"`: the levels of each.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct NoiseProfile {
    mean: Arc<Spectrum>,
    /// Empty if it is not known by channel.
    channels: Arc<[Spectrum]>,
}

impl NoiseProfile {
    /// Rounds the spectra as saving does, so that a saved profile acts exactly like the one in memory.
    pub(crate) fn new(mean: Spectrum, channels: Vec<Spectrum>) -> Result<Self, Error> {
        Self::try_from(Stored::from(Self { mean: mean.into(), channels: channels.into() }))
    }

    /// The hertz between two [`levels`](Self::levels). The first is at 0 Hz.
    pub fn spacing(&self) -> f64 {
        self.mean.spacing
    }

    /// The power in one hertz at each frequency, in dB, where a constant at full scale has 0 dB. It is
    /// a mean over the channels.
    pub fn levels(&self) -> Vec<f64> {
        self.mean.levels()
    }

    pub(crate) fn spectrum(&self) -> &Spectrum {
        &self.mean
    }

    /// The noise in one of a recording's `count` channels: the mean, if it was learnt from another number.
    pub(crate) fn of_channel(&self, channel: usize, count: usize) -> &Spectrum {
        if self.channels.len() == count { &self.channels[channel] } else { &self.mean }
    }
}

const VERSIONS: RangeInclusive<u32> = 1..=2;
const SPACINGS: RangeInclusive<f64> = 1.0..=1000.0;
const COUNTS: RangeInclusive<usize> = 2..=65_537;

/// The saved form. Missing fields are let through, so that another version is refused as such.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a noise profile")]
struct Stored {
    version: u32,
    #[serde(default)]
    spacing: f64,
    #[serde(default)]
    levels: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    channels: Vec<Vec<f64>>,
}

impl From<NoiseProfile> for Stored {
    fn from(NoiseProfile { mean, channels }: NoiseProfile) -> Self {
        let rounded = |spectrum: &Spectrum| -> Vec<f64> {
            spectrum.levels().iter().map(|level| (level * 100.0).round() / 100.0).collect()
        };
        Self {
            version: if channels.is_empty() { 1 } else { 2 },
            spacing: mean.spacing,
            levels: rounded(&mean),
            channels: channels.iter().map(rounded).collect(),
        }
    }
}

impl TryFrom<Stored> for NoiseProfile {
    type Error = Error;

    fn try_from(Stored { version, spacing, levels, channels }: Stored) -> Result<Self, Error> {
        let require = |ok: bool, fault| if ok { Ok(()) } else { Err(Error::Profile(fault)) };
        require(VERSIONS.contains(&version), "its version is not 1 or 2")?;
        require(SPACINGS.contains(&spacing), "its spacing is not from 1 to 1000 Hz")?;
        require(COUNTS.contains(&levels.len()), "it does not have from 2 to 65537 levels")?;
        let spectrum = |own: &Vec<f64>| {
            require(own.len() == levels.len(), "a channel has another number of levels")?;
            let in_range = own.iter().all(|level| level.abs() <= -SILENT);
            require(in_range, "a level is not from -1000 to 1000 dB")?;
            Ok(Spectrum {
                spacing,
                density: own.iter().map(|level| 10_f64.powf(level / 10.0)).collect(),
            })
        };
        let channels = channels.iter().map(spectrum).collect::<Result<_, Error>>()?;
        Ok(Self { mean: spectrum(&levels)?.into(), channels })
    }
}
