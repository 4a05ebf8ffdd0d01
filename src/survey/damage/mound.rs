//! Clipping that has since been through a lossy codec.
//!
//! The codec's error spreads the pile at the ceiling into a low mound, with stray samples far above it. A held
//! bass note leaves a mound too, but its waves are round. So does a distorted guitar, but among other mounds.

use std::ops::Range;

use super::disturbance::runs_of;
use super::pile::Histogram;

/// A mound's top is this share of its level wide to either side. All the bands below are twice that wide.
const TOP: f64 = 0.04;
/// It must hold this many times the samples of a band that begins at one of these shares of its level.
const CONTRAST: f64 = 1.45;
const VALLEYS: [f64; 2] = [0.72, 0.8];
/// At most this share of the samples near it lie beyond the end of this range, in multiples of its level.
const STRAY: f64 = 0.1;
const NEAR: [f64; 2] = [0.85, 1.25];
/// Below the valley, no band holds this many times the samples of one below it.
const RISE: f64 = 1.15;
/// The mounds of both sides lie within this share of each other.
const SYMMETRY: f32 = 0.08;
/// A wave's top is what lies above this share of the level. There must be so many of them.
const SHOULDER: f32 = 0.8;
const FEWEST_TOPS: usize = 50;
/// A top is flat if its flanks would have carried it this many times as high. They are measured over one
/// part in so many of its width, since a single step of a coarse quantiser is steep.
const CUT_SHORT: f32 = 1.5;
const FLANK: usize = 12;
/// This share of their samples must be in flat ones.
const FLAT: f32 = 0.25;
/// Clipping flattens waves at its ceiling alone. A distorted guitar does so at these shares of that too, where
/// the flat tops, weighted by their lengths, come to more than this share of those at the ceiling.
const LOWER_LEVELS: [f32; 3] = [0.7, 0.55, 0.42];
const FLAT_LOWER: f64 = 0.15;

/// The mound of one side.
#[derive(Clone, Copy)]
pub(super) struct Mound {
    /// The ceiling before the codec.
    pub level: f32,
    /// The standard deviation of the codec's error there.
    pub spread: f32,
}

/// The upper mound and the lower one, if they show clipping.
pub(super) fn find(signal: &[f32], histogram: &Histogram, peak: f32) -> Option<[Mound; 2]> {
    let [upper, lower] = [1.0, -1.0].map(|sign| on_side(&histogram.counter(sign), peak.into()));
    let [upper, lower] = [upper?, lower?];
    let is_even = (upper.level / lower.level - 1.0).abs() < SYMMETRY;
    (is_even && has_flat_tops(signal, upper.level.midpoint(lower.level))).then_some([upper, lower])
}

/// `below` counts the samples under a magnitude.
fn on_side(below: &impl Fn(f64) -> f64, peak: f64) -> Option<Mound> {
    let count = |level: f64, from: f64, to: f64| below(level * to) - below(level * from);
    let band = |level: f64, from: f64| count(level, from, from + 2.0 * TOP);
    // Less three standard deviations, so that a few stray samples make no mound.
    let surely = |count: f64| count - 3.0 * count.sqrt();
    let contrast = |level: f64| {
        let valley = band(level, VALLEYS[0]).min(band(level, VALLEYS[1]));
        surely(band(level, 1.0 - TOP)) / (valley + 8.0)
    };
    let ends_there = |&level: &f64| {
        below(2.0 * peak) - below(level * NEAR[1]) < STRAY * count(level, NEAR[0], NEAR[1])
    };
    let levels = (0..230).map(|step| peak * 0.99_f64.powi(step)).filter(ends_there);
    let mut level = levels.max_by(|&a, &b| contrast(a).total_cmp(&contrast(b)))?;
    // Noise blurs the other mounds, so a band is held against the emptiest below it, and not the next alone.
    let bands = (1..10).map(|step| band(level, f64::from(step) * 2.0 * TOP));
    let rises = bands.scan(f64::INFINITY, |least, count| {
        *least = count.min(*least);
        Some(surely(count) / (*least + 8.0))
    });
    let rise = rises.fold(0.0, f64::max);
    if contrast(level) < CONTRAST || rise > RISE {
        return None;
    }

    // The median of the samples between two magnitudes, by bisection.
    let median = |mut low: f64, mut high: f64| {
        let half = below(low).midpoint(below(high));
        for _ in 0..16 {
            let middle = low.midpoint(high);
            *(if below(middle) < half { &mut low } else { &mut high }) = middle;
        }
        low
    };
    for _ in 0..2 {
        level = median(level * (1.0 - TOP), level * (1.0 + TOP));
    }
    // Only the upper half of the mound is free of other samples. A normal's median size is 0.674.
    let spread = (median(level, level * NEAR[1]) - level) / 0.674;
    Some(Mound { level: level as f32, spread: spread as f32 })
}

/// Whether enough waves stay at `level`, and few stay at any lower one.
fn has_flat_tops(signal: &[f32], level: f32) -> bool {
    let [all, flat] = tops(signal, level);
    let samples = |lengths: &[usize]| lengths.iter().sum::<usize>() as f32;
    let weight = |lengths: &[usize]| lengths.iter().map(|&len| (len as f64).powi(2)).sum::<f64>();
    let lower = LOWER_LEVELS.iter().map(|share| weight(&tops(signal, share * level)[1]));
    all.len() >= FEWEST_TOPS
        && samples(&flat) >= FLAT * samples(&all)
        && lower.sum::<f64>() < FLAT_LOWER * weight(&flat)
}

/// The lengths of the waves' tops, and of those that stay at `level` where their flanks would have carried
/// them further.
fn tops(signal: &[f32], level: f32) -> [Vec<usize>; 2] {
    let mut tops = runs_of(signal.len(), |n| signal[n].abs() > SHOULDER * level);
    let flank = |top: &Range<usize>| (top.len() / FLANK).max(2);
    tops.retain(|top| {
        top.len() >= 3 && top.start >= flank(top) && top.end + flank(top) <= signal.len()
    });
    let is_flat = |top: &&Range<usize>| {
        let (first, last, flank) = (top.start, top.end - 1, flank(top));
        let at = |n: usize| signal[n] / level.copysign(signal[top.start]);
        let rise = (at(first) - at(first - flank)).min(at(last) - at(last + flank));
        let height = (top.start..top.end).map(at).sum::<f32>() / top.len() as f32;
        // The mean height of a parabola is a sixth of its width times the slope at its foot.
        let round = rise / flank as f32 * top.len() as f32 / 6.0;
        (height - 1.0).abs() < (1.0 - SHOULDER) / 2.0 && round > CUT_SHORT * (height - SHOULDER)
    };
    [tops.iter().map(Range::len).collect(), tops.iter().filter(is_flat).map(Range::len).collect()]
}
