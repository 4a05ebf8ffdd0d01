//! Finishing: all that needs the whole result. Today that is the headroom for restored peaks.
//!
//! A [`Meter`] measures the joined result, piece by piece, and says of each piece whether it may be written
//! at once. It then becomes the [`Finisher`], which adjusts the pieces that were held back. The command
//! line, the page and the libraries differ only in where they keep those pieces meanwhile.

use crate::audio::Clip;
use crate::settings::Settings;

/// The largest peak that 16 bits can hold, with room for dither.
const INTEGER_CEILING: f32 = 1.0 - 2.0 / 32_768.0;
/// −1 dB. A lossy codec moves peaks, and this is the room that EBU R 128 leaves for that.
const LOSSY_CEILING: f32 = 0.891;

/// How a result's samples will be stored.
#[derive(Debug, Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Storage {
    /// As floating point, which keeps peaks beyond full scale.
    Float,
    /// As integers.
    Integer,
    /// By a lossy codec.
    Lossy,
}

/// Where a result goes.
#[derive(Debug, Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Destination {
    /// How its samples will be stored.
    pub storage: Storage,
    /// Whether every peak must fit, even without repair. Otherwise the encoder clips a stray sample.
    pub never_clip: bool,
}

/// What is to become of a piece that has been measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Route {
    /// It is final.
    Write,
    /// It must be kept for the [`Finisher`], and so must every later piece.
    Hold,
}

/// The first pass, which measures the whole result.
#[derive(Debug)]
pub struct Meter {
    /// The level to which a peak beyond full scale is brought down, unless it may stay.
    ceiling: Option<f32>,
    peak: f32,
    route: Route,
    has_written: bool,
}

impl Meter {
    /// A meter that holds everything back if the finisher might change it.
    pub fn new(settings: &Settings, destination: Destination) -> Self {
        let ceiling = match destination.storage {
            Storage::Float => None,
            Storage::Integer => Some(INTEGER_CEILING),
            Storage::Lossy => Some(LOSSY_CEILING),
        };
        let ceiling = ceiling.filter(|_| settings.repair || destination.never_clip);
        let route = if ceiling.is_some() { Route::Hold } else { Route::Write };
        Self { ceiling, peak: 0.0, route, has_written: false }
    }

    /// For a caller who would rather begin again, now and then, than always store the whole result. It holds
    /// nothing back until it sees the need, so ask [`must_restart`](Self::must_restart) after each piece.
    #[must_use]
    pub(crate) fn optimistic(self) -> Self {
        Self { route: Route::Write, ..self }
    }

    /// Takes the next piece of the result.
    pub fn measure(&mut self, piece: &Clip) -> Route {
        if self.ceiling.is_some() {
            self.peak = self.peak.max(piece.peak());
        }
        if self.gain().is_some() {
            self.route = Route::Hold;
        }
        self.has_written |= self.route == Route::Write;
        self.route
    }

    /// Whether pieces have been written that the finisher would have changed.
    pub(crate) fn must_restart(&self) -> bool {
        self.has_written && self.route == Route::Hold
    }

    /// The second pass, once the last piece has been measured.
    pub fn finisher(&self) -> Finisher {
        Finisher { gain: self.gain() }
    }

    fn gain(&self) -> Option<f32> {
        self.ceiling.filter(|_| self.peak > 1.0).map(|ceiling| ceiling / self.peak)
    }
}

/// The second pass, which applies what the first has measured.
#[derive(Debug)]
pub struct Finisher {
    gain: Option<f32>,
}

impl Finisher {
    /// Takes the pieces that were held back, in order, and returns what is to be written next. Callers do
    /// not count on getting as many frames as they gave, so a step that looks ahead may lag.
    pub fn apply(&mut self, piece: Clip) -> Clip {
        let Some(gain) = self.gain else { return piece };
        piece.with_samples(piece.samples().iter().map(|v| v * gain).collect())
    }

    /// By how many decibels the result is turned down so that its peaks fit, if at all.
    pub fn turned_down(&self) -> Option<f32> {
        self.gain.map(|gain| -20.0 * gain.log10())
    }
}

/// Both passes over a result that stays in memory.
pub(super) fn in_memory(result: Clip, settings: &Settings) -> Clip {
    let mut meter =
        Meter::new(settings, Destination { storage: Storage::Float, never_clip: false });
    meter.measure(&result);
    meter.finisher().apply(result)
}

#[cfg(test)]
mod tests {
    use super::Route::{Hold, Write};
    use super::Storage::{Float, Integer, Lossy};
    use super::*;

    fn meter(storage: Storage, repair: bool, never_clip: bool) -> Meter {
        let mut settings = Settings::default();
        settings.repair = repair;
        Meter::new(&settings, Destination { storage, never_clip })
    }

    fn piece(peak: f32) -> Clip {
        Clip::new(vec![0.25, -peak], 2, 8000).unwrap()
    }

    #[test]
    fn the_whole_result_is_turned_down_by_what_its_highest_peak_needs() {
        for (mut meter, ceiling) in
            [(meter(Integer, true, false), INTEGER_CEILING), (meter(Lossy, false, true), 0.891)]
        {
            assert_eq!([0.5, 2.0, 1.5].map(|peak| meter.measure(&piece(peak))), [Hold; 3]);
            assert!(!meter.must_restart());
            let mut finisher = meter.finisher();
            assert_eq!(finisher.apply(piece(0.5)).samples(), [ceiling / 8.0, -ceiling / 4.0]);
            assert_eq!(finisher.apply(piece(2.0)).peak(), ceiling);
            let decibels = finisher.turned_down().unwrap();
            assert!((10.0_f32.powf(-decibels / 20.0) - ceiling / 2.0).abs() < 1e-6);
        }
    }

    #[test]
    fn a_result_that_fits_or_need_not_is_left_exactly_as_it_is() {
        for (mut meter, peak, route) in [
            (meter(Lossy, true, true), 1.0, Hold),
            (meter(Float, true, true), 3.0, Write),
            (meter(Integer, false, false), 3.0, Write),
        ] {
            assert_eq!(meter.measure(&piece(peak)), route);
            let mut finisher = meter.finisher();
            assert_eq!((finisher.apply(piece(peak)), finisher.turned_down()), (piece(peak), None));
        }
    }

    #[test]
    fn an_optimistic_meter_restarts_only_if_something_too_loud_has_been_written() {
        let run = |peaks: [f32; 2]| {
            let mut meter = meter(Integer, true, false).optimistic();
            (peaks.map(|peak| meter.measure(&piece(peak))), meter.must_restart())
        };
        assert_eq!(run([0.5, 1.0]), ([Write, Write], false));
        assert_eq!(run([2.0, 0.5]), ([Hold, Hold], false));
        assert_eq!(run([0.5, 2.0]), ([Write, Hold], true));
    }
}
