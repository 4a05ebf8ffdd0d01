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
#[inline]
fn at(bin: f32) -> (usize, &'static [f32; 2 * REACH]) {
    let step = (bin * STEPS as f32) as u32 as usize;
    (step / STEPS + 1, &SHAPES[step % STEPS])
}

/// The amplitude that best fits the four middle bins, and the power in them that it leaves. For
/// noise, that power is about the amplitude's variance.
#[inline]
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

#[cfg(test)]
mod tests {
    use super::super::frames::ToneFrames;
    use super::*;
    use crate::audio::Clip;

    #[test]
    fn a_sinusoid_is_read_and_taken_out_between_any_bins() {
        for bin in [20.0, 20.3, 20.5, 20.99] {
            let wave =
                (0..1024).map(|n| (2.0 * PI * bin * f64::from(n - 256) / 256.0 + 1.0).cos() as f32);
            let mut frames = ToneFrames::new(&[Clip::new(wave.collect(), 1, 1000).unwrap()], 0.25);
            let (amplitude, beside) = read(frames.row(2, 0), bin as f32);
            let expected = Complex32::from_polar(1.0 / frames.units[0] as f32, 1.0);
            assert!((amplitude - expected).norm() < 0.01 && beside < 0.01, "{amplitude} at {bin}");
            add(frames.row_mut(2, 0), bin as f32, -amplitude);
            assert!(frames.row(2, 0)[10..].iter().all(|value| value.norm() < 0.01));
        }
    }
}
