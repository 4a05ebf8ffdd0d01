use crate::solver::{Convex, Real};
use crate::vector;

/// `h(v) = ⟨slope, v⟩`, whose conjugate is the indicator of `{slope}`.
#[derive(Debug, Clone)]
pub struct Linear<T> {
    slope: Vec<T>,
}

impl<T> Linear<T> {
    /// The function with the given gradient.
    pub fn new(slope: Vec<T>) -> Self {
        Self { slope }
    }
}

impl<T: Real> Convex<T> for Linear<T> {
    fn value(&self, v: &[T]) -> f64 {
        vector::dot(&self.slope, v)
    }

    fn conjugate(&self, _: &[T]) -> f64 {
        0.0
    }

    fn prox(&self, v: &mut [T], step: T) {
        vector::blend(v, &self.slope, |v, slope| v - step * slope);
    }
}
