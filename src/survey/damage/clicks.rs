//! Which bursts are clicks.

use std::borrow::Cow;
use std::ops::Range;

use super::{attacks, bursts, samples_in, short_dot};
use crate::audio::order::sort_by;
use crate::audio::samples::peak;
use crate::stft::window;

/// By how many decibels a burst stands out from both sides, for each [`Evidence`].
const PROMINENCE: [f64; 3] = [9.0, 17.0, 24.0];
/// A stop consonant or a stick takes longer than this many seconds. A burst that does so too must stand
/// out by so many decibels more to be clear or sure.
const BRIEF: (f64, f64) = (0.001_2, 12.0);
/// A burst this many decibels under the whole signal is too faint to be a click, and at the second too
/// faint to speak for crackle. A codec's frames and a speaker's lips leave such bursts.
const FAINT: [f64; 2] = [-60.0, -20.0];
/// A quantiser flickers by up to this many steps, and has at least that many up to the peak.
const FLICKER: f32 = 2.5;
const LEAST_STEPS: f32 = 16.0;
/// Clear clicks make crackle when there are this many, and this many a second.
const CRACKLE: (usize, f64) = (4, 0.5);
/// A record's pops, and the thuds of its deepest flaws, have little above half this many hertz. So they
/// stand out more at these rates.
const DULL_RATES: [u32; 2] = [11_025, 3_675];

/// One click.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Click {
    /// The burst itself.
    pub core: Range<usize>,
    /// Whether it stands out most among the low frequencies. Such a pop has been through filters, and
    /// rings on after its core.
    pub is_dull: bool,
    pub evidence: Evidence,
}

/// How much speaks for a click.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// It counts only where there is crackle.
    Likely,
    /// So does this, but many of them show that there is.
    Clear,
    /// It counts in a recording that has no others.
    Sure,
}

/// A click as one rate shows it. The numbers are its [burst's](bursts::Burst).
pub(super) struct Sighting {
    pub click: Click,
    prominence: f32,
    pub steps: [f32; 2],
    pub energy: f64,
    pub shape: Shape,
}

pub(super) enum Shape {
    /// Bright and brief.
    Tick,
    /// Bright, and too long for how little it stands out, as a shaker is.
    Rattle,
    /// Any other.
    Pop,
}

/// Whether so many clicks that are at least clear, in so many seconds, show crackle.
pub(super) fn is_crackle(clear: usize, seconds: f64) -> bool {
    clear >= CRACKLE.0 && clear as f64 >= CRACKLE.1 * seconds
}

/// Every click for which there is any evidence, in order.
pub(super) fn find(signal: &[f32], rate: u32, sensitivity: f64) -> Vec<Click> {
    let [factor, deep] = DULL_RATES.map(|dull| samples_in(1.0 / f64::from(dull), rate));
    let mut found = at_rate(signal, rate, 1, sensitivity);
    let narrow = if factor > 1 { decimated(signal, factor).into() } else { Cow::from(signal) };
    if factor > 1 {
        found.extend(at_rate(&narrow, rate, factor, sensitivity));
    }
    merge(&mut found);
    // A plosive or a step thuds too, so thuds count only among a record's pops.
    let is_pop = |Sighting { click, .. }: &&_| click.is_dull && click.evidence >= Evidence::Clear;
    let pops = found.iter().filter(is_pop).count();
    if deep > factor && is_crackle(pops, signal.len() as f64 / f64::from(rate)) {
        let mut thuds = at_rate(&decimated(signal, deep), rate, deep, sensitivity);
        thuds.iter_mut().for_each(|thud| thud.click.evidence = Evidence::Likely);
        found.extend(thuds);
        merge(&mut found);
    }
    attacks::spare(&mut found, &narrow, factor, ratio(sensitivity));
    let ripple = if found.is_empty() { 0.0 } else { last_bits(signal) };
    let clicks = found.into_iter().map(|sighting| sighting.click);
    clicks
        .filter(|click| {
            signal.get(click.core.clone()).is_none_or(|core| ripple == 0.0 || peak(core) > ripple)
        })
        .collect()
}

/// Sorts clicks. Of two sightings of one, the more prominent describes it.
fn merge(found: &mut Vec<Sighting>) {
    sort_by(found, |sighting| sighting.click.core.start as f64);
    found.dedup_by(|next, kept| {
        let is_same = next.click.core.start <= kept.click.core.end;
        if is_same {
            let both = kept.click.core.start..kept.click.core.end.max(next.click.core.end);
            let evidence = kept.click.evidence.max(next.click.evidence);
            if next.prominence > kept.prominence {
                std::mem::swap(next, kept);
            }
            kept.click.evidence = evidence;
            if kept.click.is_dull {
                kept.click.core = both;
            }
        }
        is_same
    });
}

/// How far the last bits reach, which in a pause flicker on their own. It is 0 if there are no such steps.
fn last_bits(signal: &[f32]) -> f32 {
    // Magnitudes sort as their bits do, and one less than 0 is the greatest of all.
    let least =
        signal.iter().fold(u32::MAX, |least, v| least.min(v.abs().to_bits().wrapping_sub(1)));
    let step = f32::from_bits(least.wrapping_add(1));
    if peak(signal) > LEAST_STEPS * step { FLICKER * step } else { 0.0 }
}

/// The clicks in a signal that keeps one sample in `factor`.
fn at_rate(signal: &[f32], rate: u32, factor: usize, sensitivity: f64) -> Vec<Sighting> {
    let [likely, clear, sure] = PROMINENCE.map(|level| ratio(level - sensitivity));
    let judge = |burst: bursts::Burst| {
        let core = burst.core.start * factor..burst.core.end * factor;
        let is_brief = core.len() <= samples_in(BRIEF.0, rate);
        let weight = burst.prominence / if is_brief { 1.0 } else { ratio(BRIEF.1) };
        let evidence = match weight {
            _ if burst.size < ratio(FAINT[0] - sensitivity) => return None,
            _ if burst.is_edge && weight < likely => return None,
            _ if burst.size < ratio(FAINT[1] - sensitivity) => Evidence::Likely,
            _ if burst.is_edge || burst.is_attack || !burst.is_alone || weight < clear => {
                Evidence::Likely
            }
            _ if weight < sure => Evidence::Clear,
            _ => Evidence::Sure,
        };
        let bursts::Burst { prominence, steps, energy, .. } = burst;
        let click = Click { core, is_dull: factor > 1, evidence };
        let shape = match factor {
            1 if is_brief => Shape::Tick,
            1 if weight < likely => Shape::Rattle,
            _ => Shape::Pop,
        };
        Some(Sighting { click, prominence, steps, energy, shape })
    };
    bursts::find(signal, rate / factor as u32, likely).into_iter().filter_map(judge).collect()
}

fn ratio(decibels: f64) -> f32 {
    10_f64.powf(decibels / 10.0) as f32
}

/// Each run of `factor` samples as one, after a low-pass filter.
fn decimated(signal: &[f32], factor: usize) -> Vec<f32> {
    let taps: Vec<f32> =
        window::hann(3 * factor).iter().map(|w| (w / (2 * factor) as f64) as f32).collect();
    let filter = |run: &[f32]| short_dot(run, &taps);
    std::iter::once(0.0).chain(signal.windows(taps.len()).step_by(factor).map(filter)).collect()
}
