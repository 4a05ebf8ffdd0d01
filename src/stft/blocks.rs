//! A whole operator from its blocks, for those that are made of frames.

use crate::solver::{Operator, Real};

/// [`Operator::apply`], for an operator that overrides its blocks' methods.
pub(crate) fn apply<T: Real>(operator: &mut impl Operator<T>, x: &[T], out: &mut [T]) {
    for (index, block) in out.chunks_mut(operator.block_len()).enumerate() {
        operator.apply_block(index, x, block);
    }
}

/// [`Operator::add_adjoint`], likewise.
pub(crate) fn add_adjoint<T: Real>(operator: &mut impl Operator<T>, c: &[T], out: &mut [T]) {
    for (index, block) in c.chunks(operator.block_len()).enumerate() {
        operator.add_adjoint_block(index, block, out);
    }
}
