//! Finds hum, buzz, whines and motors, and tells them from wanted tones.
//!
//! Steady [`lines`], those of the [`pauses`] and drifting [`glides`] propose pitches. Each gets the
//! same [`fit`] that later subtracts it, and a [`verdict`] on the fit's [`portrait`].

mod examine;
mod families;
mod fit;
mod follow;
mod frames;
mod glides;
mod grid;
mod lines;
mod lobe;
mod mains;
mod path;
mod pauses;
mod portrait;
mod runs;
mod salience;
mod tone;
mod verdict;

use crate::audio::Clip;
use crate::audio::order::sort_by;
use examine::{drifting, steady};
pub(crate) use fit::Fit;
pub(crate) use frames::Frames;
use glides::Glide;
pub(crate) use lobe::REACH;
pub use tone::{Kind, Tone};
use verdict::{ALWAYS, STILL, Suspect};

/// The least length of a frame: four periods of the mains, which parts its harmonics.
pub(crate) const FRAME_SECONDS: f64 = 0.08;
/// In less sound than this, nothing can be called steady.
const SHORTEST_SECONDS: f64 = 1.5;
/// A whole tone has this many times the power of a part of it, at least.
const MORE: f64 = 1.1;
/// The length of the list.
const MOST_TONES: usize = 8;

/// The tones in `excerpts` of one recording, strongest first.
pub(crate) fn find(excerpts: &[Clip]) -> Vec<Tone> {
    let seconds: f64 = excerpts.iter().map(|e| e.frames() as f64 / f64::from(e.rate())).sum();
    if seconds < SHORTEST_SECONDS {
        return Vec::new();
    }
    let lines = lines::find(excerpts);
    let mut frames = Frames::new(excerpts, FRAME_SECONDS);
    let pauses = pauses::find(&frames);
    let families = families::group(lines::merge(lines, pauses::lines(&frames, &pauses)), seconds);
    let paused = !pauses.is_empty();

    // Each tone that holds is erased, so that the next is judged without it.
    let mut suspects = Vec::new();
    let mut keep = |frames: &mut Frames, (fit, suspect): (Fit, Suspect)| {
        if suspect.holds(paused) {
            fit.erase(frames);
            suspects.push(suspect);
        }
    };
    let mut wavering = Vec::new();
    for family in families {
        match steady(&frames, &family) {
            // It may be a part of a motor, which is better taken whole. So less is asked of it.
            Some((_, suspect))
                if !suspect.mains
                    && (suspect.portrait.drift > STILL || suspect.portrait.presence < ALWAYS) =>
            {
                wavering.extend(suspect.holds(true).then_some(family));
            }
            found => found.into_iter().for_each(|found| keep(&mut frames, found)),
        }
    }
    for glide in glides::propose(&frames) {
        drifting(&frames, glide).into_iter().for_each(|found| keep(&mut frames, found));
    }
    for family in wavering {
        let Some(part) = steady(&frames, &family).filter(|found| found.1.holds(true)) else {
            continue;
        };
        let whole = drifting(&frames, Glide::around(&part.1.portrait));
        let is_more = |(_, whole): &(Fit, Suspect)| {
            whole.holds(paused) && whole.portrait.share > MORE * part.1.portrait.share
        };
        keep(&mut frames, whole.filter(is_more).unwrap_or(part));
    }

    let tone = |suspect: &Suspect| {
        Tone::new(&suspect.portrait, suspect.mains, suspect.is_sure(&suspects, paused))
    };
    let mut tones: Vec<Tone> = suspects.iter().map(tone).collect();
    sort_by(&mut tones, |tone| -tone.level);
    tones.truncate(MOST_TONES);
    tones
}
