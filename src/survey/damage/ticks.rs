//! The dense, faint crackle of a worn record.
//!
//! Such ticks are too many and too faint to be judged one by one. So the sound is judged as a whole: its
//! prediction errors must have outliers everywhere, and at random times, where those of a voice, of brass or
//! of a synthesiser repeat with the pitch. Every outlier is then a suspect, and repair's program decides how
//! much of each to take.

use std::ops::Range;

use super::clicks::quantisation_noise;
use super::innovation::{BLOCK, Innovation};
use super::{quantile, samples_in, sides};
use crate::audio::samples::peak;

/// An error is an outlier at this many times the median of its block: five standard deviations.
const OUTLIER: f32 = 7.4;
/// One that is to be mended must stand out a little more.
const SUSPECT: f32 = 8.2;
/// A tick lasts about so many seconds. With its tail it takes the second figure, and at least so many samples.
const LENGTH: f64 = 0.000_3;
const SPAN: f64 = 0.000_6;
const FEWEST_SAMPLES: usize = 4;
/// Outliers that go on for more than so many of those spans are an attack.
const LONGEST: usize = 4;
/// A tick must also stand out from so many seconds on each side, where a drum goes on sounding. Where ticks
/// are few, more outliers are drums. Then it must do so by this factor more, and the error after it must
/// not have risen by as much.
const BESIDE: f64 = 0.003;
const CAUTION: f32 = 2.0;
/// The first so many samples have too little to be predicted from.
const UNPREDICTED: usize = 32;
/// The sound is judged by so many probes of so many seconds, and by the rate that this share of them lack.
const PROBES: usize = 12;
const PROBE: f64 = 0.12;
const SPARSEST: f32 = 0.25;
/// Crackle has at least so many ticks a second, of which less than this share have another at any one
/// distance. Either pair will do. Clean speech reaches 80 a second, and its share is over a tenth.
const ALONE: [[f32; 2]; 2] = [[100.0, 0.085], [MANY, 0.18]];
/// Less will do where there are plain clicks too.
const AMONG_CLICKS: [[f32; 2]; 2] = [[25.0, 0.085], [MANY, 0.28]];
const MANY: f32 = 150.0;
/// A pitch has a period of so many seconds, and keeps it to within the last.
const PERIODS: Range<f64> = 0.000_5..0.025;
const JITTER: f64 = 0.000_11;

/// The suspects, in order, if the signal has dense crackle, and whether that is of the denser kind.
/// `sensitivity` is that for clicks, in decibels.
pub(super) fn find(
    signal: &[f32],
    rate: u32,
    has_clicks: bool,
    sensitivity: f64,
) -> (Vec<Range<usize>>, bool) {
    let Some(density) = density(signal, rate, has_clicks) else { return (Vec::new(), false) };
    let (span, mut ticks) =
        (samples_in(SPAN, rate).max(FEWEST_SAMPLES), Vec::<Range<usize>>::new());
    let (sizes, block) = error_sizes(signal, rate);
    let times = SUSPECT * 10_f32.powf(-sensitivity as f32 / 20.0);
    for start in outliers(&sizes, block, times) {
        let end = sizes.len().min(start + span);
        match ticks.last_mut() {
            Some(last) if start <= last.end + 1 => last.end = end,
            _ => ticks.push(start - 1..end),
        }
    }
    let beside = samples_in(BESIDE, rate);
    let (are_many, ripple) = (density >= MANY, quantisation_noise(signal));
    ticks.retain(|tick| {
        let [before, after] = sides(&sizes, tick, beside).map(|side| quantile(side, 0.5));
        let height = peak(&sizes[tick.clone()]) / (times * before.max(after));
        let stands_out =
            if are_many { height > 1.0 } else { height > CAUTION && after < CAUTION * before };
        let is_more_than_rounding =
            signal[tick.clone()].windows(2).any(|v| (v[1] - v[0]).abs() > ripple);
        tick.len() <= LONGEST * span && stands_out && is_more_than_rounding
    });
    (ticks, are_many)
}

/// The ticks a second, if they are crackle.
fn density(signal: &[f32], rate: u32, has_clicks: bool) -> Option<f32> {
    let len = samples_in(PROBE, rate);
    if signal.len() < PROBES * len / 2 {
        return None;
    }
    let (mut rates, mut repeats, mut count) = (Vec::new(), 0, 0);
    for probe in 0..PROBES {
        let start = (signal.len() - len) / (PROBES - 1) * probe;
        let (sizes, block) = error_sizes(&signal[start..start + len], rate);
        let mut ticks = outliers(&sizes, block, OUTLIER);
        let (apart, mut last) = (samples_in(LENGTH, rate), None);
        ticks.retain(|&n| last.replace(n).is_none_or(|last| n - last >= apart));
        rates.push(ticks.len() as f32 / PROBE as f32);
        repeats += most_at_one_distance(&ticks, rate).saturating_sub(1);
        count += ticks.len();
    }
    let (found, repeating) = (quantile(&rates, SPARSEST), repeats as f32 / count.max(1) as f32);
    let cases = if has_clicks { AMONG_CLICKS } else { ALONE };
    cases.iter().any(|&[least, most]| found >= least && repeating < most).then_some(found)
}

/// How many pairs of the `ticks` lie one period apart, for the period that has most.
fn most_at_one_distance(ticks: &[usize], rate: u32) -> usize {
    let periods = samples_in(PERIODS.start, rate)..samples_in(PERIODS.end, rate);
    let mut pairs = vec![0; periods.end];
    for (index, first) in ticks.iter().enumerate() {
        let distances = ticks[index..].iter().map(|second| second - first);
        distances.take_while(|&distance| distance < periods.end).for_each(|it| pairs[it] += 1);
    }
    let sums = pairs[periods.start..].windows(samples_in(JITTER, rate)).map(|run| run.iter().sum());
    sums.max().unwrap_or(0)
}

/// The size of each sample's prediction error, for as many whole blocks as there are, and a block's length.
fn error_sizes(signal: &[f32], rate: u32) -> (Vec<f32>, usize) {
    let peak = peak(signal);
    if !peak.is_normal() {
        return (Vec::new(), 1);
    }
    let innovation = Innovation::new(signal, rate, peak);
    let block = BLOCK * innovation.cell;
    let errors = |index: usize| innovation.errors(index * block..(index + 1) * block, false);
    ((0..signal.len() / block).flat_map(errors).map(f32::abs).collect(), block)
}

/// The samples whose error is over `times` the median of their block.
fn outliers(sizes: &[f32], block: usize, times: f32) -> Vec<usize> {
    let least: Vec<f32> = sizes.chunks(block).map(|sizes| times * quantile(sizes, 0.5)).collect();
    let is_outlier = |&n: &usize| least[n / block] > 0.0 && sizes[n] > least[n / block];
    (UNPREDICTED..sizes.len()).filter(is_outlier).collect()
}
