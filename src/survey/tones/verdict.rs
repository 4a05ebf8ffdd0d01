//! Noise or music? A wanted drone is a steady tone too, so a tone is sure only on other evidence.

use super::mains::{MAINS, is_hum, is_mains};
use super::stats::{STRONG, ToneStats};

/// The highest note of a piano.
pub(super) const NOTES_HERTZ: f64 = 4200.0;
/// Few notes hold their level for the first of these, in seconds, and fewer still for the second.
const NOTE_SECONDS: f64 = 3.0;
pub(super) const LONG_NOTE_SECONDS: f64 = 10.0;
/// The swing in power of a level that holds: 2 dB.
const LEVEL: f32 = 1.6;
/// A pitch that strays by less than this share holds still.
pub(super) const STILL: f64 = 0.0015;
/// The clarity that a tone needs, with much other evidence and with little. Fits to music reach less.
const CLEAR: f32 = 6.0;
const VERY_CLEAR: f32 = 15.0;
/// The partials of a cymbal that is struck again and again stay below this clarity.
const ALONE: f32 = 25.0;
/// Hum needs less, since its pitch speaks for it.
const CLEAR_HUM: f32 = 3.0;
/// No bass line that was fitted as hum in 470 excerpts of game music is as clear as this.
const PLAIN_HUM: f32 = 40.0;
/// A tone 65 dB below the recording is not worth a switch.
const FAINTEST: f64 = 3e-7;
/// The shares of the recording's power that noise is taken to stay under: where there are no notes,
/// between the notes of the usual tuning, and on one.
const ABOVE_NOTES: f64 = 0.5;
const OUT_OF_TUNE: f64 = 0.1;
const IN_TUNE: f64 = 0.01;
/// The share from which a tone may be a drone with partials up to the second of these.
const DRONE: f64 = 0.05;
const PARTIALS_HERTZ: f64 = 10_000.0;
/// A tone that is on for this share of the time is always on.
pub(super) const ALWAYS: f64 = 0.9;
/// The pitch of a note strays by less than this share.
const VIBRATO: f64 = 0.009;
/// A pitch within this many semitones of a note is in tune.
const TUNING: f64 = 0.12;

/// A tone that has been fitted.
pub(super) struct Candidate {
    pub stats: ToneStats,
    /// Whether it was taken for the mains.
    pub mains: bool,
    /// Whether the mains' phase has shown that it is hum.
    pub proven: bool,
}

impl Candidate {
    /// Whether it is a tone at all, and no passing note or accident of the fit. `paused` says
    /// that the recording has pauses.
    pub fn holds(&self, paused: bool) -> bool {
        let ToneStats { hertz, drift, share, seconds, presence, swing, clarity, .. } = self.stats;
        let throughout = swing < LEVEL;
        let lasts = if self.mains {
            let tuned = is_mains(hertz) && (drift < STILL || presence > ALWAYS);
            let numbers = self.stats.numbers(STRONG);
            // A kick drum can ring at the mains for a second or two, but without harmonics.
            tuned
                && is_hum(&numbers, 0)
                && (seconds > NOTE_SECONDS || (throughout && numbers.len() > 1))
        } else {
            seconds
                > if throughout || hertz > NOTES_HERTZ { NOTE_SECONDS } else { LONG_NOTE_SECONDS }
        };
        let clear = match clarity {
            [_, best] if self.mains => best > CLEAR_HUM,
            [_, best] if paused && throughout => best > CLEAR,
            [worst, _] if seconds < LONG_NOTE_SECONDS => worst > VERY_CLEAR,
            // A note that keeps returning looks like a tone that is often hidden, but it wavers.
            [_, best] if throughout && !self.stats.wavers => best > VERY_CLEAR,
            [worst, best] if self.stats.numbers(STRONG).len() > 2 => {
                worst > 0.5 * CLEAR && best > VERY_CLEAR
            }
            [worst, _] => worst > CLEAR,
        };
        (self.proven || lasts) && clear && share > FAINTEST
    }

    /// Whether it is surely noise, among `all` tones of the recording.
    pub fn is_sure(&self, all: &[Self], paused: bool) -> bool {
        if self.mains {
            return self.is_sure_hum();
        }
        // Tones in the range of notes stand or fall together, as the parts of a chord do.
        let is_musical = |other: &&Self| {
            if other.mains { other.is_drone() } else { other.stats.hertz < NOTES_HERTZ }
        };
        let musical = all.iter().filter(is_musical).map(|other| &other.stats);
        let chord: f64 = musical.clone().map(|other| other.share).sum();
        let own = &self.stats;
        if own.hertz >= NOTES_HERTZ {
            // The partial of a cymbal has others close beside it, and is gone in a pause.
            let stands_alone = own.clarity[1] > ALONE || (paused && own.swing < LEVEL);
            stands_alone
                && own.share < ABOVE_NOTES
                && chord < if own.hertz < PARTIALS_HERTZ { DRONE } else { ABOVE_NOTES }
        } else if musical.filter(|other| other.share >= own.share).any(is_in_tune) {
            chord < IN_TUNE && (!is_in_tune(own) || (own.presence > ALWAYS && own.drift < STILL))
        } else {
            chord < OUT_OF_TUNE
        }
    }

    /// The drones of a bagpipe are near 120 Hz, but loud, and do not keep time with the mains.
    fn is_drone(&self) -> bool {
        let ToneStats { hertz, drift, share, .. } = self.stats;
        let exact = drift < STILL && MAINS.iter().any(|mains| (hertz / mains - 1.0).abs() < STILL);
        !exact && share > DRONE && self.stats.numbers(STRONG).iter().all(|k| k % 2 == 0)
    }

    /// A bass line can pass for hum, but then it swells, strays or is hard to make out.
    fn is_sure_hum(&self) -> bool {
        let ToneStats { share, drift, swing, clarity: [_, best], .. } = self.stats;
        let test_tone = self.stats.numbers(STRONG).len() == 1 && share > ABOVE_NOTES;
        let is_steady = swing < LEVEL && drift < STILL && best > CLEAR;
        (self.proven || is_steady || best > PLAIN_HUM) && !self.is_drone() && !test_tone
    }
}

fn is_in_tune(stats: &ToneStats) -> bool {
    let semitones = 12.0 * (stats.hertz / 440.0).log2();
    stats.drift < VIBRATO && (semitones - semitones.round()).abs() < TUNING
}
