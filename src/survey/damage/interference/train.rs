//! A train of like bursts, one in a frame, each with a strength of its own.
//!
//! Their shape is the mean of the frames, in which quiet frames count most. Speech and music do not keep step
//! with the frames, and so cancel in it.

use std::ops::Range;

use crate::audio::{order, samples};
use crate::survey::damage::disturbance::mean;
use crate::vector;

/// One frame in so many is idle.
const CYCLE: usize = 26;
/// A recorder's clock may be off by this share, and the rate is tried in so many steps to either side.
const DRIFT: f64 = 1.5e-4;
const DRIFT_STEPS: i32 = 18;
/// The shape has so many points for each sample.
const FINE: f64 = 2.0;
/// A frame is taken to begin this share of its length before the burst's steepest edge.
const LEAD: f64 = 0.25;
/// Whether the phone sends is judged over so many frames to either side.
const REACH: usize = 6;
/// A strength is expected to lie within about this of its neighbours'.
const SPREAD: f32 = 0.25;
/// Sound is far from white, and so misleads a strength by this many times the variance that white noise would.
const COLOUR: f32 = 6.0;
/// The buzz must last for so many cycles, and its idle frames have at most the first strength.
/// Every other place in the cycle has at least the second.
const FEWEST_CYCLES: usize = 3;
const IDLE: f32 = 0.3;
const BUSY: f32 = 0.6;
/// A weaker burst than this is none.
const WEAKEST: f32 = 0.3;

/// The frames of a signal.
#[derive(Clone, Copy)]
struct Grid {
    period: f64,
    /// The phase of the first sample, from 0 to 1.
    phase: f64,
}

impl Grid {
    fn points(self) -> usize {
        (FINE * self.period.round()) as usize
    }

    /// The frame of each sample, and its point of the shape.
    fn places(self, len: usize) -> impl Iterator<Item = (usize, usize)> {
        let (step, points) = (self.period.recip(), self.points());
        (0..len).map(move |n| {
            let turns = self.phase + n as f64 * step;
            let frame = turns as usize;
            (frame, (((turns - frame as f64) * points as f64) as usize).min(points - 1))
        })
    }

    /// For each frame, the sum of a `term` of its samples and their points.
    fn sums(self, len: usize, term: impl Fn(usize, usize) -> f32) -> Vec<f32> {
        let mut sums = vec![0.0; (len as f64 / self.period) as usize + 3];
        self.places(len).enumerate().for_each(|(n, (frame, point))| sums[frame] += term(n, point));
        sums
    }

    /// The shape that best explains `signal`, given each frame's strength and weight.
    fn shape(self, signal: &[f32], strengths: &[f32], weights: &[f32]) -> Vec<f32> {
        let mut sums = vec![[0.0, f32::MIN_POSITIVE]; self.points()];
        for (v, (frame, point)) in signal.iter().zip(self.places(signal.len())) {
            sums[point][0] += weights[frame] * strengths[frame] * v;
            sums[point][1] += weights[frame] * strengths[frame] * strengths[frame];
        }
        sums.iter().map(|[sum, weight]| sum / weight).collect()
    }

    /// For each frame, the inverse of the power around it that the bursts do not explain.
    fn weights(self, signal: &[f32], shape: &[f32], strengths: &[f32]) -> Vec<f32> {
        let rest: Vec<f32> = (signal.iter().zip(self.places(signal.len())))
            .map(|(v, (frame, point))| v - strengths[frame] * shape[point])
            .collect();
        let energies = self.sums(rest.len(), |n, _| rest[n] * rest[n]);
        // Digital silence must not outweigh all else.
        let least = 1e-3 * mean(&energies) + 0.02 * self.period as f32 * mean_square(shape) + 1e-20;
        let weight =
            |frame| self.period as f32 / (mean(&energies[near(frame, 2, energies.len())]) + least);
        (0..energies.len()).map(weight).collect()
    }
}

fn mean_square(values: &[f32]) -> f32 {
    vector::norm_squared(values) as f32 / values.len() as f32
}

fn near(frame: usize, reach: usize, len: usize) -> Range<usize> {
    frame.saturating_sub(reach)..len.min(frame + reach + 1)
}

