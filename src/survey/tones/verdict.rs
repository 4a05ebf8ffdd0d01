//! Noise or music? A wanted drone is a steady tone too, so a tone is sure only on other evidence.

use super::families::{is_hum, is_mains};
use super::portrait::Portrait;

/// The highest note of a piano.
pub(super) const NOTES_HERTZ: f64 = 4200.0;
/// Few notes hold their level for the first of these, in seconds, and fewer still for the second.
const NOTE_SECONDS: f64 = 3.0;
pub(super) const LONG_NOTE_SECONDS: f64 = 10.0;
/// The swing in power of a level that holds: 2 dB.
const LEVEL: f32 = 1.6;
/// A pitch that strays by less than this share holds still.
pub(super) const STILL: f64 = 0.0015;
/// The clarity that a tone needs at its best. Fits to dense music reach less.
const CLEAR: f32 = 6.0;
/// What it needs at its worst, if it is no longer than a long note and has met no pause.
const VERY_CLEAR: f32 = 15.0;
/// Hum needs less, since its pitch speaks for it.
const CLEAR_HUM: f32 = 1.5;
/// A tone 65 dB below the recording is not worth a switch.
const FAINTEST: f64 = 3e-7;
/// The shares of the recording's power that noise is taken to stay under: where there are no notes,
/// between the notes of the usual tuning, and on one.
const ABOVE_NOTES: f64 = 0.5;
const OUT_OF_TUNE: f64 = 0.1;
const IN_TUNE: f64 = 0.01;
/// A pitch within this many semitones of a note is in tune.
const TUNING: f64 = 0.12;

/// A tone that has been fitted.
pub(super) struct Suspect {
    pub portrait: Portrait,
    /// Whether it was taken for the mains.
    pub mains: bool,
}

impl Suspect {
    /// Whether it is a tone at all, and no passing note or accident of the fit. `paused` says
    /// that the recording has pauses.
    pub fn holds(&self, paused: bool) -> bool {
        let Portrait { hertz, drift, share, seconds, presence, swing, clarity, .. } = self.portrait;
        let throughout = swing < LEVEL;
        let lasts = if self.mains {
            let tuned = is_mains(hertz) && (drift < STILL || presence > 0.9);
            tuned
                && is_hum(&self.portrait.numbers(0.01), 0)
                && (throughout || seconds > NOTE_SECONDS)
        } else {
            seconds
                > if throughout || hertz > NOTES_HERTZ { NOTE_SECONDS } else { LONG_NOTE_SECONDS }
        };
        let clear = match clarity {
            [_, best] if self.mains => best > CLEAR_HUM,
            [_, best] if paused || seconds > LONG_NOTE_SECONDS => best > CLEAR,
            [worst, _] => worst > VERY_CLEAR,
        };
        lasts && clear && share > FAINTEST
    }

    /// Whether it is surely noise, among `all` tones of the recording.
    pub fn is_sure(&self, all: &[Self]) -> bool {
        if self.mains {
            return self.is_sure_hum();
        }
        // Tones in the range of notes stand or fall together, as the parts of a chord do.
        let is_musical = |other: &&Self| {
            if other.mains { other.is_drone() } else { other.portrait.hertz < NOTES_HERTZ }
        };
        let musical = all.iter().filter(is_musical).map(|other| &other.portrait);
        let chord: f64 = musical.clone().map(|other| other.share).sum();
        let own = &self.portrait;
        if own.hertz >= NOTES_HERTZ {
            own.share < ABOVE_NOTES && chord < ABOVE_NOTES
        } else if musical.filter(|other| other.share >= own.share).any(is_in_tune) {
            chord < IN_TUNE && (own.presence > 0.9 || !is_in_tune(own))
        } else {
            chord < OUT_OF_TUNE
        }
    }

    /// The drones of a bagpipe are near 120 Hz, but loud, and do not keep time with the mains.
    fn is_drone(&self) -> bool {
        let Portrait { hertz, drift, share, .. } = self.portrait;
        let exact =
            drift < STILL && [50.0, 60.0].iter().any(|mains| (hertz / mains - 1.0).abs() < STILL);
        !exact && share > OUT_OF_TUNE && self.portrait.numbers(0.01).iter().all(|k| k % 2 == 0)
    }

    fn is_sure_hum(&self) -> bool {
        let (numbers, share) = (self.portrait.numbers(0.01), self.portrait.share);
        let test_tone = numbers.len() == 1 && share > ABOVE_NOTES;
        // The ear is 25 dB less keen at the fundamental than at a voice.
        let inaudible = numbers == [1] && share < IN_TUNE;
        !(self.is_drone() || test_tone || inaudible)
    }
}

fn is_in_tune(portrait: &Portrait) -> bool {
    let semitones = 12.0 * (portrait.hertz / 440.0).log2();
    portrait.drift < 6.0 * STILL && (semitones - semitones.round()).abs() < TUNING
}
