//! Brief bursts that the sound around them does not predict, and that leave it as it was.
//!
//! A drum or a plucked note goes on sounding, a consonant lasts longer, and the pulses of a voice or of
//! brass are periodic.

use std::ops::Range;

use super::innovation::{BLOCK, Innovation};
use super::{power, quantile, sides};
use crate::audio::samples::peak;
use crate::vector;

/// The longest burst, in cells: about 4 ms.
const LONGEST: usize = 11;
/// How far to either side a burst is compared, in cells: about 20 ms, the period of the lowest voice.
const SIDE: usize = 56;
/// So many cells lie right beside a burst: about 3 ms.
const BESIDE: usize = 8;
/// A click has died away after so many cells: about 6 ms.
const TAIL: usize = 16;
/// Another burst is a peer if it has this share of the energy.
const PEER: f32 = 0.15;
/// It is a twin if their shapes correlate this well.
const TWIN: f64 = 0.75;
/// The quantile that is a side's usual energy. Other clicks lie above it.
const USUAL: f32 = 0.7;
/// A cell belongs to a burst above this multiple of its block's median, and this share of the burst's top.
const OVER_MEDIAN: f32 = 5.0;
const SHARE_OF_TOP: f32 = 0.001;
/// A sound starts or ends where the power changes by this factor.
const EDGE: f64 = 4.0;
/// A struck sound leaves this many times the power before it, and this share of its own.
const OUT_OF_SILENCE: f64 = 100.0;
const RING: f64 = 0.1;
/// A prediction error is an outlier if its square is this many times the usual: three standard deviations.
const OUTLIER: f32 = 9.0;

pub(super) struct Burst {
    pub core: Range<usize>,
    /// Its energy over that of the louder side.
    pub prominence: f32,
    /// Its energy over the power of the whole signal.
    pub size: f32,
    /// Its energy over that right before it, and right after.
    pub steps: [f32; 2],
    /// The signal's mean square while it lasts, times those seconds.
    pub energy: f64,
    /// Whether it has no peer on either side.
    pub is_alone: bool,
    /// Whether a sound starts or ends with it.
    pub is_edge: bool,
    /// Whether a new note sounds after it, over any that was there.
    pub is_attack: bool,
}

/// The bursts with more than the `least` prominence, in order.
pub(super) fn find(signal: &[f32], rate: u32, least: f32) -> Vec<Burst> {
    let peak = peak(signal);
    if !peak.is_normal() {
        return Vec::new();
    }
    let innovation = Innovation::new(signal, rate, peak);
    let (cell, energy) = (innovation.cell, &innovation.energy);
    let floors: Vec<f32> = energy.chunks(BLOCK).map(|block| quantile(block, 0.5)).collect();

    let overall = (power(signal) / f64::from(peak).powi(2)) as f32;
    let (mut bursts, mut free) = (Vec::new(), 0);
    // At either end of the signal there is nothing to compare with.
    for top in BLOCK / 2..energy.len().saturating_sub(BLOCK / 2) {
        let (height, floor) = (energy[top], floors[top / BLOCK]);
        let is_top = || energy[(top - 4).max(free)..top + 5].iter().all(|&other| other <= height);
        if top < free || height <= least * floor || !is_top() {
            continue;
        }
        let Some(cells) = extent(energy, top, floor, free) else { continue };
        let samples = cells.start * cell..cells.end * cell;
        let [before, after] = sides(energy, &cells, SIDE);
        let usual = quantile(before, USUAL).max(quantile(after, USUAL));
        if height > least * usual && !is_periodic(&innovation, top, &samples) {
            bursts.push(Burst {
                prominence: height / usual,
                size: height / overall,
                steps: sides(energy, &cells, BESIDE).map(|side| height / quantile(side, 0.5)),
                energy: power(&signal[samples.clone()]) * samples.len() as f64 / f64::from(rate),
                is_alone: before.iter().chain(after).all(|&other| other < PEER * height),
                is_edge: starts_or_ends_a_sound(signal, &samples, SIDE * cell),
                is_attack: leaves_a_note(innovation.slope(), &samples, cell),
                core: core(&innovation, samples, usual),
            });
            free = cells.end;
        }
    }
    bursts
}

/// The cells of the burst around `top`, none of them before `free`, unless it is too long for a click.
fn extent(energy: &[f32], top: usize, floor: f32, free: usize) -> Option<Range<usize>> {
    let least = (OVER_MEDIAN * floor).max(SHARE_OF_TOP * energy[top]);
    let is_raised = |energy: &&f32| **energy > least;
    let before = energy[free..top].iter().rev().take(LONGEST).take_while(is_raised).count();
    let after = energy[top + 1..].iter().take(LONGEST).take_while(is_raised).count();
    (before + after < LONGEST).then_some(top - before..top + after + 1)
}

/// Whether one side of a burst has several times the power of the other, and more than a click's tail.
fn starts_or_ends_a_sound(signal: &[f32], burst: &Range<usize>, side: usize) -> bool {
    let [before, after] = sides(signal, burst, side).map(power);
    let own = power(&signal[burst.clone()]) * burst.len() as f64 / side as f64;
    // Out of silence, a woodblock or a rim is all burst and a short ring. A click has no ring to speak of.
    let rings = after > OUT_OF_SILENCE * before + RING * own;
    rings || before.max(after) > EDGE * before.min(after) + own
}

/// Whether the `slope` has several times the power that it had, once a click's tail would be over. The
/// slope shows a higher note beside a louder low one.
fn leaves_a_note(slope: &[f32], burst: &Range<usize>, cell: usize) -> bool {
    let with_tail = burst.start..slope.len().min(burst.end + TAIL * cell);
    let [before, after] = sides(slope, &with_tail, SIDE * cell).map(power);
    after > EDGE * before
}

/// Whether the burst is one of three at equal distances, and has the shape of the nearest of them.
fn is_periodic(innovation: &Innovation, top: usize, burst: &Range<usize>) -> bool {
    let (cell, energy, slope) = (innovation.cell, &innovation.energy, innovation.slope());
    let has_peer = |offset: isize| {
        let near = top.checked_add_signed(offset - 1).and_then(|from| energy.get(from..from + 3));
        near.is_some_and(|near| near.iter().any(|&other| other > PEER * energy[top]))
    };
    let own = &slope[burst.start - cell..burst.end + cell];
    let is_twin = |shift: isize| {
        let from = (burst.start - cell).checked_add_signed(shift);
        from.and_then(|from| slope.get(from..from + own.len())).is_some_and(|other| {
            let product = vector::dot(own, other);
            product > TWIN * (vector::norm_squared(own) * vector::norm_squared(other)).sqrt()
        })
    };
    let cell = cell as isize;
    (-(SIDE as isize)..=SIDE as isize).any(|lag| {
        lag.abs() > burst.len() as isize / cell + 1
            && has_peer(lag)
            && (has_peer(-lag) || has_peer(2 * lag))
            && (lag * cell - cell..lag * cell + cell).any(is_twin)
    })
}

/// Narrows a burst to the samples that are mispredicted from both directions. `usual` is the mean square
/// of the errors around it.
fn core(innovation: &Innovation, burst: Range<usize>, usual: f32) -> Range<usize> {
    let [forward, backward] =
        [false, true].map(|backward| innovation.errors(burst.clone(), backward));
    let is_large = |error: &f32| error * error > OUTLIER * usual;
    let first = forward.iter().position(is_large).unwrap_or(0);
    let last = backward.iter().rposition(is_large).unwrap_or(burst.len() - 1);
    burst.start + first.min(last)..burst.start + first.max(last) + 1
}
