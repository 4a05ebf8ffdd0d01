//! Finishing: all that needs the whole result. That is even voices, the loudness, and room for peaks.
//!
//! A [`Meter`] measures the joined result, piece by piece, and says of each piece whether it may be written
//! at once. From what it has measured it makes a [`Finisher`], which is a gain for every moment, and adjusts
//! the pieces that were held back. The command line, the page and the libraries differ only in where they
//! keep those pieces meanwhile.

mod finisher;
#[cfg(feature = "web")]
mod forecast;
mod gate;
mod levels;
mod limiter;
mod speech;
#[cfg(test)]
mod tests;
mod true_peak;
mod voices;
mod weighting;

use std::ops::Range;

use finisher::Aim;
pub use finisher::{Finisher, Report};
#[cfg(feature = "web")]
pub(crate) use forecast::Forecast;
pub use levels::Levels;
use voices::{BLOCKS_A_FRAME, Heard};

use crate::audio::Clip;
use crate::settings::{Parameter, Settings};

/// The largest peak that 16 bits can hold, with room for dither.
const INTEGER_CEILING: f32 = 1.0 - 2.0 / 32_768.0;
/// −1 dB. A lossy codec moves peaks, and this is the room that EBU R 128 leaves for that.
const LOSSY_CEILING: f32 = 0.891;
/// With a loudness, no true peak of the file may pass this many dB.
const TRUE_PEAK: f64 = -1.0;
/// The dB that are left under it, since meters differ in how they interpolate.
const METER_ROOM: f64 = 0.3;
/// The dB that are left besides for a lossy codec, until it has shown what it needs.
const CODEC_ROOM: f64 = 0.7;
/// A lossy file is written again if it misses the target by more LU than this, at most so many times.
/// Each time leaves this many dB more for its peaks.
const MOST_MISS: f64 = 0.3;
const MOST_RETRIES: u8 = 4;
const RETRY_ROOM: f64 = 0.25;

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
    /// WAV's mask of the speakers that its channels are for, or 0 for the usual ones.
    pub speakers: u32,
}

impl Destination {
    /// A clip that is returned to a library's caller.
    pub(super) const MEMORY: Self =
        Self { storage: Storage::Float, never_clip: false, speakers: 0 };
}

/// What is to become of a piece that has been measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Route {
    /// It is final.
    Write,
    /// It must be kept for the [`Finisher`], and so must every later piece.
    Hold,
}

/// What the finisher is to do.
#[derive(Debug)]
struct Goal {
    /// The level to which a peak beyond full scale is brought down, unless it may stay.
    ceiling: Option<f32>,
    /// The loudness of the file, in LUFS.
    target: Option<f64>,
    /// What the samples need for that.
    aim: Option<Aim>,
    evens_voices: bool,
    /// The stretches in which no voice is evened, in seconds.
    spared: Vec<Range<f64>>,
    is_lossy: bool,
}

impl Goal {
    fn new(settings: &Settings, destination: Destination) -> Self {
        let (target, evens_voices) = (settings.get(Parameter::Loudness), settings.level_voices);
        let is_lossy = destination.storage == Storage::Lossy;
        let must_fit = settings.repair || destination.never_clip || target.is_some();
        let ceiling = if is_lossy { LOSSY_CEILING } else { INTEGER_CEILING };
        let ceiling = (must_fit && destination.storage != Storage::Float).then_some(ceiling);
        let room = METER_ROOM + if is_lossy { CODEC_ROOM } else { 0.0 };
        let aim = target.map(|loudness| Aim { loudness, ceiling: TRUE_PEAK - room });
        Self { ceiling, target, aim, evens_voices, spared: settings.spared().collect(), is_lossy }
    }

    fn needs_loudness(&self) -> bool {
        self.target.is_some() || self.evens_voices
    }
}

/// The first pass, which measures the whole result.
pub struct Meter {
    goal: Goal,
    speakers: u32,
    /// From the first piece on, if the goal has a use for them.
    levels: Option<Levels>,
    heard: Vec<Heard>,
    /// Of the samples.
    peak: f32,
    route: Route,
    has_written: bool,
    retries: u8,
}

