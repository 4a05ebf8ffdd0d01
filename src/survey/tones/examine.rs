//! From a proposed pitch to a fitted candidate.

use std::ops::Range;

use super::candidate::{Candidate, STILL};
use super::family::Family;
use super::fit::Fit;
use super::follow;
use super::frames::ToneFrames;
use super::glides::Glide;
use super::stats::ToneStats;
use super::tone::Tone;

/// The clarity below which a pitch cannot be followed with confidence.
const FAINT: f32 = 10.0;
/// What following the pitch has to gain, in nats a frame.
const WAVERING_COST: f32 = 0.2;
/// The shares of the time for which a first fit must find a faint tone, or a glide, to earn a second.
const MOSTLY: f64 = 0.8;
const PARTLY: Range<f64> = 0.4..0.95;

/// Fits a family of lines.
pub(super) fn steady(frames: &ToneFrames, family: &Family) -> Option<(Fit, Candidate)> {
    let (fit, candidate) = best_fit(frames, family)?;
    Some((fit, Candidate { proven: family.proven.is_some(), ..candidate }))
}

fn best_fit(frames: &ToneFrames, family: &Family) -> Option<(Fit, Candidate)> {
    let pitch = vec![family.hertz; frames.len()];
    let during = family.during().map(|share| (share * frames.len() as f64) as usize);
    let fit = |wavers| {
        Fit::of_unknown(frames, pitch.clone(), family.harmonics(), during[0]..during[1], wavers)
    };
    let wavering = measured(fit(true), frames, family.mains);
    // A faint tone is better served by a pitch that holds still, unless that fits clearly worse.
    let is_faint =
        |stats: &ToneStats| stats.clarity[0] < FAINT && (family.mains || stats.presence > MOSTLY);
    match wavering {
        Some((_, ref candidate)) if !is_faint(&candidate.stats) => wavering,
        None if !family.mains => None,
        _ => {
            let still = fit(false);
            let better = wavering.filter(|(fit, candidate)| {
                let strays = candidate.mains && candidate.stats.drift > STILL;
                !strays && fit.cost() + WAVERING_COST < still.cost()
            });
            better.or_else(|| measured(still, frames, family.mains))
        }
    }
}

/// Fits a glide.
pub(super) fn drifting(frames: &ToneFrames, glide: Glide) -> Option<(Fit, Candidate)> {
    let pitch = follow::unknown(frames, &glide);
    let harmonics = if glide.voters > 1 { 2 * glide.voters } else { 1 };
    let first =
        measured(Fit::of_unknown(frames, pitch, harmonics, 0..frames.len(), true), frames, false)?;
    // Once its harmonics are known, it is less easily lost among notes.
    let ToneStats { presence, clarity: [worst, _], .. } = first.1.stats;
    if !PARTLY.contains(&presence) || worst < 1.0 {
        return Some(first);
    }
    measured(Tone::new(&first.1.stats, false).fit(frames)?, frames, false)
}

fn measured(fit: Fit, frames: &ToneFrames, mains: bool) -> Option<(Fit, Candidate)> {
    let mut stats = ToneStats::of(&fit, frames)?;
    stats.simplify(!mains);
    Some((fit, Candidate { stats, mains, proven: false }))
}
