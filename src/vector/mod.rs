//! Loops over long vectors.
//!
//! The compiler may not reorder a float sum, so each sum here runs in `LANES` independent lanes,
//! which become SIMD registers. The lanes empty into an `f64` after every `BLOCK` terms, since an
//! `f32` sum of millions of terms loses the small ones.
//!
//! The hot loops, here and elsewhere, are also compiled for AVX2, which is chosen at run time. That
//! changes no bit of their results, since neither version fuses a product with a sum.

mod movement;
mod real;

use std::hint::black_box;

use multiversion::multiversion;

pub use movement::Movement;
pub use real::Real;

const LANES: usize = 16;
const BLOCK: usize = 4096;

#[inline(always)]
fn total<T: Real, const N: usize>(lanes: [T; N]) -> f64 {
    lanes.iter().map(|lane| lane.wide()).sum()
}

/// The totals of two sums that one loop has run in lanes.
#[inline(always)]
pub(crate) fn totals<T: Real, const N: usize>(sums: [[T; N]; 2]) -> [f64; 2] {
    // Left to itself, the compiler pairs the two sums across lanes, and fills the loop with shuffles.
    sums.map(|lanes| total(black_box(lanes)))
}

/// `Σ term(aᵢ, bᵢ)`.
#[inline(always)]
pub(crate) fn sum<T: Real>(a: &[T], b: &[T], term: impl Fn(T, T) -> T) -> f64 {
    sum_with(a, b, b, |a, b, _| term(a, b))
}

/// `Σ term(aᵢ, bᵢ, cᵢ)`.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn sum_with<T: Real>(a: &[T], b: &[T], c: &[T], term: impl Fn(T, T, T) -> T) -> f64 {
    assert!(a.len() == b.len() && a.len() == c.len());
    let mut result = 0.0;
    for ((a, b), c) in a.chunks(BLOCK).zip(b.chunks(BLOCK)).zip(c.chunks(BLOCK)) {
        let (c, c_rest) = c.as_chunks::<LANES>();
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        let mut lanes = [T::zero(); LANES];
        for ((a, b), c) in a.iter().zip(b).zip(c) {
            for i in 0..LANES {
                lanes[i] += term(a[i], b[i], c[i]);
            }
        }
        result += total(lanes);
        let rest = a_rest.iter().zip(b_rest).zip(c_rest);
        result += rest.map(|((&a, &b), &c)| term(a, b, c).wide()).sum::<f64>();
    }
    result
}

/// Replaces each `vᵢ` by `rule(vᵢ, aᵢ, bᵢ)`, and measures the change.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn update_with<T: Real>(
    v: &mut [T],
    a: &[T],
    b: &[T],
    rule: impl Fn(T, T, T) -> T,
) -> Movement {
    assert!(v.len() == a.len() && v.len() == b.len());
    let mut movement = Movement::default();
    for ((v, a), b) in v.chunks_mut(BLOCK).zip(a.chunks(BLOCK)).zip(b.chunks(BLOCK)) {
        let (v, v_rest) = v.as_chunks_mut::<LANES>();
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        let (mut distance, mut norm) = ([T::zero(); LANES], [T::zero(); LANES]);
        for ((v, &a), &b) in v.iter_mut().zip(a).zip(b) {
            let old = *v;
            for i in 0..LANES {
                v[i] = rule(old[i], a[i], b[i]);
                distance[i] += square(v[i] - old[i]);
                norm[i] += square(v[i]);
            }
        }
        if !v.is_empty() {
            movement += Movement { distance_squared: total(distance), norm_squared: total(norm) };
        }
        for ((v, &a), &b) in v_rest.iter_mut().zip(a_rest).zip(b_rest) {
            let old = std::mem::replace(v, rule(*v, a, b));
            movement.distance_squared += square(*v - old).wide();
            movement.norm_squared += square(*v).wide();
        }
    }
    movement
}

/// Replaces each `vᵢ` by `rule(vᵢ, otherᵢ)`, and measures the change.
#[inline(always)]
pub(crate) fn update<T: Real>(v: &mut [T], other: &[T], rule: impl Fn(T, T) -> T) -> Movement {
    update_with(v, other, other, |v, other, _| rule(v, other))
}

#[inline(always)]
pub(crate) fn square<T: Real>(v: T) -> T {
    v * v
}

/// `v` held within `±radius`. `f32::clamp`, `min` and `max` are slow in WebAssembly, where these two
/// comparisons are one instruction each.
#[inline(always)]
pub(crate) fn clip<T: Real>(v: T, radius: T) -> T {
    let below = if radius < v { radius } else { v };
    if below < -radius { -radius } else { below }
}

/// `f32::max`, in one instruction of WebAssembly.
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a < b { b } else { a }
}

/// `f32::min`, likewise.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

/// `log₂ v`, or up to 0.086 less, read off the bits of a positive float. A true logarithm does not
/// vectorise.
#[inline(always)]
pub(crate) fn rough_log2(v: f32) -> f32 {
    v.to_bits() as i32 as f32 / 8_388_608.0 - 127.0
}

/// The inverse of [`rough_log2`], for `v` within ±126.
#[inline(always)]
pub(crate) fn rough_exp2(v: f32) -> f32 {
    // Adding 2²³ leaves a whole number in the low bits. A cast saturates, and so does not vectorise.
    f32::from_bits(((v + 127.0) * 32_768.0 + 8_388_608.0).to_bits() << 9 >> 1)
}

pub(crate) fn dot<T: Real>(a: &[T], b: &[T]) -> f64 {
    sum(a, b, |a, b| a * b)
}

pub(crate) fn norm_squared<T: Real>(v: &[T]) -> f64 {
    dot(v, v)
}

pub(crate) fn distance_squared<T: Real>(a: &[T], b: &[T]) -> f64 {
    sum(a, b, |a, b| square(a - b))
}

/// Writes `rule(aᵢ, bᵢ)` to `out`.
#[inline(always)]
pub(crate) fn combine<T: Real>(out: &mut [T], a: &[T], b: &[T], rule: impl Fn(T, T) -> T) {
    fold_in(out, a, b, |_, a, b| rule(a, b));
}

/// Replaces each `vᵢ` by `rule(vᵢ, aᵢ, bᵢ)`. The compiler does not unroll loops for WebAssembly, where
/// each turn of one is costly, so this does.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn fold_in<T: Real>(v: &mut [T], a: &[T], b: &[T], rule: impl Fn(T, T, T) -> T) {
    assert!(v.len() == a.len() && v.len() == b.len());
    let (v, v_rest) = v.as_chunks_mut::<LANES>();
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    for ((v, &a), &b) in v.iter_mut().zip(a).zip(b) {
        let mut new = *v;
        for i in 0..LANES {
            new[i] = rule(new[i], a[i], b[i]);
        }
        *v = new;
    }
    for ((v, &a), &b) in v_rest.iter_mut().zip(a_rest).zip(b_rest) {
        *v = rule(*v, a, b);
    }
}

/// Replaces each `vᵢ` by `rule(vᵢ, otherᵢ)`, without measuring the change.
#[inline(always)]
pub(crate) fn blend<T: Real>(v: &mut [T], other: &[T], rule: impl Fn(T, T) -> T) {
    fold_in(v, other, other, |v, other, _| rule(v, other));
}

pub(crate) fn zeros<T: Real>(len: usize) -> Vec<T> {
    vec![T::zero(); len]
}
