//! The operator of repair: those frames of a Parseval STFT that reach the damage.

use std::ops::Range;

use crate::restore::rounds::RUN;
use crate::solver::Operator;
use crate::stft::{Stft, blocks, window};

/// How many frames lie over each sample.
const OVERLAP: usize = 4;

/// The norm of a group in white noise of unit power.
pub(in crate::restore) fn unit() -> f64 {
    (2.0 * RUN as f64 / OVERLAP as f64).sqrt()
}

/// Frames in runs, each of which is one block. A frequency's coefficients in a run are one group.
#[derive(Clone)]
pub(in crate::restore) struct GroupedStft {
    stft: Stft<f32>,
    hop: usize,
    /// The frames of each run. At either end of the signal there may be fewer.
    runs: Vec<Range<usize>>,
}

impl GroupedStft {
    /// No frames yet, of `size` samples, of a signal of `len`.
    pub fn new(size: usize, len: usize) -> Self {
        let hop = size / OVERLAP;
        Self { stft: Stft::new(&window::hann(size), hop, 1.0, len, 1), hop, runs: Vec::new() }
    }

    /// The runs that reach any of the sorted `spans`, on a grid that is shifted by `shift < RUN` frames.
    pub fn over(&self, spans: &[Range<usize>], shift: usize) -> Self {
        let (mut runs, mut next) = (Vec::new(), 0);
        for span in spans {
            let [first, last] = [span.start / self.hop, (span.end - 1) / self.hop + OVERLAP - 1];
            let wanted = next.max((first + shift) / RUN)..(last + shift) / RUN + 1;
            next = next.max(wanted.end);
            let edge = |run: usize| (run * RUN).saturating_sub(shift).min(self.stft.frames());
            runs.extend(wanted.map(|run| edge(run)..edge(run + 1)));
        }
        Self { runs, ..self.clone() }
    }
}

impl Operator<f32> for GroupedStft {
    fn input_len(&self) -> usize {
        self.stft.input_len()
    }

    fn output_len(&self) -> usize {
        self.runs.len() * self.block_len()
    }

    fn norm_squared(&self) -> f64 {
        1.0
    }

    fn apply(&mut self, x: &[f32], out: &mut [f32]) {
        blocks::apply(self, x, out);
    }

    fn add_adjoint(&mut self, c: &[f32], out: &mut [f32]) {
        blocks::add_adjoint(self, c, out);
    }

    fn block_len(&self) -> usize {
        RUN * self.stft.block_len()
    }

    fn apply_block(&mut self, index: usize, x: &[f32], out: &mut [f32]) {
        let mut rows = out.chunks_mut(self.stft.block_len());
        for (frame, out) in self.runs[index].clone().zip(&mut rows) {
            self.stft.analyse(frame, x, out);
        }
        rows.for_each(|row| row.fill(0.0));
    }

    fn add_adjoint_block(&mut self, index: usize, c: &[f32], out: &mut [f32]) {
        for (frame, c) in self.runs[index].clone().zip(c.chunks(self.stft.block_len())) {
            self.stft.synthesise(frame, c, out);
        }
    }
}
