use super::Groups;
use crate::solver::{Convex, DualStep, Movement, Radial, Real};

/// What a [`GroupNorm`](super::GroupNorm) has in excess of a logarithm. With `r = ‖v_G‖`,
///
/// ```text
/// h(v) = Σ λ(r − λ) − λ² ln(r/λ)  over the groups with r > λ
/// ```
///
/// As the `f` to that `g`, it leaves a penalty that hardly shrinks a large group. Its conjugate is
/// `−λ² Σ ln(1 − r/λ)`.
#[derive(Debug, Clone, Copy)]
pub struct GroupExcess {
    groups: Groups,
    level: f64,
}

impl GroupExcess {
    /// The excess beyond `level`, which is `λ`. Panics unless that is positive.
    pub fn new(groups: Groups, level: f64) -> Self {
        assert!(level > 0.0, "the level must be positive");
        Self { groups, level }
    }
}

impl<T: Real> Convex<T> for GroupExcess {
    fn value(&self, v: &[T]) -> f64 {
        let excess = |ratio: f64| if ratio > 1.0 { ratio - 1.0 - ratio.ln() } else { 0.0 };
        self.level.powi(2) * self.groups.sum(v, &|norm| excess(norm / self.level))
    }

    fn conjugate(&self, v: &[T]) -> f64 {
        // Rounding can put a group on the edge of the domain.
        let room = |norm: f64| (1.0 - norm / self.level).max(T::epsilon().wide());
        -self.level.powi(2) * self.groups.sum(v, &|norm| room(norm).ln())
    }

    fn prox(&self, v: &mut [T], step: T) {
        let (level, step) = (self.level, step.wide());
        self.groups.resize(v, &|norm| {
            let half = (norm - step * level) / 2.0;
            if norm > level { half + (half * half + step * level * level).sqrt() } else { norm }
        });
    }

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        self.groups.dual_step(at, self)
    }

    fn splits_into_blocks(&self) -> bool {
        true
    }
}

impl<T: Real> Radial<T> for GroupExcess {
    fn table(&self) -> [usize; 2] {
        self.groups.table()
    }

    /// A norm `w` becomes `λ − d`, or 0 if that is less, where `d² + (w − λ) d = step λ²`.
    #[inline(always)]
    fn shrink(&self, step: T) -> impl Fn(T) -> T + Copy {
        let level = T::of(self.level);
        let (product, least, half) = (step * level * level, step * level, T::of(0.5));
        move |norm| {
            let beyond = half * (norm - level);
            let sum = beyond + (beyond * beyond + product).sqrt();
            let factor = (level * sum - product) / (sum * norm);
            if least < norm { factor } else { T::zero() }
        }
    }
}
