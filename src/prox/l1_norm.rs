use crate::solver::{Convex, DualStep, Movement, Real};
use crate::vector::{self, clip, square};

/// `h(v) = weight ‖v‖₁ + λ/2 ‖v‖²`, whose conjugate is `dist²(·, [−weight, weight]ⁿ) / (2λ)`.
#[derive(Debug, Clone, Copy)]
pub struct L1Norm {
    weight: f64,
    quadratic: f64,
}

impl L1Norm {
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

impl<T: Real> Convex<T> for L1Norm {
    fn value(&self, v: &[T]) -> f64 {
        let (weight, half) = (T::of(self.weight), T::of(self.quadratic / 2.0));
        vector::sum(v, v, |v, _| weight * v.abs() + half * v * v)
    }

    fn conjugate(&self, v: &[T]) -> f64 {
        if self.quadratic == 0.0 {
            return 0.0;
        }
        let weight = T::of(self.weight);
        vector::sum(v, v, |v, _| square(v - clip(v, weight))) / (2.0 * self.quadratic)
    }

    fn prox(&self, v: &mut [T], step: T) {
        let threshold = step * T::of(self.weight);
        let shrink = (T::one() + step * T::of(self.quadratic)).recip();
        for v in v {
            *v = shrink * (*v - clip(*v, threshold));
        }
    }

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        let DualStep { dual, image, keep, step, .. } = at;
        let weight = T::of(self.weight);
        let leak = T::of(self.quadratic / (self.quadratic + step.wide()));
        vector::update(dual, image, |dual, image| {
            let point = keep * dual + step * image;
            let inside = clip(point, weight);
            inside + leak * (point - inside)
        })
    }

    fn splits_into_blocks(&self) -> bool {
        true
    }
}
