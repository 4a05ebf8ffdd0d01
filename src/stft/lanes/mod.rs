//! The complex FFT in WebAssembly. Every fourth point goes into one lane of a register, rustfft transforms
//! the four lanes at once, and one more pass joins them.
//!
//! rustfft's own code for WebAssembly keeps two complex numbers in a register, and shuffles them for every
//! product. It takes 1.4 times as long, and its planner links an algorithm for every size.

mod quad;

use std::array::from_fn;
use std::f64::consts::TAU;
use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use num_traits::Zero;
use rustfft::algorithm::butterflies::{Butterfly8, Butterfly16};
use rustfft::algorithm::{Dft, Radix4};
use rustfft::num_complex::{Complex, Complex32};
use rustfft::{Fft, FftDirection};

use super::Sample;
use quad::Quad;

impl Sample for f32 {}

/// Four complex numbers, in registers and in memory.
type Four = Complex<Quad>;
type Stored = [Complex32; 4];

/// Below this size, a lane is shorter than its first butterfly.
const LEAST: usize = 32;

#[derive(Clone)]
pub(super) struct ComplexFft<T> {
    way: Way,
    sample: PhantomData<T>,
}

#[derive(Clone)]
enum Way {
    /// Forward and inverse.
    Plain([Arc<Dft<f32>>; 2]),
    Lanes(Lanes),
}

impl<T: Sample> ComplexFft<T> {
    /// `size` must be a power of two.
    pub fn new(size: usize) -> Self {
        let plain = |direction| Arc::new(Dft::new(size, direction));
        let way = match size {
            ..LEAST => Way::Plain([FftDirection::Forward, FftDirection::Inverse].map(plain)),
            _ => Way::Lanes(Lanes::new(size)),
        };
        Self { way, sample: PhantomData }
    }

    /// It may spoil `input`. Neither direction is normalised.
    pub fn run<const INVERSE: bool>(&mut self, input: &mut [Complex<T>], out: &mut [Complex<T>]) {
        match &mut self.way {
            Way::Plain(plans) => plans[usize::from(INVERSE)].process_outofplace_with_scratch(
                cast_slice_mut(input),
                cast_slice_mut(out),
                &mut [],
            ),
            Way::Lanes(lanes) => lanes.run::<INVERSE>(cast_slice(input), cast_slice_mut(out)),
        }
    }
}

#[derive(Clone)]
struct Lanes {
    quarter: Arc<Radix4<Quad>>,
    /// For each four bins, the factors on the lanes after the first.
    twiddles: Vec<[Four; 3]>,
    points: Vec<Four>,
    spectra: Vec<Four>,
}

impl Lanes {
    fn new(size: usize) -> Self {
        let (len, forward) = (size / 4, FftDirection::Forward);
        let base: Arc<dyn Fft<Quad>> = match len.ilog2() % 2 {
            0 => Arc::new(Butterfly16::new(forward)),
            _ => Arc::new(Butterfly8::new(forward)),
        };
        let twiddle = |first: usize, lane: usize| {
            let angles = from_fn(|k| -TAU * ((first + k) * lane) as f64 / size as f64);
            let part = |of: fn(f64) -> f64| Quad::of(angles.map(|angle| of(angle) as f32));
            Complex::new(part(f64::cos), part(f64::sin))
        };
        Self {
            quarter: Arc::new(Radix4::new_with_base((len / base.len()).ilog2() / 2, base)),
            twiddles: (0..len).step_by(4).map(|k| from_fn(|lane| twiddle(k, lane + 1))).collect(),
            points: vec![Four::zero(); len],
            spectra: vec![Four::zero(); len],
        }
    }

    /// The inverse is the forward transform with real and imaginary parts swapped, before and after.
    fn run<const SWAP: bool>(&mut self, input: &[Stored], out: &mut [Stored]) {
        for (four, &stored) in self.points.iter_mut().zip(input) {
            let [re, im] = Quad::unwoven(cast(stored));
            *four = if SWAP { Complex::new(im, re) } else { Complex::new(re, im) };
        }
        self.quarter.process_outofplace_with_scratch(&mut self.points, &mut self.spectra, &mut []);

        let n = self.twiddles.len();
        let (spectra, (low, high)) =
            (&self.spectra.as_chunks::<4>().0[..n], out.split_at_mut(2 * n));
        let ((first, second), (third, fourth)) =
            (low.split_at_mut(n), high[..2 * n].split_at_mut(n));
        let stored = |Four { re, im }| cast(if SWAP { im.woven(re) } else { re.woven(im) });
        for (k, (bins, twiddles)) in spectra.iter().zip(&self.twiddles).enumerate() {
            let re = Quad::transposed(from_fn(|bin| bins[bin].re));
            let im = Quad::transposed(from_fn(|bin| bins[bin].im));
            let lane = |index: usize| Complex::new(re[index], im[index]);
            let (a, [b, c, d]) = (lane(0), from_fn(|index| lane(index + 1) * twiddles[index]));
            let (even, odd, apart) = (a + c, b + d, b - d);
            let turned = Complex::new(apart.im, -apart.re);
            (first[k], third[k]) = (stored(even + odd), stored(even - odd));
            (second[k], fourth[k]) = (stored(a - c + turned), stored(a - c - turned));
        }
    }
}
