use std::array::from_fn;
use std::sync::Arc;

use multiversion::multiversion;

use crate::solver::{Convex, DualStep, Movement, Real};
use crate::vector::{self, square};

/// Four rows of more lanes than this would not fit the registers.
const STEREO_LANES: usize = if cfg!(target_arch = "x86_64") { 8 } else { 4 };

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

/// What one table's dual step reads.
#[derive(Clone, Copy)]
struct Table<'a, T> {
    image: &'a [T],
    radii: &'a [T],
    widths: &'a [T],
    keep: T,
    step: T,
}

impl<T: Real> GroupHuber<T> {
    /// Takes at least two rows, and a positive radius and a width that is not negative for each group.
    pub fn new(rows: usize, columns: usize, radii: Vec<T>, widths: Vec<T>) -> Self {
        assert!(rows >= 2 && radii.len() == widths.len() && radii.len().is_multiple_of(columns));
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

    /// The factor by which the conjugate's prox shrinks a group, from its squared norm, radius and width.
    #[inline(always)]
    fn shrink(&self, step: T) -> impl Fn(T, T, T) -> T + use<T> {
        let rate = step * self.stretch;
        let least = T::one() + rate * self.padding;
        move |norm_squared, radius, width| {
            let (norm, inside) = (norm_squared.sqrt(), radius * (least + rate * width));
            radius / if inside < norm { norm } else { inside }
        }
    }

    /// Steps one table from column `first` on, in three passes.
    fn step_rows(
        &self,
        dual: &mut [T],
        table: Table<'_, T>,
        first: usize,
        scratch: &mut [T],
    ) -> Movement {
        let Table { image, radii, widths, keep, step } = table;
        let factors = &mut scratch[first..self.columns];
        factors.fill(T::zero());
        for (dual, image) in dual.chunks(self.columns).zip(image.chunks(self.columns)) {
            let add = |sum, d, c| sum + square(keep * d + step * c);
            vector::fold_in(factors, &dual[first..], &image[first..], add);
        }
        vector::fold_in(factors, &radii[first..], &widths[first..], self.shrink(step));

        let mut movement = Movement::default();
        for (dual, image) in dual.chunks_mut(self.columns).zip(image.chunks(self.columns)) {
            let shrunk = |d, c, factor| factor * (keep * d + step * c);
            movement += vector::update_with(&mut dual[first..], &image[first..], factors, shrunk);
        }
        movement
    }
}

/// Steps a table of `ROWS` rows in one pass, `LANES` columns at a time. Returns how many columns that
/// covers, and their movement.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn step_narrow<T: Real, const ROWS: usize, const LANES: usize>(
    huber: &GroupHuber<T>,
    dual: &mut [T],
    table: Table<'_, T>,
) -> (usize, Movement) {
    let (n, keep, step) = (huber.columns / LANES, table.keep, table.step);
    let shrink = huber.shrink(step);
    // Cutting every row to one length drops the bounds checks.
    let mut rows = dual.chunks_mut(huber.columns).map(|row| row.as_chunks_mut().0);
    let duals: [&mut [[T; LANES]]; ROWS] = from_fn(|_| &mut rows.next().expect("a row")[..n]);
    let images: [&[[T; LANES]]; ROWS] =
        from_fn(|row| &table.image[row * huber.columns..].as_chunks().0[..n]);
    let radii = &table.radii.as_chunks::<LANES>().0[..n];
    let widths = &table.widths.as_chunks::<LANES>().0[..n];
    let (mut distance, mut norm) = ([T::zero(); LANES], [T::zero(); LANES]);
    for k in 0..n {
        let (mut points, mut factor) = ([[T::zero(); LANES]; ROWS], [T::zero(); LANES]);
        let mut olds = points;
        for row in 0..ROWS {
            // Whole copies become single SIMD loads.
            let image = images[row][k];
            olds[row] = duals[row][k];
            for i in 0..LANES {
                points[row][i] = keep * olds[row][i] + step * image[i];
                factor[i] += square(points[row][i]);
            }
        }
        let (radius, width) = (radii[k], widths[k]);
        for i in 0..LANES {
            factor[i] = shrink(factor[i], radius[i], width[i]);
        }
        for row in 0..ROWS {
            for i in 0..LANES {
                points[row][i] *= factor[i];
                distance[i] += square(points[row][i] - olds[row][i]);
                norm[i] += square(points[row][i]);
            }
            duals[row][k] = points[row];
        }
    }
    let [distance_squared, norm_squared] = vector::totals([distance, norm]);
    (n * LANES, Movement { distance_squared, norm_squared })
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

    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        let DualStep { dual, image, scratch, keep, step, offset, .. } = at;
        let len = self.rows * self.columns;
        let mut movement = Movement::default();
        for (index, (dual, image)) in dual.chunks_mut(len).zip(image.chunks(len)).enumerate() {
            let group = offset / self.rows + index * self.columns;
            let [radii, widths] = [&self.radii, &self.widths].map(|v| &v[group..][..self.columns]);
            let table = Table { image, radii, widths, keep, step };
            // Complex numbers in one channel or two.
            let (done, moved) = match self.rows {
                2 => step_narrow::<T, 2, 8>(self, dual, table),
                4 => step_narrow::<T, 4, STEREO_LANES>(self, dual, table),
                _ => (0, Movement::default()),
            };
            movement += moved;
            movement += self.step_rows(dual, table, done, scratch);
        }
        movement
    }

    /// A block must be a whole number of tables.
    fn splits_into_blocks(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_on_any_table_obeys_moreau() {
        const COLUMNS: usize = 37;
        let wave = |len: usize, speed: f64| (0..len).map(move |i| (i as f64 * speed).sin());
        let positive = |speed| wave(3 * COLUMNS, speed).map(|v| v + 1.01).collect();
        for rows in [2, 4, 6] {
            let (len, keep, step) = (rows * COLUMNS, 0.5, 2.0);
            let h = GroupHuber::new(rows, COLUMNS, positive(1.1), positive(2.3)).widened(0.5, 0.1);
            let (old, image): (Vec<_>, Vec<_>) = wave(3 * len, 0.7).zip(wave(3 * len, 1.9)).unzip();
            let point: Vec<_> = old.iter().zip(&image).map(|(d, c)| keep * d + step * c).collect();
            let mut primal: Vec<_> = point.iter().map(|w| w / step).collect();
            h.prox(&mut primal, 1.0 / step);

            let (mut dual, mut scratch) = (old[len..].to_vec(), vec![7.0; 2 * len]);
            let mut at = DualStep::new(&mut dual, &image[len..], &mut scratch, keep, step);
            at.offset = len;
            let moved = h.dual_step(at);
            for (i, dual) in (len..).zip(&dual) {
                assert!((dual + step * primal[i] - point[i]).abs() < 1e-12);
            }
            let distance = vector::distance_squared(&dual, &old[len..]);
            assert!((moved.distance_squared - distance).abs() < 1e-9);
            assert!((moved.norm_squared - vector::norm_squared(&dual)).abs() < 1e-9);
        }
    }
}
