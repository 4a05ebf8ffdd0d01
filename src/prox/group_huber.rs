use std::sync::Arc;

use crate::solver::vector::square;
use crate::solver::{Convex, DualStep, Movement, Real};

/// `h(v) = Σ H(‖v_G‖)` over groups `G`, each with a radius `r` and a width `w` of its own:
///
/// ```text
/// H(t) = t²/(2w) up to t = rw, and rt − r²w/2 beyond
/// ```
///
/// This is the Moreau envelope of `r‖·‖`. Its conjugate is `w‖·‖²/2` on the ball of radius `r`.
///
/// `v` is a run of tables, each of `rows × columns` numbers stored row by row. A column is a group.
#[derive(Debug, Clone)]
pub(crate) struct GroupHuber<T> {
    rows: usize,
    columns: usize,
    radii: Arc<Vec<T>>,
    widths: Arc<Vec<T>>,
    /// The width in force is `stretch · (width + padding)`.
    stretch: T,
    padding: T,
}

const LANES: usize = 8;

impl<T: Real> GroupHuber<T> {
    /// Takes a positive radius and a width that is not negative for each group.
    pub fn new(rows: usize, columns: usize, radii: Vec<T>, widths: Vec<T>) -> Self {
        assert!(radii.len() == widths.len() && radii.len().is_multiple_of(columns));
        let (radii, widths) = (Arc::new(radii), Arc::new(widths));
        Self { rows, columns, radii, widths, stretch: T::one(), padding: T::zero() }
    }

    /// The function with the same groups and radii, and widths of `stretch · (width + padding)`.
    pub fn widened(&self, stretch: T, padding: T) -> Self {
        Self { stretch, padding, ..self.clone() }
    }

    /// The places of a group's members.
    fn members(&self, group: usize) -> impl Iterator<Item = usize> + use<T> {
        let first = group / self.columns * self.rows * self.columns + group % self.columns;
        (first..).step_by(self.columns).take(self.rows)
    }

    /// A group's norm in `v`, its radius and its width.
    fn measure(&self, group: usize, v: &[T]) -> [f64; 3] {
        let norm = self.members(group).map(|i| square(v[i].wide())).sum::<f64>().sqrt();
        let width = self.stretch * (self.widths[group] + self.padding);
        [norm, self.radii[group].wide(), width.wide()]
    }

    /// Steps `N` neighbouring groups of one table, from `column` on. The point is worked out twice,
    /// which is cheaper than storing it.
    #[inline(always)]
    fn step_columns<const N: usize>(
        &self,
        at: &mut DualStep<'_, T>,
        [first, group]: [usize; 2],
        [distance, norm]: &mut [[T; N]; 2],
    ) {
        let load = |v: &[T], at: usize| -> [T; N] { v[at..at + N].try_into().expect("N items") };
        let starts = (0..self.rows).map(|row| first + row * self.columns);
        let mut factor = [T::zero(); N];
        for start in starts.clone() {
            let (dual, image) = (load(at.dual, start), load(at.image, start));
            for i in 0..N {
                factor[i] += square(at.keep * dual[i] + at.step * image[i]);
            }
        }
        let (radius, width) = (load(&self.radii, group), load(&self.widths, group));
        for i in 0..N {
            let inside =
                radius[i] * (T::one() + at.step * self.stretch * (width[i] + self.padding));
            let length = factor[i].sqrt();
            factor[i] = radius[i] / if inside < length { length } else { inside };
        }
        for start in starts {
            let (mut dual, image) = (load(at.dual, start), load(at.image, start));
            for i in 0..N {
                let new = factor[i] * (at.keep * dual[i] + at.step * image[i]);
                distance[i] += square(new - dual[i]);
                norm[i] += square(new);
                dual[i] = new;
            }
            at.dual[start..start + N].copy_from_slice(&dual);
        }
    }
}

impl<T: Real> Convex<T> for GroupHuber<T> {
    fn value(&self, v: &[T]) -> f64 {
        let huber = |[t, r, w]: [f64; 3]| {
            if t < r * w { t * t / (2.0 * w) } else { r * (t - r * w / 2.0) }
        };
        (0..self.radii.len()).map(|group| huber(self.measure(group, v))).sum()
    }

    fn conjugate(&self, v: &[T]) -> f64 {
        (0..self.radii.len()).map(|g| self.measure(g, v)).map(|[t, _, w]| w * t * t / 2.0).sum()
    }

    fn prox(&self, v: &mut [T], step: T) {
        let step = step.wide();
        for group in 0..self.radii.len() {
            let [t, r, w] = self.measure(group, v);
            let kept = T::of(1.0 - step * r / t.max(r * (w + step)));
            self.members(group).for_each(|i| v[i] *= kept);
        }
    }

    fn dual_step(&self, mut at: DualStep<'_, T>) -> Movement {
        let table_len = self.rows * self.columns;
        let whole = self.columns - self.columns % LANES;
        let mut movement = Movement::default();
        for first in (0..at.dual.len()).step_by(table_len) {
            let group = (at.offset + first) / self.rows;
            let (mut wide, mut single) = ([[T::zero(); LANES]; 2], [[T::zero(); 1]; 2]);
            for column in (0..whole).step_by(LANES) {
                self.step_columns(&mut at, [first + column, group + column], &mut wide);
            }
            for column in whole..self.columns {
                self.step_columns(&mut at, [first + column, group + column], &mut single);
            }
            let [distance_squared, norm_squared] =
                [0, 1].map(|k| wide[k].iter().chain(&single[k]).map(|v| v.wide()).sum());
            movement += Movement { distance_squared, norm_squared };
        }
        movement
    }

    /// A block must be a whole number of tables.
    fn splits_into_blocks(&self) -> bool {
        true
    }
}
