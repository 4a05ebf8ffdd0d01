//! The change of variables after which the columns of `A` are orthonormal, so that one step size suits
//! every bin and every tap. With `A*A = LL*`, the filter is `L⁻* x`.

use super::lanes::{Complexes, Reals, ZERO, add_product, by_lane, conjugate, difference, scaled};

/// This share of the mean of the diagonal is added to it, since two channels may be nearly the same.
const RIDGE: f32 = 1e-3;

/// `L`.
pub(super) struct Whitening {
    /// Row by row, and only under the diagonal.
    rows: Vec<Vec<Complexes>>,
    inverse_diagonal: Vec<Reals>,
}

impl Whitening {
    /// By Cholesky's method. Row `i` of `gram` reaches at least to the diagonal.
    pub fn new(gram: Vec<Vec<Complexes>>) -> Self {
        let trace = |lane| gram.iter().enumerate().map(|(i, row)| row[i][0][lane]).sum::<f32>();
        let ridge: Reals = by_lane(|lane: usize| RIDGE * trace(lane) / gram.len() as f32 + 1e-6);
        let mut this = Self { rows: Vec::new(), inverse_diagonal: Vec::new() };
        for (i, mut row) in gram.into_iter().enumerate() {
            let diagonal = row[i][0];
            row.truncate(i);
            row.iter_mut().for_each(|entry| *entry = conjugate(entry));
            this.solve(&mut row);
            let known =
                row.iter().fold(ZERO, |sum, entry| add_product(sum, [entry, &conjugate(entry)]))[0];
            let rest = |lane: usize| (diagonal[lane] - known[lane]).max(0.0) + ridge[lane];
            this.inverse_diagonal.push(by_lane(|lane| rest(lane).sqrt().recip()));
            this.rows.push(row.iter().map(conjugate).collect());
        }
        this
    }

    /// Replaces `v` by `L⁻¹v`.
    pub fn solve(&self, v: &mut [Complexes]) {
        for (i, (row, inverse)) in self.rows.iter().zip(&self.inverse_diagonal).enumerate() {
            let known = row.iter().zip(&*v).fold(ZERO, |sum, (a, b)| add_product(sum, [a, b]));
            v[i] = scaled(&difference(&v[i], &known), inverse);
        }
    }

    /// Replaces `v` by `L⁻*v`.
    pub fn solve_adjoint(&self, v: &mut [Complexes]) {
        for (i, (row, inverse)) in self.rows.iter().zip(&self.inverse_diagonal).enumerate().rev() {
            v[i] = scaled(&v[i], inverse);
            let negated = difference(&ZERO, &v[i]);
            for (earlier, entry) in v.iter_mut().zip(row) {
                *earlier = add_product(*earlier, [&conjugate(entry), &negated]);
            }
        }
    }
}
