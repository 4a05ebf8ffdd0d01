//! Finds hum, buzz, whines and motors, and tells them from wanted tones.
//!
//! Steady [`lines`], those of the [`pauses`], [`coherent`] hum and drifting [`glides`] propose pitches.
//! Each gets the same [`fit`] that later subtracts it, and a [`verdict`] on the fit's [`stats`].

mod coherent;
mod examine;
mod families;
mod family;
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
mod runs;
mod salience;
mod stats;
mod subtract;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tone;
mod verdict;

use crate::audio::Clip;
use crate::audio::order::sort_by;
use examine::{drifting, steady};
use family::Family;
use fit::Fit;
use frames::{FRAME_SECONDS, ToneFrames};
use glides::Glide;
pub(crate) use subtract::subtract;
pub use tone::{Kind, Tone};
use verdict::{ALWAYS, Candidate, STILL};

/// In less sound than this, nothing can be called steady.
const SHORTEST_SECONDS: f64 = 1.5;
/// A whole tone has this many times the power of a part of it, at least.
const MORE: f64 = 1.1;
/// Two pitches of one hum differ by less than this.
const SAME_HERTZ: f64 = 0.2;
/// The length of the list.
const MOST_TONES: usize = 8;

/// The tones in `excerpts` of one recording, strongest first.
pub(crate) fn find(excerpts: &[Clip]) -> Vec<Tone> {
    let seconds: f64 = excerpts.iter().map(|e| e.frames() as f64 / f64::from(e.rate())).sum();
    if seconds < SHORTEST_SECONDS {
        return Vec::new();
    }
    let lines = lines::find(excerpts);
    let mut frames = ToneFrames::new(excerpts, FRAME_SECONDS);
    let pauses = pauses::find(&frames);
    let mut families =
        families::group(lines::merge(lines, pauses::lines(&frames, &pauses)), seconds);
    for hum in coherent::find(&frames) {
        let is_same = |other: &&mut Family| other.mains && (other.hertz - hum.hertz).abs() < 1.0;
        match families.iter_mut().find(is_same) {
            Some(same) if (same.hertz - hum.hertz).abs() < SAME_HERTZ => same.proven = hum.proven,
            // The lines were those of notes.
            Some(mistaken) => *mistaken = hum,
            None => families.push(hum),
        }
    }
    let paused = !pauses.is_empty();

    // Each tone that holds is erased, so that the next is judged without it.
    let mut candidates: Vec<Candidate> = Vec::new();
    let mut keep = |frames: &mut ToneFrames, (fit, candidate): (Fit, Candidate)| {
        // What the fit of a hum has left of it is no second hum.
        let is_rest = |other: &Candidate| {
            other.mains && (other.stats.hertz - candidate.stats.hertz).abs() < SAME_HERTZ
        };
        if candidate.holds(paused) && !candidates.iter().any(is_rest) {
            fit.erase(frames);
            candidates.push(candidate);
        }
    };
    let mut wavering = Vec::new();
    for family in families {
        match steady(&frames, &family) {
            // It may be a part of a motor, which is better taken whole. So less is asked of it.
            Some((_, candidate))
                if !candidate.mains
                    && (candidate.stats.drift > STILL || candidate.stats.presence < ALWAYS) =>
            {
                wavering.extend(candidate.holds(true).then_some(family));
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
        let whole = drifting(&frames, Glide::around(&part.1.stats));
        let is_more = |(_, whole): &(Fit, Candidate)| {
            whole.holds(paused) && whole.stats.share > MORE * part.1.stats.share
        };
        keep(&mut frames, whole.filter(is_more).unwrap_or(part));
    }

    let tone = |candidate: &Candidate| {
        Tone::new(&candidate.stats, candidate.mains, candidate.is_sure(&candidates, paused))
    };
    let mut tones: Vec<Tone> = candidates.iter().map(tone).collect();
    sort_by(&mut tones, |tone| -tone.level);
    tones.truncate(MOST_TONES);
    tones
}
