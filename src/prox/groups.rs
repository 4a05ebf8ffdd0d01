use crate::solver::{DualStep, Movement, Radial, Real};
use crate::vector::{self, square};

/// How a vector falls into groups: it is a run of tables, each stored row by row, and a column is a
/// group. For groups that overlap, let the operator repeat their members.
///
/// An operator's block must be a whole number of tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Groups {
    rows: usize,
    columns: usize,
}

impl Groups {
    /// Tables of `columns` groups with `rows` members each. Panics if either is 0.
    pub fn new(rows: usize, columns: usize) -> Self {
        assert!(rows > 0 && columns > 0, "a table needs rows and columns");
        Self { rows, columns }
    }

    pub(super) fn table(self) -> [usize; 2] {
        [self.rows, self.columns]
    }

    fn norm<T: Real>(self, table: &[T], column: usize) -> f64 {
        table[column..].iter().step_by(self.columns).map(|v| square(v.wide())).sum::<f64>().sqrt()
    }

    /// `Σ term(‖v_G‖)`.
    pub(super) fn sum<T: Real>(self, v: &[T], term: &dyn Fn(f64) -> f64) -> f64 {
        let of_table = |table| (0..self.columns).map(move |column| term(self.norm(table, column)));
        v.chunks(self.rows * self.columns).flat_map(of_table).sum()
    }

    /// Gives each group the norm `resized(‖v_G‖)`.
    pub(super) fn resize<T: Real>(self, v: &mut [T], resized: &dyn Fn(f64) -> f64) {
        for table in v.chunks_mut(self.rows * self.columns) {
            for column in 0..self.columns {
                let norm = self.norm(table, column);
                let factor = T::of(if norm > 0.0 { resized(norm) / norm } else { 0.0 });
                table[column..].iter_mut().step_by(self.columns).for_each(|v| *v *= factor);
            }
        }
    }

    /// The dual step of a function `h` of these groups.
    pub(super) fn dual_step<T: Real>(self, at: DualStep<'_, T>, h: &impl Radial<T>) -> Movement {
        let shrink = h.shrink(at.step);
        self.scale(at, &|squares| squares.iter_mut().for_each(|v| *v = shrink(v.sqrt())))
    }

    /// `to_factors` turns the groups' squared norms into the factors on them.
    fn scale<T: Real>(self, at: DualStep<'_, T>, to_factors: &dyn Fn(&mut [T])) -> Movement {
        let DualStep { dual, image, scratch, keep, step, .. } = at;
        let (len, factors) = (self.rows * self.columns, &mut scratch[..self.columns]);
        let mut movement = Movement::default();
        for (dual, image) in dual.chunks_mut(len).zip(image.chunks(len)) {
            factors.fill(T::zero());
            for (dual, image) in dual.chunks(self.columns).zip(image.chunks(self.columns)) {
                vector::fold_in(factors, dual, image, |sum, d, c| {
                    sum + square(keep * d + step * c)
                });
            }
            to_factors(factors);
            for (dual, image) in dual.chunks_mut(self.columns).zip(image.chunks(self.columns)) {
                let scaled = |d, c, factor| factor * (keep * d + step * c);
                movement += vector::update_with(dual, image, factors, scaled);
            }
        }
        movement
    }
}
