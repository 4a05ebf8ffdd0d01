//! The FFT of a real frame, by a complex FFT of half its length.
//!
//! The realfft crate does the same, but only through rustfft's planner, which is large and slow in
//! WebAssembly. Here the last pass also splits the real parts from the imaginary ones, as the solver's
//! loops want them, and so it vectorises.

use std::f64::consts::{SQRT_2, TAU};

use multiversion::multiversion;
use rustfft::FftNum;
use rustfft::num_complex::Complex;

use super::ComplexFft;
use crate::solver::Real;

/// A number type that can be transformed.
pub(crate) trait Sample: Real + FftNum + bytemuck::Pod {}

/// The map from `size` samples to their one-sided spectrum, with the inner bins times 2 and the two
/// edge bins times √2. It multiplies every squared norm by `2 · size`.
#[derive(Clone)]
pub(crate) struct RealFft<T> {
    fft: ComplexFft<T>,
    /// Of `2πk/size`, for `k < size/4`.
    cos: Vec<T>,
    sin: Vec<T>,
    /// The samples in pairs.
    packed: Vec<Complex<T>>,
    /// Their complex spectrum, and its first bin again.
    tangled: Vec<Complex<T>>,
}

impl<T: Sample> RealFft<T> {
    /// `size` must be a power of two, from 4.
    pub fn new(size: usize) -> Self {
        assert!(size >= 4 && size.is_power_of_two());
        let zeros = |len| vec![Complex::new(T::zero(), T::zero()); len];
        let angles = (0..size / 4).map(|k| TAU * k as f64 / size as f64);
        Self {
            cos: angles.clone().map(|angle| T::of(angle.cos())).collect(),
            sin: angles.map(|angle| T::of(angle.sin())).collect(),
            packed: zeros(size / 2),
            tangled: zeros(size / 2 + 1),
            fft: ComplexFft::new(size / 2),
        }
    }

    /// The samples: the input of [`forward`](Self::forward), and the output of its adjoint.
    pub fn frame(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.packed)
    }

    /// Writes the `size/2 + 1` bins of the frame, and spoils the frame.
    pub fn forward(&mut self, re: &mut [T], im: &mut [T]) {
        let Self { packed, tangled, fft, .. } = self;
        let (half, middle) = (packed.len(), packed.len() / 2);
        fft.run::<false>(packed, &mut tangled[..half]);
        tangled[half] = tangled[0];

        let ((re_low, re_high), (im_low, im_high)) =
            (re.split_at_mut(middle + 1), im.split_at_mut(middle + 1));
        untangle(tangled, &self.cos, &self.sin, re_low, im_low, re_high, im_high);
        (re[middle], im[middle]) =
            (T::of(2.0) * tangled[middle].re, T::of(-2.0) * tangled[middle].im);
        for edge in [0, half] {
            re[edge] /= T::of(SQRT_2);
        }
    }

    /// Writes the adjoint of [`forward`](Self::forward) to the frame.
    pub fn adjoint(&mut self, re: &[T], im: &[T]) {
        let Self { packed, tangled, fft, .. } = self;
        let (half, middle) = (packed.len(), packed.len() / 2);
        let (low, high) = tangled.split_at_mut(middle + 1);
        tangle(re, im, &self.cos, &self.sin, low, high);
        tangled[0] = Complex::new(re[0] + re[half], re[0] - re[half]) * T::of(SQRT_2);
        tangled[middle] = Complex::new(re[middle], -im[middle]) * T::of(2.0);
        fft.run::<true>(&mut tangled[..half], packed);
    }
}

/// Mixes bin `k` with bin `size/2 − k`. With the sign of `cos` turned, it is its own adjoint.
#[inline(always)]
fn butterfly<T: Real>(a: Complex<T>, b: Complex<T>, cos: T, sin: T) -> (Complex<T>, Complex<T>) {
    let (sum, difference) = (a + b.conj(), a - b.conj());
    let turned = difference * Complex::new(-sin, -cos);
    (sum + turned, (sum - turned).conj())
}

// The compiler knows that slices do not overlap only when they are a function's own arguments, and
// it drops the bounds checks only when they are cut to one length.

#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn untangle<T: Real>(
    tangled: &[Complex<T>],
    cos: &[T],
    sin: &[T],
    re_low: &mut [T],
    im_low: &mut [T],
    re_high: &mut [T],
    im_high: &mut [T],
) {
    let n = cos.len();
    let (low, high, sin) = (&tangled[..n], &tangled[n + 1..][..n], &sin[..n]);
    let (re_low, im_low) = (&mut re_low[..n], &mut im_low[..n]);
    let (re_high, im_high) = (&mut re_high[..n], &mut im_high[..n]);
    for k in 0..n {
        let mirror = n - 1 - k;
        let (a, b) = butterfly(low[k], high[mirror], cos[k], sin[k]);
        (re_low[k], im_low[k], re_high[mirror], im_high[mirror]) = (a.re, a.im, b.re, b.im);
    }
}

#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn tangle<T: Real>(
    re: &[T],
    im: &[T],
    cos: &[T],
    sin: &[T],
    low: &mut [Complex<T>],
    high: &mut [Complex<T>],
) {
    let n = cos.len();
    let (low, high, sin) = (&mut low[..n], &mut high[..n], &sin[..n]);
    let (re_low, im_low) = (&re[..n], &im[..n]);
    let (re_high, im_high) = (&re[n + 1..][..n], &im[n + 1..][..n]);
    for k in 0..n {
        let mirror = n - 1 - k;
        let a = Complex::new(re_low[k], im_low[k]);
        let b = Complex::new(re_high[mirror], im_high[mirror]);
        (low[k], high[mirror]) = butterfly(a, b, -cos[k], sin[k]);
    }
}
