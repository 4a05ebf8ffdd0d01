//! The four kinds of part that a DC program is made of.

use super::{Movement, Real};
use crate::vector;

/// A closed convex function `h`: the `f` or the `g` of a program.
pub trait Convex<T: Real>: Send {
    /// `h(v)`.
    fn value(&self, v: &[T]) -> f64;

    /// The conjugate `h*(v)`, for diagnostics. `v` lies in the domain of `h*` up to rounding, so an
    /// indicator term counts as zero.
    fn conjugate(&self, v: &[T]) -> f64;

    /// Replaces `v` by `argmin h + ‖· − v‖² / (2 step)`.
    fn prox(&self, v: &mut [T], step: T);

    /// Replaces `dual` by `prox_{h*, step}(keep · dual + step · image)`.
    ///
    /// The default derives it from [`prox`](Self::prox) by Moreau's identity,
    /// `prox_{h*, t}(w) = w − t prox_{h, 1/t}(w/t)`. Override it only for speed.
    fn dual_step(&self, at: DualStep<'_, T>) -> Movement {
        let DualStep { dual, image, scratch, keep, step, .. } = at;
        for ((s, &d), &c) in scratch.iter_mut().zip(&*dual).zip(image) {
            *s = keep / step * d + c;
        }
        self.prox(scratch, step.recip());
        for (s, &c) in scratch.iter_mut().zip(image) {
            *s = c - *s;
        }
        vector::update(dual, scratch, |d, rest| keep * d + step * rest)
    }

    /// Whether [`dual_step`](Self::dual_step) may be given one block of the operator's output at a
    /// time. If `A = K` and both functions agree, a whole iteration stays in the processor's cache.
    fn splits_into_blocks(&self) -> bool {
        false
    }
}

/// The arguments of [`Convex::dual_step`]. The three slices have one length.
#[derive(Debug)]
#[non_exhaustive]
pub struct DualStep<'a, T> {
    /// The dual iterate, `y` or `z`.
    pub dual: &'a mut [T],
    /// `Kx` or `Ax`.
    pub image: &'a [T],
    /// Free for any use.
    pub scratch: &'a mut [T],
    /// The weight of `dual`.
    pub keep: T,
    /// The weight of `image`, and the step of the prox.
    pub step: T,
    /// Where the slices begin in the whole vectors: 0 unless the function splits into blocks.
    pub offset: usize,
}

impl<'a, T> DualStep<'a, T> {
    /// A step on whole vectors.
    pub fn new(dual: &'a mut [T], image: &'a [T], scratch: &'a mut [T], keep: T, step: T) -> Self {
        let scratch = &mut scratch[..dual.len()];
        Self { dual, image, scratch, keep, step, offset: 0 }
    }
}

/// A linear map: the `A` or the `K` of a program. Methods take `&mut self` for its scratch space.
pub trait Operator<T: Real>: Send {
    /// The length of `x`.
    fn input_len(&self) -> usize;

    /// The length of `Ax`.
    fn output_len(&self) -> usize;

    /// `σ = ‖A‖²`, or an upper bound.
    fn norm_squared(&self) -> f64;

    /// Writes `Ax` to `out`.
    fn apply(&mut self, x: &[T], out: &mut [T]);

    /// Adds `A*c` to `out`.
    fn add_adjoint(&mut self, c: &[T], out: &mut [T]);

    /// The length of the equal blocks of `Ax` that can be computed apart. Override this and the two
    /// methods below together, or none of them.
    fn block_len(&self) -> usize {
        self.output_len()
    }

    /// Writes one block of `Ax` to `out`.
    fn apply_block(&mut self, _index: usize, x: &[T], out: &mut [T]) {
        self.apply(x, out);
    }

    /// Adds one block's share of `A*c` to `out`. `c` is that block alone.
    fn add_adjoint_block(&mut self, _index: usize, c: &[T], out: &mut [T]) {
        self.add_adjoint(c, out);
    }
}

/// A function `φ` with a Lipschitz gradient. It need not be convex.
pub trait Smooth<T: Real>: Send {
    /// `φ(x)`.
    fn value(&self, x: &[T]) -> f64;

    /// Adds `∇φ(x)` to `out`.
    fn add_gradient(&self, x: &[T], out: &mut [T]);

    /// `ℓ`, the Lipschitz constant of the gradient.
    fn lipschitz(&self) -> f64;
}

/// A compact convex set `S`.
pub trait Set<T: Real>: Send {
    /// Replaces `x` by the nearest point of the set.
    fn project(&self, x: &mut [T]);
}
