//! Finds clipping, clicks, dropouts and the [disturbances](disturbance), with no help from the user.

mod attacks;
mod bursts;
mod candidate;
mod ceiling;
mod clicks;
mod dips;
mod disturbance;
mod dropouts;
mod findings;
mod innovation;
mod interference;
mod mound;
mod pile;
mod plosives;
mod tally;
mod ticks;

use std::array::from_fn;
use std::ops::Range;

use crate::audio::order;
pub(crate) use candidate::{Click, Evidence};
pub(crate) use ceiling::Ceilings;
pub(crate) use dips::Dips;
pub(crate) use disturbance::{Detector, Disturbance, Excess};
pub(crate) use interference::Interference;
pub use mound::clipping_example;
pub(crate) use plosives::Plosives;
pub(crate) use tally::Damage;

/// The edge of a clipped run or a dropout upsets linear prediction for this many seconds.
const CORNER: f64 = 0.001_5;

/// The damage in one channel. Each list is in order, and its ranges do not overlap.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    pub ceilings: Ceilings,
    pub clipped: Vec<Range<usize>>,
    pub dropouts: Vec<Range<usize>>,
    pub clicks: Vec<Click>,
    /// Where there may be a tick of dense crackle.
    pub ticks: Vec<Range<usize>>,
    /// These are marked by stages of their own, for all channels at once.
    pub disturbed: Vec<(Disturbance, Range<usize>)>,
}

/// What is known of a channel from elsewhere in its recording.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ChannelPrior {
    pub ceilings: Ceilings,
    /// Whether clicks are so common that a doubtful one is likely to be one too.
    pub crackles: bool,
}

impl Marks {
    /// `sensitivity` is by how many decibels a click may stand out less than is usually asked.
    pub fn find(signal: &[f32], rate: u32, known: ChannelPrior, sensitivity: f64) -> Self {
        let ceilings = Ceilings::find(signal, known.ceilings);
        let clipped = ceilings.runs(signal);
        let dropouts = dropouts::find(signal, rate);
        // Those edges are as sudden as any click, and must not be counted as one.
        let reach = samples_in(CORNER, rate).max(8);
        let mut clicks = clicks::find(signal, rate, sensitivity);
        let is_apart = |span: &Range<usize>| {
            let near = span.start.saturating_sub(reach)..span.end + reach;
            !touches(&clipped, &near) && !touches(&dropouts, &near)
        };
        clicks.retain(|click| is_apart(&click.core));
        let clear = clicks.iter().filter(|click| click.evidence >= Evidence::Clear).count();
        let crackles = clicks::is_crackle(clear, signal.len() as f64 / f64::from(rate));
        if !known.crackles && !crackles {
            clicks.retain(|click| click.evidence == Evidence::Sure);
        }
        // The corners of clipping are outliers too, and may lie everywhere.
        let (mut ticks, are_many) = match ceilings.upper.or(ceilings.lower) {
            Some(_) => (Vec::new(), false),
            None => ticks::find(signal, rate, crackles, sensitivity),
        };
        ticks.retain(is_apart);
        // Among so many ticks, a doubtful burst is a few of them together, or else the music's.
        if are_many {
            clicks.retain(|click| click.evidence >= Evidence::Clear);
        }
        Self { ceilings, clipped, dropouts, clicks, ticks, disturbed: Vec::new() }
    }
}

fn touches(sorted: &[Range<usize>], range: &Range<usize>) -> bool {
    let first = sorted.partition_point(|other| other.end < range.start);
    sorted.get(first).is_some_and(|other| other.start <= range.end)
}

/// Up to `len` values before `range`, and as many after it.
fn sides<'a>(values: &'a [f32], range: &Range<usize>, len: usize) -> [&'a [f32]; 2] {
    let end = values.len().min(range.end + len);
    [&values[range.start.saturating_sub(len)..range.start], &values[range.end..end]]
}

/// The number of samples in a duration, and at least one.
fn samples_in(seconds: f64, rate: u32) -> usize {
    ((seconds * f64::from(rate)).round() as usize).max(1)
}

/// The mean square, or 0 of nothing.
fn power(signal: &[f32]) -> f64 {
    let (fours, rest) = signal.as_chunks::<4>();
    let square = |v: &f32| f64::from(*v).powi(2);
    let lanes = fours.iter().fold([0.0; 4], |sums, four| from_fn(|i| sums[i] + square(&four[i])));
    lanes.into_iter().chain(rest.iter().map(square)).sum::<f64>() / signal.len().max(1) as f64
}

/// The inner product of two short runs of one length.
#[inline(always)]
fn short_dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| from_fn(|i| sums[i] + a[i] * b[i]));
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

/// The value that a `share` of `values` lie below, or 0 if there are none.
fn quantile(values: &[f32], share: f32) -> f32 {
    order::quantile(&mut values.to_vec(), share)
}
