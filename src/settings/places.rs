//! The lists of [`Settings`] that name stretches to spare and boxes to erase.

use std::ops::Range;

use super::{Error, Settings};

/// A box on the spectrogram.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Area {
    pub seconds: Range<f64>,
    pub hertz: Range<f64>,
}

impl Settings {
    /// The longest box that [`erase`](Self::erase) may name, in seconds.
    pub const LONGEST_ERASURE: f64 = 2.0;

    /// The stretches to spare, in seconds.
    pub(crate) fn spared(&self) -> impl Iterator<Item = Range<f64>> {
        self.spare.as_chunks().0.iter().map(|&[start, end]| start..end)
    }

    /// The boxes to erase.
    pub(crate) fn erased(&self) -> impl Iterator<Item = Area> {
        let area =
            |&[start, end, low, high]: &[f64; 4]| Area { seconds: start..end, hertz: low..high };
        self.erase.as_chunks().0.iter().map(area)
    }

    /// Refuses a [`spare`](Self::spare) or an [`erase`](Self::erase) that does not name whole stretches or
    /// boxes. Every way to denoise does so too.
    pub fn check_places(&self) -> Result<(), Error> {
        let rises = |Range::<f64> { start, end }| 0.0 <= start && start < end && end.is_finite();
        let fits = |Area { seconds, hertz }| {
            // Two times that were typed this far apart may differ by a rounding error more.
            let is_short = seconds.end - seconds.start <= Self::LONGEST_ERASURE * (1.0 + 1e-6);
            is_short && rises(seconds) && rises(hertz)
        };
        if !self.spare.len().is_multiple_of(2) || !self.spared().all(rises) {
            Err(Error::Spare)
        } else if !self.erase.len().is_multiple_of(4) || !self.erased().all(fits) {
            Err(Error::Erase)
        } else {
            Ok(())
        }
    }
}
