//! For each bin, the run of frames with the most evidence, by Kadane's method.

use std::ops::Range;

pub(super) struct Runs {
    sum: Vec<f32>,
    start: Vec<u32>,
    best: Vec<f32>,
    first: Vec<u32>,
    last: Vec<u32>,
}

impl Runs {
    pub fn new(bins: usize) -> Self {
        let (sums, frames) = (|| vec![0.0; bins], || vec![0; bins]);
        Self { sum: sums(), start: frames(), best: sums(), first: frames(), last: frames() }
    }

    /// A bin's best run so far, and the evidence in it.
    pub fn best(&self, bin: usize) -> (f32, Range<usize>) {
        (self.best[bin], self.first[bin] as usize..self.last[bin] as usize + 1)
    }

    pub fn extend(&mut self, evidence: &[f32], frame: u32) {
        let n = evidence.len();
        let (sum, start) = (&mut self.sum[..n], &mut self.start[..n]);
        let (best, first, last) = (&mut self.best[..n], &mut self.first[..n], &mut self.last[..n]);
        for bin in 0..n {
            let (before, from) = if sum[bin] > 0.0 { (sum[bin], start[bin]) } else { (0.0, frame) };
            (sum[bin], start[bin]) = (before + evidence[bin], from);
            let better = sum[bin] > best[bin];
            best[bin] = if better { sum[bin] } else { best[bin] };
            first[bin] = if better { from } else { first[bin] };
            last[bin] = if better { frame } else { last[bin] };
        }
    }
}
