//! Levels and excerpts of bare samples.

use std::ops::Range;

use multiversion::multiversion;

/// Below this, a scaled sample is too small to matter. Its square is still a normal `f32`.
const NEGLIGIBLE: f32 = 1e-9;

/// The `frames` of each channel of `planar`.
pub(crate) fn excerpt(planar: &[f32], channels: usize, frames: Range<usize>) -> Vec<f32> {
    let len = planar.len() / channels;
    let parts: Vec<_> = (0..channels).map(|c| &planar[c * len..][frames.clone()]).collect();
    parts.concat()
}

/// The largest magnitude.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn peak(samples: &[f32]) -> f32 {
    // Magnitudes sort as their bits do, and an integer maximum vectorises.
    f32::from_bits(samples.iter().fold(0, |peak, v| peak.max(v.abs().to_bits())))
}

/// The samples times `gain`. Those too small to matter become 0, so that a decay into denormal numbers,
/// on which processors are slow, never reaches the solver.
pub(crate) fn scaled(samples: &[f32], gain: f64) -> impl Iterator<Item = f32> {
    let scale = move |&v: &f32| (f64::from(v) * gain) as f32;
    samples.iter().map(scale).map(flushed)
}

/// A scaled sample, or 0 if it is too small to matter.
#[inline(always)]
pub(crate) fn flushed(v: f32) -> f32 {
    if v.abs() < NEGLIGIBLE { 0.0 } else { v }
}
