//! Finds hum, buzz, whines and motors, and tells them from wanted tones.
//!
//! Steady [`lines`], those of the [`pauses`], [`coherent`] hum and drifting [`glides`] propose pitches.
//! Each gets the same [`fit`] that later subtracts it. If the fit's [`stats`] show a tone, a [`network`] says
//! whether that is noise.

mod candidate;
mod coherent;
mod examine;
mod families;
mod family;
mod features;
mod fit;
mod follow;
mod frames;
mod glides;
mod grid;
mod lines;
mod lobe;
mod mains;
mod network;
mod path;
mod pauses;
mod runs;
mod salience;
mod stats;
mod subtract;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tone;

use crate::audio::Clip;
use crate::audio::order::sort_by;
use candidate::{ALWAYS, Candidate, STILL};
use examine::{drifting, steady};
use family::Family;
use features::{Features, Surroundings};
use fit::Fit;
use frames::{FRAME_SECONDS, ToneFrames};
use glides::Glide;
pub(crate) use subtract::subtract;
pub use tone::{Kind, Tone};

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
    let (tones, features): (Vec<Tone>, Vec<Features>) = unjudged(excerpts).into_iter().unzip();
    let judged = tones.into_iter().zip(network::are_noise(&features));
    judged.map(|(tone, sure)| Tone { sure, ..tone }).collect()
}

/// What `scripts/training/tones.py` learns from: for each tone its features, the hertz of its strongest
/// harmonic, and its level.
pub fn tone_examples(excerpts: &[Clip]) -> Vec<Vec<f32>> {
    let row = |(tone, features): (Tone, Features)| {
        features.into_iter().chain([tone.strongest_hertz() as f32, tone.level as f32]).collect()
    };
    unjudged(excerpts).into_iter().map(row).collect()
}

/// The tones, strongest first and none of them sure, each with what the net is to see of it.
fn unjudged(excerpts: &[Clip]) -> Vec<(Tone, Features)> {
    let seconds: f64 = excerpts.iter().map(|e| e.frames() as f64 / f64::from(e.rate())).sum();
    if seconds < SHORTEST_SECONDS {
        return Vec::new();
    }
    let lines = lines::find(excerpts);
    let mut frames = ToneFrames::new(excerpts, FRAME_SECONDS);
    let pauses = pauses::find(&frames);
    let lines = lines::merge(lines, pauses::lines(&frames, &pauses));
    let paused = !pauses.is_empty();
    let surroundings = Surroundings { paused, lines: lines.len(), takes: excerpts.len() };
    let mut families = families::group(lines, seconds);
    for hum in coherent::find(&frames) {
        let is_same = |other: &&mut Family| other.mains && (other.hertz - hum.hertz).abs() < 1.0;
        match families.iter_mut().find(is_same) {
            Some(same) if (same.hertz - hum.hertz).abs() < SAME_HERTZ => same.proven = hum.proven,
            // The lines were those of notes.
            Some(mistaken) => *mistaken = hum,
            None => families.push(hum),
        }
    }

    // Each tone that holds is erased, so that the next is judged without it.
    let mut candidates: Vec<(Candidate, Features)> = Vec::new();
    let mut keep = |frames: &mut ToneFrames, (fit, candidate): (Fit, Candidate)| {
        // What the fit of a hum has left of it is no second hum.
        let is_rest = |(other, _): &(Candidate, Features)| {
            other.mains && (other.stats.hertz - candidate.stats.hertz).abs() < SAME_HERTZ
        };
        if candidate.holds(paused) && !candidates.iter().any(is_rest) {
            let features = features::of(&candidate, &fit, frames, surroundings);
            fit.erase(frames);
            candidates.push((candidate, features));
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

    let tone = |(it, features): (Candidate, Features)| (Tone::new(&it.stats, it.mains), features);
    let mut tones: Vec<_> = candidates.into_iter().map(tone).collect();
    sort_by(&mut tones, |(tone, _)| -tone.level);
    tones.truncate(MOST_TONES);
    tones
}
