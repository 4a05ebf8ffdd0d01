//! Inertial DPFS on one stretch. Every step is a round of its own, with a lower `λ` and the next of
//! several transforms. Momentum averages over them, which is nearly as good as stacking them all in `A`.

use super::Recipe;
use super::frames::{self, Frames, RUN};
use super::plan::Plan;
use super::stretch::Stretch;
use super::trust::Trust;
use super::windows;
use crate::prox::{GroupExcess, GroupNorm, Zero};
use crate::solver::{Diagnostics, Dpfs, DpfsSettings, Method, Program, Round, Start, Step, vector};

/// How many windows take turns.
const WINDOWS: usize = 3;
/// Sound can be foreseen for this share of the window that suits it best.
const FORESIGHT: f32 = 0.25;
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

pub(super) struct Descent {
    stretch: Stretch,
    rate: u32,
    concave: bool,
    /// For how many samples the sound can be foreseen.
    memory: f32,
    windows: Vec<Frames>,
    plan: Plan,
    method: Dpfs<f32>,
    done: u32,
    is_settled: bool,
}

impl Descent {
    pub fn new(mut stretch: Stretch, rate: u32, recipe: Recipe) -> Self {
        let guess = std::mem::take(&mut stretch.guess);
        let span = stretch.own[0].start..stretch.own.iter().fold(0, |end, span| span.end.max(end));
        let mut sizes = windows::ranked(&guess, span, rate);
        let memory = sizes[0] as f32 * FORESIGHT;
        sizes.retain(|&size| windows::spans(size, stretch.longest_gap(), rate));
        let windows: Vec<_> =
            sizes.iter().take(WINDOWS).map(|&size| Frames::new(size, guess.len())).collect();
        // The first round brings the parts that change.
        let program = Program::new(Zero, windows[0].clone(), Zero, Zero, stretch.bounds());
        let plan = Plan::new(&stretch, sizes[0], recipe.effort);
        let inertia = if recipe.inertia { plan.inertia() } else { 0.0 };
        let method = Dpfs::inertial(program, Start::at(guess), &SCHEDULE, inertia)
            .expect("the schedule is valid and the guess finite");
        Self {
            stretch,
            rate,
            memory,
            concave: recipe.concave,
            windows,
            plan,
            method,
            done: 0,
            is_settled: false,
        }
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        if self.is_settled { 0 } else { self.plan.steps - self.done }
    }

    /// Takes a step, of which there must be one left.
    pub fn step(&mut self) -> Step {
        self.method.begin_round(self.round()).expect("every round fits the stretch");
        let step = self.method.step();
        self.done += 1;
        // Early steps are short for another reason: λ is still too high to tell sound from damage.
        if 2 * self.done > self.plan.steps && self.done.is_multiple_of(4) {
            let way = vector::distance_squared(self.method.x(), &self.stretch.u).sqrt();
            self.is_settled = f64::from(self.steps_left()) * step.dx <= SETTLED * way;
        }
        step
    }

    pub fn diagnose(&mut self) -> Diagnostics {
        self.method.diagnose()
    }

    /// Writes the mended samples, as they stand, to a `part` of the channel that begins at frame `first`.
    pub fn write(&self, part: &mut [f32], first: usize) {
        let (Stretch { start, gain, own, gaps, .. }, x) = (&self.stretch, self.method.x());
        let scale = gain.recip();
        let mut put = |n: usize, value: f32| {
            if let Some(sample) = part.get_mut((start + n).wrapping_sub(first)) {
                *sample = vector::clip((f64::from(value) * scale) as f32, f32::MAX);
            }
        };
        own.iter().cloned().flatten().for_each(|n| put(n, x[n]));
        // Further into a gap than the sound can be foreseen, a fill would be an invention.
        for gap in gaps {
            for n in gap.clone() {
                let depth = (n - gap.start).min(gap.end - 1 - n) as f32 / self.memory;
                put(n, x[n] / (1.0 + depth.powi(4)));
            }
        }
    }

    fn round(&self) -> Round<f32> {
        let (Stretch { doubted, u, own, .. }, turn) = (&self.stretch, self.done as usize);
        let count = self.windows.len();
        let frames = self.windows[turn % count].over(own, turn / count % RUN);
        let level = self.plan.level(self.done);
        let (groups, group_level) = (frames.groups(), frames::unit() * level);
        let round = Round::default()
            .with_a(frames)
            .with_g(GroupNorm::new(groups, group_level))
            .with_phi(Trust::new(doubted, u, self.method.x(), level as f32, self.rate));
        if self.concave { round.with_f(GroupExcess::new(groups, group_level)) } else { round }
    }
}
