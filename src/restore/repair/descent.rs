//! Inertial DPFS on one stretch. Every step is a round of its own, with a lower `λ` and the next of
//! several transforms. Momentum averages over them, which is nearly as good as stacking them all in `A`.

use std::ops::Range;

use super::Recipe;
use super::frames::{self, Frames, ROWS, RUN};
use super::plan::Plan;
use super::stretch::Stretch;
use super::trust::Trust;
use crate::prox::{GroupExcess, GroupNorm, Zero};
use crate::solver::{Diagnostics, Dpfs, DpfsSettings, Error, Method, Program, Round, Start, Step};
use crate::vector;

/// A stretch has settled once all its remaining steps, at their present length, would add less than this
/// share to the way that it has come.
const SETTLED: f64 = 0.01;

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

/// How a descent goes.
pub(super) struct Way {
    /// The ranks of the windows that take turns.
    pub windows: Range<usize>,
    /// The factor on the first `λ`.
    pub boldness: f64,
}

pub(super) struct Descent {
    concave: bool,
    windows: Vec<Frames>,
    plan: Plan,
    method: Dpfs<f32>,
    done: u32,
    is_settled: bool,
}

impl Descent {
    /// `sizes` are those of the windows that serve, the best first.
    pub fn new(stretch: &Stretch, sizes: &[usize], way: &Way, recipe: Recipe) -> Self {
        let chosen =
            &sizes[way.windows.start.min(sizes.len() - 1)..way.windows.end.min(sizes.len())];
        let windows: Vec<_> =
            chosen.iter().map(|&size| Frames::new(size, stretch.u.len())).collect();
        // The first round brings the parts that change.
        let program = Program::new(Zero, windows[0].clone(), Zero, Zero, stretch.bounds());
        let plan = Plan::new(stretch, sizes[0], recipe.effort, way.boldness);
        let inertia = if recipe.inertia { plan.inertia() } else { 0.0 };
        let method = Dpfs::inertial(program, Start::at(stretch.guess.clone()), &SCHEDULE, inertia)
            .expect("the schedule is valid and the guess finite");
        Self { concave: recipe.concave, windows, plan, method, done: 0, is_settled: false }
    }

    /// The most steps that it takes.
    pub fn steps(&self) -> u32 {
        self.plan.steps
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        if self.is_settled { 0 } else { self.plan.steps - self.done }
    }

    /// Takes a step, of which there must be one left.
    pub fn step(&mut self, stretch: &Stretch) -> Step {
        let step = self.round(stretch).expect("every round fits the stretch");
        self.done += 1;
        // Early steps are short for another reason: λ is still too high to tell sound from damage.
        if 2 * self.done > self.plan.steps && self.done.is_multiple_of(4) {
            let way = vector::distance_squared(self.method.x(), &stretch.u).sqrt();
            self.is_settled = f64::from(self.steps_left()) * step.dx <= SETTLED * way;
        }
        step
    }

    pub fn diagnose(&mut self) -> Diagnostics {
        self.method.diagnose()
    }

    pub fn x(&self) -> &[f32] {
        self.method.x()
    }

    fn round(&mut self, stretch: &Stretch) -> Result<Step, Error> {
        let (Stretch { doubted, u, own, rate, .. }, turn) = (stretch, self.done as usize);
        let count = self.windows.len();
        let frames = self.windows[turn % count].over(own, turn / count % RUN);
        let level = self.plan.level(self.done);
        let (groups, group_level) = (frames.groups(), frames::unit() * level);
        let (f, g) = (GroupExcess::new(groups, group_level), GroupNorm::new(groups, group_level));
        let trust = Trust::new(doubted, u, self.method.x(), level as f32, *rate);
        let round = Round::default().with_phi(trust);
        if self.concave {
            return self.method.step_in::<ROWS>(round, frames, f, g);
        }
        self.method.begin_round(round.with_a(frames).with_g(g))?;
        Ok(self.method.step())
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::prox::Bounds;

    #[test]
    fn the_quick_round_is_an_ordinary_one() {
        const LEN: usize = 3000;
        let u: Vec<f32> =
            (0..LEN).map(|n| (2.0 * (n as f32 / 7.0).sin()).clamp(-1.0, 1.0)).collect();
        let [mut quick, mut ordinary] = [(); 2].map(|()| {
            let far = |sign: f32| u.iter().map(|&v| if v == sign { 9.0 * v } else { v }).collect();
            let set = Bounds::new(far(-1.0), far(1.0));
            let program = Program::new(Zero, Frames::new(64, LEN), Zero, Zero, set);
            Dpfs::inertial(program, Start::at(u.clone()), &SCHEDULE, 0.8).unwrap()
        });
        let close = |a: &[f32], b: &[f32]| {
            vector::distance_squared(a, b) <= 1e-8 * vector::norm_squared(b) && !b.is_empty()
        };
        for turn in 0..12 {
            let frames = Frames::new(64 << (turn % 3), LEN).over(&[0..900, 2000..LEN], turn % RUN);
            let (groups, level) = (frames.groups(), 1.0 / (1 + turn) as f64);
            let (f, g) = (GroupExcess::new(groups, level), GroupNorm::new(groups, level));
            let got = quick.step_in::<ROWS>(Round::default(), frames.clone(), f, g).unwrap();
            ordinary.begin_round(Round::default().with_a(frames).with_f(f).with_g(g)).unwrap();
            let wanted = ordinary.step();
            let lengths = |step: Step| [step.dx, step.dy, step.dz].map(|v| v as f32);
            assert!(close(&lengths(got), &lengths(wanted)) && close(quick.x(), ordinary.x()));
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
