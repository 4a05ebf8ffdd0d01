use crate::solver::{Convex, DualStep, Movement, Real};
use crate::vector::{self, square};

/// `h(v) = weight ‖v‖₂ + λ/2 ‖v‖²`, whose conjugate is `max(‖·‖₂ − weight, 0)² / (2λ)`.
#[derive(Debug, Clone, Copy)]
pub struct L2Norm {
    weight: f64,
    quadratic: f64,
}

impl L2Norm {
    /// The weighted norm, with `λ = 0`. Panics if `weight` is negative or NaN.
    pub fn new(weight: f64) -> Self {
        assert!(weight >= 0.0, "a negative weight is not convex");
        Self { weight, quadratic: 0.0 }
    }

    /// Sets `λ`, which makes the function strongly convex. Panics if it is negative or NaN.
    #[must_use]
    pub fn plus_quadratic(self, lambda: f64) -> Self {
        assert!(lambda >= 0.0, "a negative λ is not convex");
        Self { quadratic: lambda, ..self }
    }
}

/// The share of a vector of length `norm` that lies outside the ball of the given radius.
fn share_outside(norm: f64, radius: f64) -> f64 {
    if norm > radius { 1.0 - radius / norm } else { 0.0 }
}

impl<T: Real> Convex<T> for L2Norm {
    fn value(&self, v: &[T]) -> f64 {
        let squared = vector::norm_squared(v);
        self.weight * squared.sqrt() + self.quadratic / 2.0 * squared
    }

    fn conjugate(&self, v: &[T]) -> f64 {
        if self.quadratic == 0.0 {
            return 0.0;
        }
        square((vector::norm_squared(v).sqrt() - self.weight).max(0.0)) / (2.0 * self.quadratic)
    }

    fn prox(&self, v: &mut [T], step: T) {
        let outside = share_outside(vector::norm_squared(v).sqrt(), step.wide() * self.weight);
        let shrink = T::of(outside / (1.0 + step.wide() * self.quadratic));
        for v in v {
            *v *= shrink;
        }
    }

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        let DualStep { dual, image, keep, step, .. } = at;
        let norm =
            vector::sum(dual, image, |dual, image| square(keep * dual + step * image)).sqrt();
        let lost = step.wide() / (self.quadratic + step.wide());
        let shrink = T::of(1.0 - lost * share_outside(norm, self.weight));
        let (keep, step) = (shrink * keep, shrink * step);
        vector::update(dual, image, |dual, image| keep * dual + step * image)
    }
}
