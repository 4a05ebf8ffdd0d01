//! Filters for short curves, along frequency or time. Their windows shrink at the ends.

use crate::vector::{greater, lesser};

/// 0 up to `low`, 1 from `high` on, and a straight line between.
pub(super) fn ramp(value: f32, low: f32, high: f32) -> f32 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

pub(super) fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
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

pub(super) fn moving_max(curve: &[f32], reach: usize) -> Vec<f32> {
    slide(curve, reach, |near| near.iter().copied().fold(0.0, greater))
}

pub(super) fn geometric_mean(curve: &[f32], reach: usize) -> Vec<f32> {
    let logs: Vec<f32> = curve.iter().map(|v| v.ln()).collect();
    slide(&logs, reach, |logs| mean(logs).exp())
}

/// The morphological opening: peaks narrower than the window go, while slopes and steps stay.
pub(super) fn without_peaks(curve: &[f32], reach: usize) -> Vec<f32> {
    let lows = slide(curve, reach, |near| near.iter().copied().fold(f32::INFINITY, lesser));
    moving_max(&lows, reach)
}

/// A mean over neighbours, with weights that fall by `e` over `width(place)` places.
pub(super) fn pooled(curve: &[f32], width: impl Fn(usize) -> f32) -> Vec<f32> {
    let mut totals = vec![[0.0; 2]; curve.len()];
    for upwards in [true, false] {
        let mut running = [0.0; 2];
        for step in 0..curve.len() {
            let place = if upwards { step } else { curve.len() - 1 - step };
            let share = (width(place) + 0.5).recip();
            for (k, term) in [curve[place], 1.0].into_iter().enumerate() {
                running[k] += share * (term - running[k]);
                totals[place][k] += running[k];
            }
        }
    }
    totals.iter().map(|[sum, weight]| sum / weight).collect()
}

/// Takes the sampling error out of a power spectrum, each bin of which is a mean of `count(bin)` frames,
/// and leaves its lines sharp. A bin is averaged over the widest neighbourhood whose confidence interval
/// meets those of all the narrower ones.
pub(super) fn without_scatter(power: &[f32], count: impl Fn(usize) -> f32) -> Vec<f32> {
    const DEVIATIONS: f32 = 1.5;
    let widest = |bin: usize| {
        let (mut low, mut high, mut best) = (0.0_f32, f32::INFINITY, power[bin]);
        for reach in [0, 1, 2, 4, 8, 16] {
            let near = around(power, bin, reach);
            // Under a Hann window, about every second bin is independent.
            let error = 1.0 + DEVIATIONS / (count(bin) * (near.len() + 1) as f32 / 2.0).sqrt();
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
