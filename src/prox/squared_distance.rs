use std::sync::Arc;

use crate::solver::{Real, Smooth};
use crate::vector;

/// `φ(x) = weight/2 ‖x − centre‖²`.
#[derive(Debug, Clone)]
pub struct SquaredDistance<T> {
    weight: f64,
    centre: Arc<[T]>,
}

impl<T> SquaredDistance<T> {
    /// The function for a `weight` of either sign.
    pub fn new(weight: f64, centre: impl Into<Arc<[T]>>) -> Self {
        Self { weight, centre: centre.into() }
    }
}

impl<T: Real> Smooth<T> for SquaredDistance<T> {
    fn value(&self, x: &[T]) -> f64 {
        self.weight / 2.0 * vector::distance_squared(x, &self.centre)
    }

    fn add_gradient(&self, x: &[T], out: &mut [T]) {
        let weight = T::of(self.weight);
        vector::fold_in(out, x, &self.centre, |out, x, centre| out + weight * (x - centre));
    }

    fn lipschitz(&self) -> f64 {
        self.weight.abs()
    }
}
