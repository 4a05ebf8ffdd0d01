//! The complex FFT that rustfft plans for this processor.

use std::sync::Arc;

use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};

use super::Sample;

impl Sample for f32 {}
impl Sample for f64 {}

#[derive(Clone)]
pub(super) struct ComplexFft<T> {
    /// Forward and inverse.
    plans: [Arc<dyn Fft<T>>; 2],
    scratch: Vec<Complex<T>>,
}

impl<T: Sample> ComplexFft<T> {
    pub fn new(size: usize) -> Self {
        let mut planner = FftPlanner::new();
        let plans = [planner.plan_fft_forward(size), planner.plan_fft_inverse(size)];
        let len = plans.iter().fold(0, |len, plan| plan.get_outofplace_scratch_len().max(len));
        Self { plans, scratch: vec![Complex::new(T::zero(), T::zero()); len] }
    }

    /// It spoils `input`. Neither direction is normalised.
    pub fn run<const INVERSE: bool>(&mut self, input: &mut [Complex<T>], out: &mut [Complex<T>]) {
        let plan = &self.plans[usize::from(INVERSE)];
        plan.process_outofplace_with_scratch(input, out, &mut self.scratch);
    }
}
