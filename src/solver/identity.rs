use super::{Operator, Real};
use crate::vector;

/// The identity on vectors of the given length.
#[derive(Debug, Clone, Copy)]
pub struct Identity(pub usize);

impl<T: Real> Operator<T> for Identity {
    fn input_len(&self) -> usize {
        self.0
    }

    fn output_len(&self) -> usize {
        self.0
    }

    fn norm_squared(&self) -> f64 {
        1.0
    }

    fn apply(&mut self, x: &[T], out: &mut [T]) {
        out.copy_from_slice(x);
    }

    fn add_adjoint(&mut self, c: &[T], out: &mut [T]) {
        vector::blend(out, c, |out, c| out + c);
    }
}
