//! Inertial DPFS on one region. Every step is a round of its own, with a lower `λ` and the next of
//! several transforms. Momentum averages over them, which is nearly as good as stacking them all in `A`.

use std::ops::Range;

use super::RepairOptions;
use super::continuation::Continuation;
use super::fidelity::ClickFidelity;
use super::operator::{self, GroupedStft};
use super::region::Region;
use crate::restore::rounds::{self, RUN};
use crate::solver::{Diagnostics, Dpfs, Method, Round, Status, Step, has_diverged};
use crate::vector;

/// A descent has converged once its KKT residual is below this share of the correction that it has made.
const TOLERANCE: f64 = 0.005;
/// Even then it goes on while its remaining steps, at their present length, would add this share to that
/// correction: `λ` still falls, and the solution moves with it.
const WORTH_GOING_ON: f64 = 0.01;
/// Convergence is tested after every so many steps.
const TEST_EVERY: u32 = 4;

/// What sets one descent on a region apart from the others.
pub(super) struct Variant {
    /// The ranks of the windows that take turns.
    pub windows: Range<usize>,
    /// The factor on the first `λ`.
    pub level_factor: f64,
}

pub(super) struct Descent {
    concave: bool,
    windows: Vec<GroupedStft>,
    continuation: Continuation,
    method: Dpfs<f32>,
    done: u32,
    status: Option<Status>,
}

impl Descent {
    /// `sizes` are the lengths of the usable windows, the best first.
    pub fn new(
        region: &Region,
        sizes: &[usize],
        variant: &Variant,
        options: RepairOptions,
    ) -> Self {
        let chosen = &sizes
            [variant.windows.start.min(sizes.len() - 1)..variant.windows.end.min(sizes.len())];
        let windows: Vec<_> =
            chosen.iter().map(|&size| GroupedStft::new(size, region.u.len())).collect();
        let continuation =
            Continuation::new(region, sizes[0], options.effort, variant.level_factor);
        let inertia = if options.inertia { continuation.inertia() } else { 0.0 };
        let method =
            rounds::begin(windows[0].clone(), region.bounds(), region.initial.clone(), inertia);
        Self { concave: options.concave, windows, continuation, method, done: 0, status: None }
    }

    /// The most steps that it takes.
    pub fn steps(&self) -> u32 {
        self.continuation.steps
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        if self.status.is_some() { 0 } else { self.continuation.steps - self.done }
    }

    /// Takes a step, of which there must be one left.
    pub fn step(&mut self, region: &Region) -> Step {
        let step = self.round(region);
        self.done += 1;
        self.status = if has_diverged(&self.method, &step) {
            Some(Status::NotFinite)
        } else if self.has_converged(region, &step) {
            Some(Status::Converged)
        } else {
            (self.done == self.steps()).then_some(Status::IterationLimit)
        };
        step
    }

    /// Why it has ended, or `None` while it has not.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    fn has_converged(&mut self, region: &Region, step: &Step) -> bool {
        let left = self.steps() - self.done;
        // In the first half, λ is still too high to tell sound from damage.
        if self.done <= left || (left > 0 && !self.done.is_multiple_of(TEST_EVERY)) {
            return false;
        }
        let correction = vector::distance_squared(self.method.x(), &region.u).sqrt();
        f64::from(left) * step.dx <= WORTH_GOING_ON * correction
            && self.method.primal_residual() <= TOLERANCE * correction
    }

    pub fn diagnose(&mut self) -> Diagnostics {
        self.method.diagnose()
    }

    pub fn x(&self) -> &[f32] {
        self.method.x()
    }

    fn round(&mut self, region: &Region) -> Step {
        let (Region { near_clicks, u, own, rate, .. }, turn) = (region, self.done as usize);
        let count = self.windows.len();
        let frames = self.windows[turn % count].over(own, turn / count % RUN);
        let level = self.continuation.level(self.done);
        let fidelity = ClickFidelity::new(near_clicks, u, self.method.x(), level as f32, *rate);
        let round = Round::default().with_phi(fidelity);
        rounds::step(&mut self.method, round, frames, operator::unit() * level, self.concave)
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::prox::{Bounds, GroupExcess, GroupNorm, Groups};
    use crate::restore::rounds::ROWS;
    use crate::solver::{Identity, Operator};

    #[test]
    fn a_radial_step_is_an_ordinary_one() {
        const LEN: usize = 3000;
        let u: Vec<f32> =
            (0..LEN).map(|n| (2.0 * (n as f32 / 7.0).sin()).clamp(-1.0, 1.0)).collect();
        let [mut quick, mut ordinary] = [(); 2].map(|()| {
            let far = |sign: f32| u.iter().map(|&v| if v == sign { 9.0 * v } else { v }).collect();
            let set = Bounds::new(far(-1.0), far(1.0));
            rounds::begin(GroupedStft::new(64, LEN), set, u.clone(), 0.8)
        });
        let close = |a: &[f32], b: &[f32]| {
            vector::distance_squared(a, b) <= 1e-8 * vector::norm_squared(b) && !b.is_empty()
        };
        for turn in 0..12 {
            let frames =
                GroupedStft::new(64 << (turn % 3), LEN).over(&[0..900, 2000..LEN], turn % RUN);
            let (groups, level) =
                (Groups::new(ROWS, frames.block_len() / ROWS), 1.0 / (1 + turn) as f64);
            let (f, g) = (GroupExcess::new(groups, level), GroupNorm::new(groups, level));
            let got = quick.radial_step::<ROWS>(Round::default(), frames.clone(), f, g).unwrap();
            ordinary.begin_round(Round::default().with_a(frames).with_f(f).with_g(g)).unwrap();
            let wanted = ordinary.step();
            let lengths = |step: Step| [step.dx, step.dy, step.dz].map(|v| v as f32);
            assert!(close(&lengths(got), &lengths(wanted)) && close(quick.x(), ordinary.x()));
            let residual = ordinary.diagnose().residuals[0];
            assert!((quick.primal_residual() / residual - 1.0).abs() < 1e-2);
            // Tables that do not fit are refused, and the run goes on as if nothing had happened.
            assert!(quick.radial_step::<2>(Round::default(), Identity(LEN), f, g).is_err());
            assert!(quick.radial_step::<ROWS>(Round::default(), Identity(LEN), f, g).is_err());
            // Both a diagnosis and a further step need the duals.
            match turn % 4 {
                1 => assert!((quick.diagnose().gap / ordinary.diagnose().gap - 1.0).abs() < 1e-3),
                3 => assert!(close(&lengths(quick.step()), &lengths(ordinary.step()))),
                _ => continue,
            }
            assert!(close(quick.y(), ordinary.y()) && close(quick.z(), ordinary.z()));
        }
        assert!(!close(quick.x(), &u));
    }
}
