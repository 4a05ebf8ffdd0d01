//! Which bursts are clicks.

use std::borrow::Cow;

use super::candidate::{Candidate, Click, Evidence, Shape};
use super::{attacks, bursts, samples_in, short_dot};
use crate::audio::order::sort_by;
use crate::audio::samples::peak;
use crate::stft::window;

/// By how many decibels a burst stands out from both sides, for each [`Evidence`].
const PROMINENCE: [f64; 3] = [9.0, 17.0, 24.0];
/// A stop consonant or a drumstick lasts longer than this.
const BRIEF_SECONDS: f64 = 0.001_2;
/// A burst that does so too must stand out by this much more to be clear or sure.
const LONG_PENALTY_DB: f64 = 12.0;
/// A burst this far under the whole signal is too faint to be a click.
const INAUDIBLE_DB: f64 = -60.0;
/// One this far under it is no evidence of crackle. A codec's frames and a speaker's lips leave such bursts.
const FAINT_DB: f64 = -20.0;
/// In a pause, quantisation noise reaches this many steps of the quantiser.
const FLICKER: f32 = 2.5;
/// A signal is taken to be quantised only if its peak is this many steps high.
const LEAST_STEPS: f32 = 16.0;
/// A recording crackles if it has this many clear clicks in all, and this many a second.
const CRACKLE_COUNT: usize = 4;
const CRACKLE_RATE: f64 = 0.5;
/// A record's pops, and the thuds of its deepest flaws, are low in pitch. So they are also looked for at these
/// sample rates, where they stand out more.
const POP_RATE: u32 = 11_025;
const THUD_RATE: u32 = 3_675;

/// Whether so many clicks that are at least clear, in so many seconds, show crackle.
pub(super) fn is_crackle(clear: usize, seconds: f64) -> bool {
    clear >= CRACKLE_COUNT && clear as f64 >= CRACKLE_RATE * seconds
}

/// Every click for which there is any evidence, in order.
pub(super) fn find(signal: &[f32], rate: u32, sensitivity: f64) -> Vec<Click> {
    let [factor, deep] = [POP_RATE, THUD_RATE].map(|dull| samples_in(1.0 / f64::from(dull), rate));
    let mut found = at_rate(signal, rate, 1, sensitivity);
    let narrow = if factor > 1 { decimated(signal, factor).into() } else { Cow::from(signal) };
    if factor > 1 {
        found.extend(at_rate(&narrow, rate, factor, sensitivity));
    }
    merge(&mut found);
    // A plosive or a step thuds too, so thuds count only among a record's pops.
    let is_pop = |Candidate { click, .. }: &&_| click.is_dull && click.evidence >= Evidence::Clear;
    let pops = found.iter().filter(is_pop).count();
    if deep > factor && is_crackle(pops, signal.len() as f64 / f64::from(rate)) {
        let mut thuds = at_rate(&decimated(signal, deep), rate, deep, sensitivity);
        thuds.iter_mut().for_each(|thud| thud.click.evidence = Evidence::Likely);
        found.extend(thuds);
        merge(&mut found);
    }
    attacks::exclude(&mut found, &narrow, factor, ratio(sensitivity));
    let ripple = if found.is_empty() { 0.0 } else { quantisation_noise(signal) };
    let clicks = found.into_iter().map(|candidate| candidate.click);
    clicks
        .filter(|click| {
            signal.get(click.core.clone()).is_none_or(|core| ripple == 0.0 || peak(core) > ripple)
        })
        .collect()
}

/// Sorts clicks. Two candidates that overlap become one, which the more prominent describes.
fn merge(found: &mut Vec<Candidate>) {
    sort_by(found, |candidate| candidate.click.core.start as f64);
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

/// The peak of the quantisation noise, which in a pause looks like clicks. It is 0 for unquantised sound.
pub(super) fn quantisation_noise(signal: &[f32]) -> f32 {
    // The least magnitude above 0. Magnitudes sort as their bits do, and subtracting 1 wraps 0 to the top.
    let least =
        signal.iter().fold(u32::MAX, |least, v| least.min(v.abs().to_bits().wrapping_sub(1)));
    let step = f32::from_bits(least.wrapping_add(1));
    if peak(signal) > LEAST_STEPS * step { FLICKER * step } else { 0.0 }
}

/// The clicks in a signal that keeps one sample in `factor`.
fn at_rate(signal: &[f32], rate: u32, factor: usize, sensitivity: f64) -> Vec<Candidate> {
    let [likely, clear, sure] = PROMINENCE.map(|level| ratio(level - sensitivity));
    let judge = |burst: bursts::Burst| {
        let core = burst.core.start * factor..burst.core.end * factor;
        let is_brief = core.len() <= samples_in(BRIEF_SECONDS, rate);
        let weight = burst.prominence / if is_brief { 1.0 } else { ratio(LONG_PENALTY_DB) };
        let evidence = match weight {
            _ if burst.size < ratio(INAUDIBLE_DB - sensitivity) => return None,
            _ if burst.is_edge && weight < likely => return None,
            _ if burst.size < ratio(FAINT_DB - sensitivity) => Evidence::Likely,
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
        Some(Candidate { click, prominence, steps, energy, shape })
    };
    bursts::find(signal, rate / factor as u32, likely).into_iter().filter_map(judge).collect()
}

fn ratio(decibels: f64) -> f32 {
    10_f64.powf(decibels / 10.0) as f32
}

/// Each run of `factor` samples as one, after a low-pass filter.
pub(super) fn decimated(signal: &[f32], factor: usize) -> Vec<f32> {
    let taps: Vec<f32> =
        window::hann(3 * factor).iter().map(|w| (w / (2 * factor) as f64) as f32).collect();
    let filter = |run: &[f32]| short_dot(run, &taps);
    std::iter::once(0.0).chain(signal.windows(taps.len()).step_by(factor).map(filter)).collect()
}
