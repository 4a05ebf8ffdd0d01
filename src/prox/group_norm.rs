use super::Groups;
use crate::solver::{Convex, DualStep, Movement, Radial, Real};

/// `h(v) = λ Σ ‖v_G‖` over groups `G`. Its conjugate is the indicator of `‖v_G‖ ≤ λ` for every group.
#[derive(Debug, Clone, Copy)]
pub struct GroupNorm {
    groups: Groups,
    level: f64,
}

impl GroupNorm {
    /// The sum of the norms, times `level`, which is `λ`. Panics unless that is positive.
    pub fn new(groups: Groups, level: f64) -> Self {
        assert!(level > 0.0, "the level must be positive");
        Self { groups, level }
    }
}

impl<T: Real> Convex<T> for GroupNorm {
    fn value(&self, v: &[T]) -> f64 {
        self.level * self.groups.sum(v, &|norm| norm)
    }

    fn conjugate(&self, _: &[T]) -> f64 {
        0.0
    }

    fn prox(&self, v: &mut [T], step: T) {
        self.groups.resize(v, &|norm| (norm - step.wide() * self.level).max(0.0));
    }

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        self.groups.dual_step(at, self)
    }

    fn splits_into_blocks(&self) -> bool {
        true
    }
}

impl<T: Real> Radial<T> for GroupNorm {
    fn table(&self) -> [usize; 2] {
        self.groups.table()
    }

    #[inline(always)]
    fn shrink(&self, _: T) -> impl Fn(T) -> T + Copy {
        let level = T::of(self.level);
        move |norm| level / if level < norm { norm } else { level }
    }
}
