//! Finishing for a preview, which plays any part of the result under any goal without measuring it again.

use super::gate::amplitude;
use super::limiter::Curve;
use super::{Destination, Goal, Levels, Meter, Report};
use crate::audio::Clip;
use crate::settings::{Parameter, Settings};

pub(crate) struct Forecast {
    meter: Meter,
    /// Of the recording, before it was restored.
    original: Levels,
    curve: Curve,
    /// What makes the recording as loud as the result, when both are under the curve.
    trim: f32,
}

impl Forecast {
    /// It can even the voices later only if it listens `for_voices`.
    pub fn new(rate: u32, channels: usize, speakers: u32, for_voices: bool) -> Self {
        let loudness = Parameter::Loudness;
        let any = Settings::default().with(loudness, loudness.spec().min);
        let mut settings = any.expect("a range holds its ends");
        settings.level_voices = for_voices;
        Self {
            meter: Meter::new(&settings, Destination { speakers, ..Destination::MEMORY }),
            original: Levels::new(rate, channels, speakers),
            curve: Curve::constant(1.0),
            trim: 1.0,
        }
    }

    /// Takes the next piece of the result, and the same frames of the recording.
    pub fn measure(&mut self, result: &Clip, original: &Clip) {
        self.meter.measure(result);
        self.original.add(original);
    }

    /// Works out the gain, once all has been measured.
    pub fn plan(&mut self, settings: &Settings, destination: Destination) -> Report {
        self.meter.goal = Goal::new(settings, destination);
        let finisher = self.meter.finisher();
        let report = finisher.report();
        self.curve = finisher.curve;
        let result = self.meter.levels.as_ref().and_then(|levels| self.curve.loudness(levels));
        let both = result.zip(self.curve.loudness(&self.original));
        self.trim = both.map_or(1.0, |(result, original)| amplitude(result - original));
        report
    }

    /// Finishes a piece that begins at frame `first`.
    pub fn apply(&self, piece: Clip, first: u64, is_original: bool) -> Clip {
        self.curve.apply(piece, first, if is_original { self.trim } else { 1.0 })
    }
}