/// The buzz in a signal whose frames last about `period` samples, and the sample at which it begins.
pub(super) fn fit(signal: &[f32], period: f64) -> Option<(usize, Vec<f32>)> {
    let peak = Some(samples::peak(signal)).filter(|peak| peak.is_normal())?;
    let signal: Vec<f32> = samples::scaled(signal, f64::from(peak).recip()).collect();
    // The edges of a burst stand out more in the slope.
    let slope: Vec<f32> = [0.0].into_iter().chain(signal.windows(2).map(|v| v[1] - v[0])).collect();
    let (grid, mut edges) = aligned(&slope, period);

    let mut strengths = vec![1.0; grid.sums(slope.len(), |_, _| 0.0).len()];
    let mut is_buzz = false;
    for _ in 0..3 {
        let weights = grid.weights(&slope, &edges, &strengths);
        (strengths, is_buzz) = strengths_of(grid, &slope, &edges, &weights);
        edges = grid.shape(&slope, &strengths, &weights);
    }
    if !is_buzz {
        return None;
    }
    let mut shape = vec![0.0; grid.points()];
    for _ in 0..2 {
        shape = grid.shape(&signal, &strengths, &grid.weights(&signal, &shape, &strengths));
    }
    let offset = mean(&shape);
    let sample = |(frame, point): (usize, usize)| peak * strengths[frame] * (shape[point] - offset);
    let buzz: Vec<f32> = grid.places(signal.len()).map(sample).collect();
    let (first, last) =
        (buzz.iter().position(|&v| v != 0.0)?, buzz.iter().rposition(|&v| v != 0.0)?);
    Some((first, buzz[first..=last].to_vec()))
}

/// The grid on which the mean of the frames is strongest, and that mean.
fn aligned(slope: &[f32], period: f64) -> (Grid, Vec<f32>) {
    let usual = Grid { period, phase: 0.0 };
    let ones = vec![1.0; usual.sums(slope.len(), |_, _| 0.0).len() + 1];
    // Quiet frames may lack the buzz, so none counts for more than an average one.
    let mut weights = usual.weights(slope, &vec![0.0; usual.points()], &ones);
    let most = mean_square(slope).max(1e-20).recip();
    weights.iter_mut().for_each(|weight| *weight = weight.min(most));
    weights.push(0.0);
    let mut best = (0.0, usual, 0);
    for step in -DRIFT_STEPS..=DRIFT_STEPS {
        let drift = DRIFT * f64::from(step) / f64::from(DRIFT_STEPS);
        let grid = Grid { period: period * (1.0 + drift), ..usual };
        let shape = grid.shape(slope, &ones, &weights);
        if mean_square(&shape) > best.0 {
            let top = samples::peak(&shape);
            best =
                (mean_square(&shape), grid, shape.iter().position(|v| v.abs() == top).unwrap_or(0));
        }
    }
    let (_, grid, steepest) = best;
    let grid =
        Grid { phase: (LEAD - steepest as f64 / grid.points() as f64).rem_euclid(1.0), ..grid };
    (grid, grid.shape(slope, &ones, &weights))
}

/// The strength of each frame's burst, about 1 while the phone sends, and whether they have an idle frame.
fn strengths_of(grid: Grid, slope: &[f32], edges: &[f32], weights: &[f32]) -> (Vec<f32>, bool) {
    let matches = grid.sums(slope.len(), |n, point| slope[n] * edges[point]);
    let energies = grid.sums(slope.len(), |_, point| edges[point] * edges[point]);
    let len = matches.len();
    // The strength that best fits some frames, and the inverse of its variance.
    let pooled = |frames: &mut dyn Iterator<Item = usize>| {
        let [sum, certainty] = frames.fold([0.0, f32::MIN_POSITIVE], |[sum, certainty], k| {
            [sum + weights[k] * matches[k], certainty + weights[k] * energies[k]]
        });
        (sum / certainty, certainty / COLOUR)
    };
    let around: Vec<f32> = (0..len).map(|k| pooled(&mut near(k, REACH, len)).0).collect();
    // The shape is too faint by the share of the time in which the phone is silent.
    let full = pooled(&mut (0..len).filter(|&k| around[k] > 0.7)).0.max(0.7);
    let sends = |k: &usize| around[*k] > full / 2.0;
    let at_place = |place: usize| pooled(&mut (place..len).step_by(CYCLE).filter(sends)).0 / full;
    let mut places: Vec<(usize, f32)> = (0..CYCLE).map(|place| (place, at_place(place))).collect();
    order::sort_by(&mut places, |place| place.1.into());
    let (idle, left) = places[0];
    let is_buzz = (0..len).filter(sends).count() >= FEWEST_CYCLES * CYCLE
        && left.abs() < IDLE
        && places[1].1 > BUSY;

    let strength = |k: usize| {
        let expected = if sends(&k) && k % CYCLE != idle { 1.0 } else { 0.0 };
        let (own, certainty) = pooled(&mut (k..k + 1));
        let trust = 1.0 - (1.0 + certainty * (full * SPREAD).powi(2)).recip();
        let strength = expected + trust * (own / full - expected);
        if strength > WEAKEST { strength } else { 0.0 }
    };
    ((0..len).map(strength).collect(), is_buzz)
}
