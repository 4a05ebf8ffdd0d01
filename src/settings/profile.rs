use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Error;
use crate::audio::spectrum::{SILENT, Spectrum};

/// The spectrum of a noise, learnt from a stretch that holds nothing else. It is kept by frequency in
/// hertz, so it serves recordings at any rate.
///
/// With serde it is `{"version": 1, "spacing": 10.77, "levels": [-71.3, …]}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct NoiseProfile(Arc<Spectrum>);

impl NoiseProfile {
    /// Rounds `spectrum` as saving does, so that a saved profile acts exactly like the one in memory.
    pub(crate) fn new(spectrum: Spectrum) -> Result<Self, Error> {
        Self::try_from(Stored::from(Self(Arc::new(spectrum))))
    }

    /// The hertz between two [`levels`](Self::levels). The first is at 0 Hz.
    pub fn spacing(&self) -> f64 {
        self.0.spacing
    }

    /// The power in one hertz at each frequency, in dB, where a constant at full scale has 0 dB.
    pub fn levels(&self) -> Vec<f64> {
        self.0.levels()
    }

    pub(crate) fn spectrum(&self) -> &Spectrum {
        &self.0
    }
}

const VERSION: u32 = 1;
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
}

impl From<NoiseProfile> for Stored {
    fn from(profile: NoiseProfile) -> Self {
        let levels = profile.levels().iter().map(|level| (level * 100.0).round() / 100.0).collect();
        Self { version: VERSION, spacing: profile.spacing(), levels }
    }
}

impl TryFrom<Stored> for NoiseProfile {
    type Error = Error;

    fn try_from(Stored { version, spacing, levels }: Stored) -> Result<Self, Error> {
        let require = |ok: bool, fault| if ok { Ok(()) } else { Err(Error::Profile(fault)) };
        require(version == VERSION, "its version is not 1")?;
        require(SPACINGS.contains(&spacing), "its spacing is not from 1 to 1000 Hz")?;
        require(COUNTS.contains(&levels.len()), "it does not have from 2 to 65537 levels")?;
        let in_range = levels.iter().all(|level| level.abs() <= -SILENT);
        require(in_range, "a level is not from -1000 to 1000 dB")?;
        let density = levels.iter().map(|level| 10_f64.powf(level / 10.0)).collect();
        Ok(Self(Arc::new(Spectrum { spacing, density })))
    }
}
