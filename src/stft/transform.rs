use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::blocks;
use super::real_fft::{RealFft, Sample};
use crate::solver::Operator;
use crate::vector;

/// A tight one-sided STFT `T` of planar audio, with `T*T = σI`.
///
/// The signal is zero beyond its ends, and frames overhang both ends until every sample has its full
/// overlap, so the end never wraps into the start. The inner bins carry a factor of √2, which stands
/// for their mirror images: white noise of variance `s²` has `E|c|² = 2 s² σ hop / size` in them.
///
/// The output runs frame by frame, and a frame is one block. Within it each channel has
/// [`bins`](Self::bins) real parts and then as many imaginary parts.
#[derive(Clone)]
pub(crate) struct Stft<T> {
    len: usize,
    channels: usize,
    hop: usize,
    norm_squared: f64,
    window: Vec<T>,
    fft: RealFft<T>,
    is_mid_side: bool,
}

impl<T: Sample> Stft<T> {
    /// Plans the transform of `channels` signals of `len` samples each, with `‖T‖² = norm_squared`.
    /// The window's length must be a power of two, and a multiple of `hop`.
    pub fn new(window: &[f64], hop: usize, norm_squared: f64, len: usize, channels: usize) -> Self {
        let size = window.len();
        assert!(size.is_multiple_of(hop));
        let overlap: Vec<f64> =
            (0..hop).map(|n| window[n..].iter().step_by(hop).map(|w| w * w).sum()).collect();
        let gain = norm_squared / (2.0 * size as f64);
        let tight = |(w, overlap): (&f64, &f64)| T::of(w * (gain / overlap).sqrt());
        let window = window.iter().zip(overlap.iter().cycle()).map(tight).collect();
        Self {
            len,
            channels,
            hop,
            norm_squared,
            window,
            fft: RealFft::new(size),
            is_mid_side: false,
        }
    }

    /// The same for a stereo signal, but its blocks hold the mid `(L + R)/√2` and the side `(L − R)/√2`.
    /// That is a rotation, so the transform stays tight.
    pub fn of_mid_and_side(mut self) -> Self {
        assert_eq!(self.channels, 2);
        self.window.iter_mut().for_each(|w| *w *= T::of(FRAC_1_SQRT_2));
        Self { is_mid_side: true, ..self }
    }

    /// The number of frames.
    pub fn frames(&self) -> usize {
        (self.len + self.overhang()).div_ceil(self.hop)
    }

    /// The number of frequencies, from 0 to half the sample rate.
    pub fn bins(&self) -> usize {
        self.window.len() / 2 + 1
    }

    /// How far the first frame starts before the signal.
    fn overhang(&self) -> usize {
        self.window.len() - self.hop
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
        let (re, im) = out.split_at_mut(self.bins());
        let windowed = self.fft.frame();
        if inside.len() < windowed.len() {
            windowed.fill(T::zero());
        }
        let window = &self.window[inside.clone()];
        vector::combine(&mut windowed[inside], &signal[samples], window, |x, w| x * w);
        self.fft.forward(re, im);
    }

    /// The adjoint of [`analyse`](Self::analyse), added to `signal`.
    pub fn synthesise(&mut self, frame: usize, coefficients: &[T], signal: &mut [T]) {
        let (re, im) = coefficients.split_at(self.bins());
        self.fft.adjoint(re, im);
        self.overlap(frame, T::one(), signal);
    }

    /// Adds the frame that has just been transformed back to `signal`, times a `sign`.
    fn overlap(&mut self, frame: usize, sign: T, signal: &mut [T]) {
        let (inside, samples) = self.span(frame);
        let (frame, window) = (&self.fft.frame()[inside.clone()], &self.window[inside]);
        vector::fold_in(&mut signal[samples], frame, window, |x, v, w| x + sign * v * w);
    }
}

impl<T: Sample> Operator<T> for Stft<T> {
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
        blocks::apply(self, x, out);
    }

    fn add_adjoint(&mut self, c: &[T], out: &mut [T]) {
        blocks::add_adjoint(self, c, out);
    }

    fn block_len(&self) -> usize {
        2 * self.bins() * self.channels
    }

    fn apply_block(&mut self, frame: usize, x: &[T], out: &mut [T]) {
        for (channel, out) in out.chunks_mut(2 * self.bins()).enumerate() {
            self.analyse(frame, &x[channel * self.len..][..self.len], out);
        }
        if self.is_mid_side {
            let (left, right) = out.split_at_mut(2 * self.bins());
            left.iter_mut().zip(right).for_each(|(l, r)| (*l, *r) = (*l + *r, *l - *r));
        }
    }

    fn add_adjoint_block(&mut self, frame: usize, c: &[T], out: &mut [T]) {
        for (channel, c) in c.chunks(2 * self.bins()).enumerate() {
            if self.is_mid_side {
                let (left, right) = out.split_at_mut(self.len);
                self.synthesise(frame, c, left);
                self.overlap(frame, if channel == 0 { T::one() } else { -T::one() }, right);
            } else {
                self.synthesise(frame, c, &mut out[channel * self.len..][..self.len]);
            }
        }
    }
}
