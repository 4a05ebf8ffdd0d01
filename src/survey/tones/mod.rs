//! Finds hum, buzz, whines and motors, and tells them from wanted tones.
//!
//! Steady [`lines`], those of the [`pauses`] and drifting [`glides`] propose pitches. Each gets the
//! same [`fit`] that later subtracts it, and a [`verdict`] on the fit's [`portrait`].

mod families;
mod fit;
mod frames;
mod glides;
mod lines;
mod lobe;
mod path;
mod pauses;
mod portrait;
mod salience;
mod tone;
mod verdict;

use crate::audio::Clip;
use families::Family;
pub(crate) use fit::Fit;
pub(crate) use frames::Frames;
use glides::Glide;
pub(crate) use lobe::REACH;
use portrait::Portrait;
pub use tone::{Kind, Tone};
use verdict::{STILL, Suspect};

/// The least length of a frame: four periods of the mains, which parts its harmonics.
pub(crate) const FRAME_SECONDS: f64 = 0.08;
/// In less sound than this, nothing can be called steady.
const SHORTEST_SECONDS: f64 = 1.5;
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
            // It may be a part of a motor, which is better taken whole.
            Some((_, suspect))
                if !suspect.mains
                    && (suspect.portrait.drift > STILL || suspect.portrait.presence < 0.9) =>
            {
                wavering.extend(suspect.holds(paused).then_some(family));
            }
            found => found.into_iter().for_each(|found| keep(&mut frames, found)),
        }
    }
    for glide in glides::propose(&frames) {
        drifting(&frames, glide).into_iter().for_each(|found| keep(&mut frames, found));
    }
    for family in wavering {
        steady(&frames, &family).into_iter().for_each(|found| keep(&mut frames, found));
    }

    let tone =
        |suspect: &Suspect| Tone::new(&suspect.portrait, suspect.mains, suspect.is_sure(&suspects));
    let mut tones: Vec<Tone> = suspects.iter().map(tone).collect();
    tones.sort_by(|a, b| b.level.total_cmp(&a.level));
    tones.truncate(MOST_TONES);
    tones
}

fn steady(frames: &Frames, family: &Family) -> Option<(Fit, Suspect)> {
    let pitch = vec![family.hertz; frames.len()];
    let during = family.during().map(|share| (share * frames.len() as f64) as usize);
    let fit = |wavers| {
        Fit::of_unknown(frames, pitch.clone(), family.harmonics(), during[0]..during[1], wavers)
    };
    let (still, wavering) = (fit(false), fit(true));
    portray(
        if wavering.cost() + 0.2 < still.cost() { wavering } else { still },
        frames,
        family.mains,
    )
}

fn drifting(frames: &Frames, glide: Glide) -> Option<(Fit, Suspect)> {
    let pitch = glides::follow_unknown(frames, &glide);
    let harmonics = if glide.voters > 1 { 2 * glide.voters } else { 1 };
    let first =
        portray(Fit::of_unknown(frames, pitch, harmonics, 0..frames.len(), true), frames, false)?;
    // Once its harmonics are known, it is less easily lost among notes.
    let Portrait { presence, .. } = first.1.portrait;
    if !(0.4..0.95).contains(&presence) || first.1.portrait.clarity[0] < 1.0 {
        return Some(first);
    }
    portray(Tone::new(&first.1.portrait, false, false).fit(frames)?, frames, false)
}

fn portray(fit: Fit, frames: &Frames, mains: bool) -> Option<(Fit, Suspect)> {
    let mut portrait = Portrait::of(&fit, frames)?;
    portrait.simplify(!mains);
    Some((fit, Suspect { portrait, mains }))
}
