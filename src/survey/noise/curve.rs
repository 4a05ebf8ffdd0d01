//! Filters for short curves, along frequency or time. Their windows shrink at the ends.

use crate::vector::{greater, lesser, rough_log2};

/// 0 up to `low`, 1 from `high` on, and a straight line between.
pub(super) fn ramp(value: f32, low: f32, high: f32) -> f32 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

/// The terms that a sum adds at once, in one SIMD register.
pub(super) const LANES: usize = 4;

/// A power in dB, up to 0.26 dB too low. It vectorises, which a true logarithm does not.
#[inline(always)]
pub(super) fn decibels(power: f32) -> f32 {
    10.0 * std::f32::consts::LOG10_2 * rough_log2(power)
}

pub(super) fn mean(values: &[f32]) -> f32 {
    mean_of(values, |value| value)
}

/// The mean of some powers' levels in dB.
pub(super) fn mean_level(powers: &[f32]) -> f32 {
    mean_of(powers, decibels)
}

fn mean_of(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (mut sums, (whole, rest)) = ([0.0; LANES], values.as_chunks::<LANES>());
    for lanes in whole {
        sums = std::array::from_fn(|i| sums[i] + term(lanes[i]));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value))).sum::<f32>() / values.len() as f32
}

fn around(curve: &[f32], place: usize, reach: usize) -> &[f32] {
    &curve[place.saturating_sub(reach)..(place + reach + 1).min(curve.len())]
}

fn slide(curve: &[f32], reach: usize, filter: impl Fn(&[f32]) -> f32) -> Vec<f32> {
    (0..curve.len()).map(|place| filter(around(curve, place, reach))).collect()
}

pub(super) fn moving_mean(curve: &[f32], reach: usize) -> Vec<f32> {
    slide(curve, reach, mean)
}

/// The morphological opening: peaks narrower than the window go, while slopes and steps stay.
pub(super) fn without_peaks(curve: &[f32], reach: usize) -> Vec<f32> {
    let lows = slide(curve, reach, |near| near.iter().copied().fold(f32::INFINITY, lesser));
    slide(&lows, reach, |near| near.iter().copied().fold(0.0, greater))
}

/// Takes the sampling error out of a power spectrum, each bin of which is a mean of `count` frames,
/// and leaves its lines sharp. A bin is averaged over the widest neighbourhood whose confidence interval
/// meets those of all the narrower ones.
pub(super) fn without_scatter(power: &[f32], count: f32) -> Vec<f32> {
    const DEVIATIONS: f32 = 1.5;
    let widest = |bin: usize| {
        let (mut low, mut high, mut best) = (0.0_f32, f32::INFINITY, power[bin]);
        for reach in [0, 1, 2, 4, 8, 16] {
            let near = around(power, bin, reach);
            // Under a Hann window, about every second bin is independent.
            let error = 1.0 + DEVIATIONS / (count * (near.len() + 1) as f32 / 2.0).sqrt();
            let level = mean(near);
            (low, high) = (low.max(level / error), high.min(level * error));
            if low > high {
                break;
            }
            best = level.clamp(low, high);
        }
        best
    };
    (0..power.len()).map(widest).collect()
}
