//! The spectrum of a sinusoid under a Hann window: `sinc(d) / (1 − d²)` at `d` bins from its pitch.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex32;

/// Bins on either side of the pitch. What lies beyond is 50 dB down.
pub(crate) const REACH: usize = 4;
/// Pitches are rounded to this many steps a bin.
const STEPS: usize = 256;

static SHAPES: LazyLock<Vec<[f32; 2 * REACH]>> = LazyLock::new(|| {
    let height = |d: f64| ((PI * d).sin() / (PI * d * (1.0 - d * d))) as f32;
    let fraction = |step: usize| (step as f64 + 0.5) / STEPS as f64;
    let shape = |step| from_fn(|tap| height((tap + 1) as f64 - REACH as f64 - fraction(step)));
    (0..STEPS).map(shape).collect()
});

/// Where the lobe at `bin` starts in a row, and its shape.
fn at(bin: f32) -> (usize, &'static [f32; 2 * REACH]) {
    let step = (bin * STEPS as f32) as u32 as usize;
    (step / STEPS + 1, &SHAPES[step % STEPS])
}

/// The amplitude that best fits the four middle bins, and the power in them that it leaves. For
/// noise, that power is about the amplitude's variance.
pub(super) fn read(row: &[Complex32], bin: f32) -> (Complex32, f32) {
    let (start, shape) = at(bin);
    let middle = REACH - 2..REACH + 2;
    let (mut sum, mut power) = (Complex32::ZERO, 0.0);
    for (value, height) in row[start..][middle.clone()].iter().zip(&shape[middle]) {
        sum += value * height;
        power += value.norm_sqr();
    }
    // The squares of the shape add up to 3/2.
    let amplitude = sum * (2.0 / 3.0);
    (amplitude, (power * (2.0 / 3.0) - amplitude.norm_sqr()).abs())
}

pub(super) fn add(row: &mut [Complex32], bin: f32, amplitude: Complex32) {
    let (start, shape) = at(bin);
    for (value, height) in row[start..][..2 * REACH].iter_mut().zip(shape) {
        *value += amplitude * height;
    }
}
