use std::f64::consts::SQRT_2;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, FftNum, RealFftPlanner, RealToComplex};

use crate::solver::vector::{self, zeros};
use crate::solver::{Operator, Real};

/// A tight one-sided STFT `T` of planar audio, with `T*T = σI`.
///
/// The signal is zero beyond its ends, and frames overhang both ends until every sample has its full
/// overlap, so the end never wraps into the start. The inner bins carry a factor of √2, which stands
/// for their mirror images: white noise of variance `s²` has `E|c|² = 2 s² σ hop / size` in them.
///
/// The output runs frame by frame, and a frame is one block. Within it each channel has
/// [`bins`](Self::bins) real parts and then as many imaginary parts.
pub(crate) struct Stft<T> {
    len: usize,
    channels: usize,
    hop: usize,
    norm_squared: f64,
    analysis: Vec<T>,
    synthesis: Vec<T>,
    forward: Arc<dyn RealToComplex<T>>,
    inverse: Arc<dyn ComplexToReal<T>>,
    frame: Vec<T>,
    spectrum: Vec<Complex<T>>,
    scratch: Vec<Complex<T>>,
}

impl<T: Real + FftNum> Stft<T> {
    /// Plans the transform of `channels` signals of `len` samples each, with `‖T‖² = norm_squared`.
    /// The window's length must be even and a multiple of `hop`.
    pub fn new(window: &[f64], hop: usize, norm_squared: f64, len: usize, channels: usize) -> Self {
        let size = window.len();
        assert!(size.is_multiple_of(2) && size.is_multiple_of(hop));
        let overlap = |n: usize| window[n % hop..].iter().step_by(hop).map(|w| w * w).sum::<f64>();
        let gain = 2.0 * norm_squared / size as f64;
        let analysis: Vec<T> =
            (0..size).map(|n| T::of(window[n] * (gain / overlap(n)).sqrt())).collect();
        // The inverse FFT counts each inner bin twice.
        let synthesis = analysis.iter().map(|&w| w * T::of(0.5)).collect();

        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let scratch_len = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            frame: zeros(size),
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex::new(T::zero(), T::zero()); scratch_len],
            len,
            channels,
            hop,
            norm_squared,
            analysis,
            synthesis,
            forward,
            inverse,
        }
    }

    /// The number of frames.
    pub fn frames(&self) -> usize {
        (self.len + self.overhang()).div_ceil(self.hop)
    }

    /// The number of frequencies, from 0 to half the sample rate.
    pub fn bins(&self) -> usize {
        self.spectrum.len()
    }

    /// How far the first frame starts before the signal.
    fn overhang(&self) -> usize {
        self.frame.len() - self.hop
    }

    /// The part of a frame that lies over the signal, and the samples under it.
    pub fn span(&self, frame: usize) -> (Range<usize>, Range<usize>) {
        let start = (frame * self.hop).saturating_sub(self.overhang());
        let end = ((frame + 1) * self.hop).min(self.len);
        let skipped = self.overhang().saturating_sub(frame * self.hop);
        (skipped..skipped + end - start, start..end)
    }

    /// Writes one channel's frame to `out`: real parts, then imaginary parts.
    pub fn analyse(&mut self, frame: usize, signal: &[T], out: &mut [T]) {
        let (inside, samples) = self.span(frame);
        if inside.len() < self.frame.len() {
            self.frame.fill(T::zero());
        }
        let window = &self.analysis[inside.clone()];
        vector::combine(&mut self.frame[inside], &signal[samples], window, |x, w| x * w);
        self.forward
            .process_with_scratch(&mut self.frame, &mut self.spectrum, &mut self.scratch)
            .expect("the buffers were made for this plan");

        let (re, im) = out.split_at_mut(self.bins());
        for ((re, im), c) in re.iter_mut().zip(im).zip(&self.spectrum) {
            (*re, *im) = (c.re, c.im);
        }
        for edge in [0, self.bins() - 1] {
            re[edge] /= T::of(SQRT_2);
        }
    }

    /// The adjoint of [`analyse`](Self::analyse), added to `signal`.
    pub fn synthesise(&mut self, frame: usize, coefficients: &[T], signal: &mut [T]) {
        let (re, im) = coefficients.split_at(self.bins());
        for ((c, &re), &im) in self.spectrum.iter_mut().zip(re).zip(im) {
            *c = Complex::new(re, im);
        }
        for edge in [0, self.bins() - 1] {
            self.spectrum[edge] = Complex::new(re[edge] * T::of(SQRT_2), T::zero());
        }
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.frame, &mut self.scratch)
            .expect("the buffers were made for this plan, and the edge bins are real");

        let (inside, samples) = self.span(frame);
        let windowed = self.frame[inside.clone()].iter().zip(&self.synthesis[inside]);
        for (x, (&v, &w)) in signal[samples].iter_mut().zip(windowed) {
            *x += v * w;
        }
    }
}

impl<T: Real + FftNum> Operator<T> for Stft<T> {
    fn input_len(&self) -> usize {
        self.len * self.channels
    }

    fn output_len(&self) -> usize {
        self.frames() * self.block_len()
    }

    fn norm_squared(&self) -> f64 {
        self.norm_squared
    }

    fn apply(&mut self, x: &[T], out: &mut [T]) {
        for (frame, block) in out.chunks_mut(self.block_len()).enumerate() {
            self.apply_block(frame, x, block);
        }
    }

    fn add_adjoint(&mut self, c: &[T], out: &mut [T]) {
        for (frame, block) in c.chunks(self.block_len()).enumerate() {
            self.add_adjoint_block(frame, block, out);
        }
    }

    fn block_len(&self) -> usize {
        2 * self.bins() * self.channels
    }

    fn apply_block(&mut self, frame: usize, x: &[T], out: &mut [T]) {
        for (channel, out) in out.chunks_mut(2 * self.bins()).enumerate() {
            self.analyse(frame, &x[channel * self.len..][..self.len], out);
        }
    }

    fn add_adjoint_block(&mut self, frame: usize, c: &[T], out: &mut [T]) {
        for (channel, c) in c.chunks(2 * self.bins()).enumerate() {
            self.synthesise(frame, c, &mut out[channel * self.len..][..self.len]);
        }
    }
}
