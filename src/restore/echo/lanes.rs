//! Complex numbers of several neighbouring bins at once. No bin's filter depends on another's, so each
//! takes one lane of the processor's registers.

use multiversion::multiversion;

use crate::restore::rounds::RUN;

/// More lanes than this would not fit the registers.
pub(super) const LANES: usize = if cfg!(target_arch = "x86_64") { 8 } else { 4 };

pub(super) type Reals = [f32; LANES];
/// The real parts, and the imaginary ones.
pub(super) type Complexes = [Reals; 2];

pub(super) const ZERO: Complexes = [[0.0; LANES]; 2];

/// `rule` of each lane's number. Unlike `array::from_fn`, it is inlined in every build.
#[inline(always)]
pub(super) fn by_lane(rule: impl Fn(usize) -> f32) -> Reals {
    let mut lanes = [0.0; LANES];
    for (index, lane) in lanes.iter_mut().enumerate() {
        *lane = rule(index);
    }
    lanes
}

/// `sum + a·b`.
#[inline(always)]
pub(super) fn add_product(mut sum: Complexes, [a, b]: [&Complexes; 2]) -> Complexes {
    for i in 0..LANES {
        sum[0][i] += a[0][i] * b[0][i] - a[1][i] * b[1][i];
        sum[1][i] += a[0][i] * b[1][i] + a[1][i] * b[0][i];
    }
    sum
}

#[inline(always)]
pub(super) fn difference(a: &Complexes, b: &Complexes) -> Complexes {
    [by_lane(|i| a[0][i] - b[0][i]), by_lane(|i| a[1][i] - b[1][i])]
}

#[inline(always)]
pub(super) fn scaled(a: &Complexes, by: &Reals) -> Complexes {
    [by_lane(|i| a[0][i] * by[i]), by_lane(|i| a[1][i] * by[i])]
}

#[inline(always)]
pub(super) fn conjugate(a: &Complexes) -> Complexes {
    [a[0], by_lane(|i| -a[1][i])]
}

#[inline(always)]
pub(super) fn power(a: &Complexes) -> Reals {
    by_lane(|i| a[0][i] * a[0][i] + a[1][i] * a[1][i])
}

/// Adds `Σᵢ weightsᵢ · seriesᵢ₊ₖ` to each `outₖ`. Nearly all of the stage's time goes here. A run of sums
/// at a time shares its loads.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
pub(super) fn add_correlation(out: &mut [Complexes], series: &[Complexes], weights: &[Complexes]) {
    assert!(out.len().is_multiple_of(RUN) && series.len() + 1 >= out.len() + weights.len());
    for (index, run) in out.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
        let [mut first, mut second, mut third] = *run;
        for (near, weight) in series[RUN * index..].windows(RUN).zip(weights) {
            first = add_product(first, [weight, &near[0]]);
            second = add_product(second, [weight, &near[1]]);
            third = add_product(third, [weight, &near[2]]);
        }
        *run = [first, second, third];
    }
}
