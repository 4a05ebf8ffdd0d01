//! Whether a fit has found a tone at all. The [tone net](super::network) then says whether that is noise.

use super::mains::{is_hum, is_mains};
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
/// Hum needs less, since its pitch speaks for it.
const CLEAR_HUM: f32 = 3.0;
/// A tone 65 dB below the recording is not worth a switch.
const FAINTEST: f64 = 3e-7;
/// A tone that is on for this share of the time is always on.
pub(super) const ALWAYS: f64 = 0.9;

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
}
