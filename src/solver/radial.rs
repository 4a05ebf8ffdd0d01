//! The dual steps from `y = z = 0`, where `f` and `g` depend only on the norms of the same groups. Each
//! dual is then the image times a factor for each group, so `z − y` takes one pass and neither is stored.

use std::array::from_fn;

use multiversion::multiversion;

use super::{Convex, Movement, Real};
use crate::vector::{square, totals};

/// More lanes than this would not fit the registers.
const LANES: usize = if cfg!(target_arch = "x86_64") { 8 } else { 4 };

/// A function of the norms of groups, so that the prox of its conjugate only scales each group. Two of them
/// allow [`Dpfs::radial_step`](super::Dpfs::radial_step).
pub trait Radial<T: Real>: Convex<T> + Copy + 'static {
    /// The rows and the columns of the tables into which its argument falls. Each is stored row by row, and
    /// a column is a group.
    fn table(&self) -> [usize; 2];

    /// The factor by which `prox_{h*, step}` scales a group, from its norm.
    fn shrink(&self, step: T) -> impl Fn(T) -> T + Copy;
}

/// Replaces one table of the image, whose columns are the groups, by `z − y`. Takes the steps of `y` and
/// `z`, and returns their movements.
pub(super) fn difference<T: Real, const ROWS: usize>(
    table: &mut [T],
    f: &impl Radial<T>,
    g: &impl Radial<T>,
    [for_y, for_z]: [T; 2],
) -> [Movement; 2] {
    let (to_y, to_z) = (f.shrink(for_y), g.shrink(for_z));
    let factors = move |norm: T| [for_y * to_y(for_y * norm), for_z * to_z(for_z * norm)];
    let columns = table.len() / ROWS;
    let most = scale::<T, ROWS, LANES>(table, 0, factors);
    let rest = scale::<T, ROWS, 1>(table, columns - columns % LANES, factors);
    from_fn(|i| most[i] + rest[i])
        .map(|norm_squared| Movement { distance_squared: norm_squared, norm_squared })
}

/// Does so from column `first` on, for as long as there are `N` more. Returns `‖y‖²` and `‖z‖²`.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn scale<T: Real, const ROWS: usize, const N: usize>(
    table: &mut [T],
    first: usize,
    factors: impl Fn(T) -> [T; 2],
) -> [f64; 2] {
    let columns = table.len() / ROWS;
    let n = (columns - first) / N;
    // Cutting every row to one length drops the bounds checks.
    let mut rows = table.chunks_mut(columns).map(|row| row[first..].as_chunks_mut().0);
    let mut rows: [&mut [[T; N]]; ROWS] = from_fn(|_| &mut rows.next().expect("a row")[..n]);
    let (mut of_y, mut of_z) = ([T::zero(); N], [T::zero(); N]);
    for k in 0..n {
        let (mut squares, mut net) = ([T::zero(); N], [T::zero(); N]);
        for row in &rows {
            let image = row[k];
            for i in 0..N {
                squares[i] += square(image[i]);
            }
        }
        for i in 0..N {
            let norm = squares[i].sqrt();
            let [y, z] = factors(norm);
            of_y[i] += square(y * norm);
            of_z[i] += square(z * norm);
            net[i] = z - y;
        }
        for row in &mut rows {
            let mut image = row[k];
            for i in 0..N {
                image[i] *= net[i];
            }
            row[k] = image;
        }
    }
    totals([of_y, of_z])
}
