use crate::solver::{Convex, DualStep, Movement, Real, Smooth};
use crate::vector;

/// The function that is 0 everywhere, for a program that has no `f`, no `g` or no `φ`.
#[derive(Debug, Clone, Copy)]
pub struct Zero;

impl<T: Real> Convex<T> for Zero {
    fn value(&self, _: &[T]) -> f64 {
        0.0
    }

    fn conjugate(&self, _: &[T]) -> f64 {
        0.0
    }

    fn prox(&self, _: &mut [T], _: T) {}

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        let distance_squared = vector::norm_squared(at.dual);
        at.dual.fill(T::zero());
        Movement { distance_squared, norm_squared: 0.0 }
    }

    fn splits_into_blocks(&self) -> bool {
        true
    }
}

impl<T: Real> Smooth<T> for Zero {
    fn value(&self, _: &[T]) -> f64 {
        0.0
    }

    fn add_gradient(&self, _: &[T], _: &mut [T]) {}

    fn lipschitz(&self) -> f64 {
        0.0
    }
}