impl Meter {
    /// A meter that holds everything back if the finisher might change it.
    pub fn new(settings: &Settings, destination: Destination) -> Self {
        let goal = Goal::new(settings, destination);
        let may_change = goal.ceiling.is_some() || goal.needs_loudness();
        Self {
            goal,
            speakers: destination.speakers,
            levels: None,
            heard: Vec::new(),
            peak: 0.0,
            route: if may_change { Route::Hold } else { Route::Write },
            has_written: false,
            retries: 0,
        }
    }

    /// For a caller who would rather begin again, now and then, than always store the whole result. It holds
    /// nothing back until it sees the need, so ask [`must_restart`](Self::must_restart) after each piece.
    #[must_use]
    pub(crate) fn optimistic(self) -> Self {
        Self { route: Route::Write, ..self }
    }

    /// Takes the next piece of the result.
    pub fn measure(&mut self, piece: &Clip) -> Route {
        let needs_loudness = self.goal.needs_loudness();
        if needs_loudness || self.goal.ceiling.is_some() {
            let levels = self.levels.get_or_insert_with(|| match needs_loudness {
                true => Levels::new(piece.rate(), piece.channels(), self.speakers),
                false => Levels::of_peaks(piece.rate()),
            });
            if self.goal.evens_voices {
                speech::listen(&mut self.heard, piece, levels.frames, levels.block);
            }
            levels.add(piece);
            self.peak = self.peak.max(piece.peak());
        }
        if needs_loudness || self.ceiling().is_some() {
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
        let nothing = Levels::of_peaks(*Clip::RATES.start());
        let levels = self.levels.as_ref().unwrap_or(&nothing);
        let a_second = f64::from(levels.rate) / (levels.block * BLOCKS_A_FRAME) as f64;
        let in_frames =
            |it: &Range<f64>| (it.start * a_second) as usize..(it.end * a_second).ceil() as usize;
        let spared: Vec<_> = self.goal.spared.iter().map(in_frames).collect();
        let even = || voices::even(&levels.powers, &self.heard, &spared);
        let evening = self.goal.evens_voices.then(even);
        let voices = evening.as_ref().map(|evening| evening.as_ref().map(|it| it.range));
        let mut finisher =
            Finisher::new(levels, self.peak, evening.flatten(), self.goal.aim, self.ceiling());
        (finisher.target, finisher.voices) = (self.goal.target, voices);
        finisher
    }

    /// Whether the file that `finisher` makes must be decoded, and shown to [`must_redo`](Self::must_redo).
    /// An encoder changes the loudness and the peaks, and most of all if it mixes the channels down.
    pub fn needs_proof(&self, finisher: &Finisher) -> bool {
        self.goal.is_lossy && finisher.reached.is_some()
    }

    /// Takes the levels of the `saved` file, which `finisher` then reports. If they are off, it makes up for
    /// that in the next finisher, and the file must be written again.
    pub fn must_redo(&mut self, finisher: &mut Finisher, saved: &Levels) -> bool {
        let (Some(target), Some(aim), Some([given, given_peak]), Some(loudness), Some(peak)) = (
            self.goal.target,
            self.goal.aim,
            finisher.reached,
            saved.loudness(),
            saved.true_peak(),
        ) else {
            return false;
        };
        finisher.reached = Some([loudness, peak]);
        let miss = target + given - loudness - aim.loudness;
        let highest = TRUE_PEAK - METER_ROOM;
        if (miss.abs() <= MOST_MISS && peak <= highest) || self.retries == MOST_RETRIES {
            return false;
        }
        self.retries += 1;
        let safe = given_peak + highest - peak - RETRY_ROOM * f64::from(self.retries);
        let ceiling = safe.min(aim.ceiling + miss.max(0.0));
        self.goal.aim = Some(Aim { loudness: aim.loudness + miss, ceiling });
        true
    }

    /// What the peaks must be brought down to, if they must.
    fn ceiling(&self) -> Option<f32> {
        self.goal.ceiling.filter(|_| self.peak > 1.0)
    }
}
