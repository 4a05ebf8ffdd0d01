//! Inertial DPFS on the penalty that repair and echo share. With `r` the norm of a group of coefficients,
//!
//! ```text
//! g = Σ λr    f = Σ λ(r − λ) − λ² ln(r/λ), over r > λ
//! ```
//!
//! DPFS smooths `g`, so that `g − f` is `r²/2` up to `λ` and logarithmic beyond. Every step is a round of
//! its own, which may have other groups and another `λ`.

use crate::prox::{GroupExcess, GroupNorm, Groups, Zero};
use crate::solver::{Dpfs, DpfsSettings, Method, Operator, Program, Round, Set, Start, Step};

/// A group is one frequency in so many neighbouring frames.
pub(super) const RUN: usize = 3;
/// A run's rows of real and of imaginary parts.
pub(super) const ROWS: usize = 2 * RUN;

/// Frozen at `γ = 1`, with duals that follow `x` at once.
const SCHEDULE: DpfsSettings = DpfsSettings {
    gamma: 1.0,
    alpha: 1e-6,
    decay: 1.0,
    beta: 1e-4,
    mu: 0.01,
    initial_rho: None,
    epsilon: f64::INFINITY,
};

/// The method at `x`, before its first round. `a` only says how long `x` is.
pub(super) fn begin(
    a: impl Operator<f32> + 'static,
    set: impl Set<f32> + 'static,
    x: Vec<f32>,
    inertia: f64,
) -> Dpfs<f32> {
    Dpfs::inertial(Program::new(Zero, a, Zero, Zero, set), Start::at(x), &SCHEDULE, inertia)
        .expect("the schedule is valid and the start finite")
}

/// One step with the operator `a`, each block of which is a table of groups with [`ROWS`] rows. `level` is
/// `λ`. Unless the penalty is `concave`, it has no `f`.
pub(super) fn step(
    method: &mut Dpfs<f32>,
    round: Round<f32>,
    a: impl Operator<f32> + 'static,
    level: f64,
    concave: bool,
) -> Step {
    let groups = Groups::new(ROWS, a.block_len() / ROWS);
    let (f, g) = (GroupExcess::new(groups, level), GroupNorm::new(groups, level));
    let step = if concave {
        method.radial_step::<ROWS>(round, a, f, g)
    } else {
        method.begin_round(round.with_a(a).with_g(g)).map(|()| method.step())
    };
    step.expect("every round fits the program")
}
