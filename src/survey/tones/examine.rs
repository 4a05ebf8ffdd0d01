//! From a proposed pitch to a fitted suspect.

use std::ops::Range;

use super::families::Family;
use super::fit::Fit;
use super::follow;
use super::frames::Frames;
use super::glides::Glide;
use super::portrait::Portrait;
use super::tone::Tone;
use super::verdict::{STILL, Suspect};

/// The clarity below which a pitch cannot be followed with confidence.
const FAINT: f32 = 10.0;
/// What following the pitch has to gain, in nats a frame.
const WAVERING_COST: f32 = 0.2;
/// The shares of the time for which a first fit must find a faint tone, or a glide, to earn a second.
const MOSTLY: f64 = 0.8;
const PARTLY: Range<f64> = 0.4..0.95;

/// Fits a family of lines.
pub(super) fn steady(frames: &Frames, family: &Family) -> Option<(Fit, Suspect)> {
    let pitch = vec![family.hertz; frames.len()];
    let during = family.during().map(|share| (share * frames.len() as f64) as usize);
    let fit = |wavers| {
        Fit::of_unknown(frames, pitch.clone(), family.harmonics(), during[0]..during[1], wavers)
    };
    let wavering = portray(fit(true), frames, family.mains);
    // A faint tone is better served by a pitch that holds still, unless that fits clearly worse.
    let is_faint = |portrait: &Portrait| {
        portrait.clarity[0] < FAINT && (family.mains || portrait.presence > MOSTLY)
    };
    match wavering {
        Some((_, ref suspect)) if !is_faint(&suspect.portrait) => wavering,
        None if !family.mains => None,
        _ => {
            let still = fit(false);
            let better = wavering.filter(|(fit, suspect)| {
                let strays = suspect.mains && suspect.portrait.drift > STILL;
                !strays && fit.cost() + WAVERING_COST < still.cost()
            });
            better.or_else(|| portray(still, frames, family.mains))
        }
    }
}

/// Fits a glide.
pub(super) fn drifting(frames: &Frames, glide: Glide) -> Option<(Fit, Suspect)> {
    let pitch = follow::unknown(frames, &glide);
    let harmonics = if glide.voters > 1 { 2 * glide.voters } else { 1 };
    let first =
        portray(Fit::of_unknown(frames, pitch, harmonics, 0..frames.len(), true), frames, false)?;
    // Once its harmonics are known, it is less easily lost among notes.
    let Portrait { presence, clarity: [worst, _], .. } = first.1.portrait;
    if !PARTLY.contains(&presence) || worst < 1.0 {
        return Some(first);
    }
    portray(Tone::new(&first.1.portrait, false, false).fit(frames)?, frames, false)
}

fn portray(fit: Fit, frames: &Frames, mains: bool) -> Option<(Fit, Suspect)> {
    let mut portrait = Portrait::of(&fit, frames)?;
    portrait.simplify(!mains);
    Some((fit, Suspect { portrait, mains }))
}
