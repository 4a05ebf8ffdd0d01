//! Zeros or a held value that cut into sound.

use std::ops::Range;

use super::{power, samples_in, sides};

/// The shortest dropout, in seconds and in samples. Sound can hold still for less by chance.
const SHORTEST_SECONDS: f64 = 0.000_25;
const FEWEST_SAMPLES: usize = 6;
/// The longest that can be filled, in seconds, with room for a codec's frame.
const LONGEST: f64 = 0.105;
/// How much sound on either side is looked at, in seconds, and how much of that is its edge.
const SIDE: f64 = 0.02;
const EDGE: f64 = 0.002;
/// A gate or an editor cuts where the power is below this share of the recording's, or of the other side's.
const QUIET: f64 = 0.005;
/// A fade leaves less than this share of a side's power at its edge.
const FADED: f64 = 0.02;
/// Dither on a flat top does not reach this many times its height.
const RIPPLE: f32 = 1.02;
/// Nor does the ceiling of a limiter, which moves, rise by this factor within a side.
const MOVING_CEILING: f32 = 1.4;
/// A gate also cuts in a valley: below this share of the recording's power, and of that within so many
/// seconds on its louder side.
const VALLEY_SHARE: f64 = 0.05;
const VALLEY_SECONDS: f64 = 0.12;
/// A first sample with less than this share of its edge's power is soft. One in three is so by chance.
const SOFT: f64 = 0.16;
/// In live sound, fewer than this share of the samples repeat the one before.
const REPEATS: f64 = 0.25;

pub(super) fn find(signal: &[f32], rate: u32) -> Vec<Range<usize>> {
    let runs = held_runs(signal, samples_in(SHORTEST_SECONDS, rate).max(FEWEST_SAMPLES));
    if runs.is_empty() {
        return runs;
    }
    let usual = power(signal);
    let (short, long): (Vec<_>, Vec<_>) = (runs.into_iter())
        .filter(|run| cuts_into_sound(signal, run, rate, usual))
        .partition(|run| run.len() <= samples_in(LONGEST, rate));
    if is_keyed(signal, &short, long.len(), rate) { Vec::new() } else { short }
}

/// Whether the gaps are part of the sound, as in Morse code. They are if long ones begin and end just as
/// abruptly, or a quarter of the signal is gaps, or the sound nearly always resumes from a zero crossing.
/// After a true dropout it resumes at any phase.
fn is_keyed(signal: &[f32], short: &[Range<usize>], long: usize, rate: u32) -> bool {
    let ends_softly = |run: &&Range<usize>| {
        let after = &signal[run.end..signal.len().min(run.end + samples_in(EDGE, rate).max(4))];
        power(&after[..1]) < SOFT * power(after)
    };
    let soft = short.iter().filter(ends_softly).count();
    let silent: usize = short.iter().map(Range::len).sum();
    2 * long > short.len()
        || 4 * silent > signal.len()
        || (soft >= 5 && 8 * soft >= 7 * short.len())
}

/// The runs of at least `shortest` equal samples.
fn held_runs(signal: &[f32], shortest: usize) -> Vec<Range<usize>> {
    let (mut runs, mut probe) = (Vec::new(), 1);
    // A run that is long enough covers one of the pairs that are probed.
    while probe < signal.len() {
        let value = signal[probe];
        if signal[probe - 1] == value {
            let start = probe - signal[..probe].iter().rev().take_while(|&&v| v == value).count();
            probe += signal[probe..].iter().take_while(|&&v| v == value).count();
            if probe - start >= shortest {
                runs.push(start..probe);
            }
        }
        probe += shortest - 1;
    }
    runs
}

fn cuts_into_sound(signal: &[f32], run: &Range<usize>, rate: u32, usual: f64) -> bool {
    let (side, edge) = (samples_in(SIDE, rate).max(16), samples_in(EDGE, rate).max(4));
    if run.start < edge || run.end + edge > signal.len() {
        return false;
    }
    let [before, after] = sides(signal, run, side);
    let value = signal[run.start];
    // A flat top is clipping, or the shape of the wave. This comes first, as it usually ends soon.
    let stays_under = |sides: [&[f32]; 2], most: f32| {
        sides.iter().all(|side| side.iter().all(|&v| v / value <= most))
    };
    let flanks = sides(signal, run, samples_in(SHORTEST_SECONDS, rate).max(2));
    if value != 0.0 && stays_under(flanks, RIPPLE) && stays_under([before, after], MOVING_CEILING) {
        return false;
    }

    let powers = [before, after].map(power);
    let edges = [&before[before.len() - edge..], &after[..edge]].map(power);
    let (weaker, stronger) = (powers[0].min(powers[1]), powers[0].max(powers[1]));
    let is_loud = stronger > QUIET * usual && weaker > QUIET * stronger;
    let is_abrupt = edges[0] > FADED * powers[0] || edges[1] > FADED * powers[1];
    let is_in_valley = || {
        let reach = samples_in(VALLEY_SECONDS, rate);
        let [before, after] = sides(signal, run, reach).map(power);
        stronger < VALLEY_SHARE * before.max(after).min(usual)
    };
    if !(is_loud && is_abrupt) || is_in_valley() {
        return false;
    }

    let around = || before.iter().chain(after);
    // A coarse quantiser holds a slow wave still too, and then moves it by its least step.
    let peak = around().fold(0.0_f32, |peak, v| peak.max(v.abs()));
    let pairs = before.windows(2).chain(after.windows(2)).filter(|pair| pair[0].abs() < peak);
    let steps: Vec<f32> = pairs.map(|pair| (pair[1] - pair[0]).abs()).collect();
    let repeats = steps.iter().filter(|&&step| step == 0.0).count();
    let least = steps.iter().copied().filter(|&step| step > 0.0).fold(f32::INFINITY, f32::min);
    // The steps of µ-law and A-law grow with the level, so the next level counts too.
    let distances = around().map(|v| (v - value).abs()).filter(|&distance| distance > 0.0);
    let least = least.max(distances.fold(f32::INFINITY, f32::min));
    let jump = (before[before.len() - 1] - value).abs().max((after[0] - value).abs());
    (repeats as f64) < REPEATS * steps.len() as f64 && jump > 4.0 * least
}
