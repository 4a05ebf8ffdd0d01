use std::collections::VecDeque;

use super::error::{require, require_positive};
use super::iterates::Iterates;
use super::program::Images;
use super::schedule::Schedule;
use super::{Diagnostics, DpfsSettings, Error, Method, Program, Real, Start, Step};
use crate::vector::{self, zeros};

/// The settings that [`LineSearch`] adds to [`DpfsSettings`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LineSearchSettings {
    /// `0 < ν < 1`: the first trial takes this share of the schedule's `ρ`.
    pub nu: f64,
    /// `η > 1`: each failed trial multiplies `ρ` by this.
    pub eta: f64,
    /// `c > 0`: a trial must lower `F` by `c/2 ‖Δx‖²`.
    pub decrease: f64,
    /// `T`: it must do so against the largest of the last `T + 1` values.
    pub memory: u32,
    /// `t ≥ 1`: after this many failed trials, the step takes the schedule's `ρ`.
    pub trials: u32,
}

impl Default for LineSearchSettings {
    fn default() -> Self {
        Self { nu: 0.1, eta: 1.5, decrease: 1e-3, memory: 1, trials: 5 }
    }
}

impl LineSearchSettings {
    fn validate(&self) -> Result<(), Error> {
        require(self.nu > 0.0 && self.nu < 1.0, "nu", "between 0 and 1")?;
        require(self.eta > 1.0 && self.eta.is_finite(), "eta", "finite and above 1")?;
        require_positive(self.decrease, "decrease")?;
        require(self.memory <= 1 << 16, "memory", "at most 65536")?;
        require(self.trials >= 1, "trials", "at least 1")
    }
}

/// Adaptive DPFS with a non-monotone line search: the paper's Algorithm 2. The duals step first, and
/// then `x` tries longer steps than the schedule allows.
pub struct LineSearch<T: Real> {
    program: Program<T>,
    schedule: Schedule,
    settings: LineSearchSettings,
    at: Iterates<T>,
    /// The images of `x`, left by the trial that produced it.
    images: Images<T>,
    /// The last `T + 1` values of `F`.
    recent: VecDeque<f64>,
    /// `A*z − K*y + ∇φ(x)`, the paper's `−d`.
    slope: Vec<T>,
    trial: Vec<T>,
    scratch: Vec<T>,
    dz_squared: f64,
}

impl<T: Real> LineSearch<T> {
    /// Sets the method up. `schedule.initial_rho` has no effect, since `ρ` moves before `x` does.
    pub fn new(
        mut program: Program<T>,
        start: Start<T>,
        schedule: &DpfsSettings,
        settings: &LineSearchSettings,
    ) -> Result<Self, Error> {
        settings.validate()?;
        let schedule = Schedule::new(&program, schedule, 3.0)?;
        let at = Iterates::new(&program, start)?;
        let mut images = Images::new(&program);
        program.apply(&at.x, &mut images);
        let mut recent = VecDeque::with_capacity(settings.memory as usize + 1);
        recent.push_back(program.objective(&at.x, &images));
        Ok(Self {
            settings: settings.clone(),
            slope: zeros(at.x.len()),
            trial: zeros(at.x.len()),
            scratch: at.scratch(),
            dz_squared: 0.0,
            program,
            schedule,
            at,
            images,
            recent,
        })
    }

    /// Steps from `x` to `trial`, and returns `F` there and the squared length of the step.
    fn try_step(&mut self, rho: f64) -> (f64, f64) {
        let Self { program, at, images, slope, trial, .. } = self;
        let step = T::of(rho.recip());
        vector::combine(trial, &at.x, slope, |x, slope| x - step * slope);
        program.set.project(trial);
        program.apply(trial, images);
        (program.objective(trial, images), vector::distance_squared(trial, &at.x))
    }

    /// Lines 12 to 21: moves `x` to the first trial that passes, and fills in that part of the report.
    /// Unlike line 18, it does not keep the accepted `ρ`, or `ν` would compound once the schedule rests.
    fn search(&mut self) -> Step {
        let LineSearchSettings { nu, eta, decrease, memory, trials } = self.settings;
        let highest = self.recent.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut trial = 0;
        loop {
            let accepted_trial = (trial < trials).then_some(trial);
            let rho = self.schedule.rho() * accepted_trial.map_or(1.0, |j| nu * eta.powf(j.into()));
            let (value, dx_squared) = self.try_step(rho);
            if accepted_trial.is_none() || value <= highest - decrease / 2.0 * dx_squared {
                std::mem::swap(&mut self.at.x, &mut self.trial);
                if self.recent.len() > memory as usize {
                    self.recent.pop_front();
                }
                self.recent.push_back(value);
                let dx = dx_squared.sqrt();
                return Step { dx, rho: Some(rho), accepted_trial, ..Step::default() };
            }
            trial += 1;
        }
    }
}

impl<T: Real> Method<T> for LineSearch<T> {
    fn step(&mut self) -> Step {
        let Self { program, schedule, at, images, slope, scratch, .. } = self;
        let [y, z] = at.step_duals(program, images, schedule.dual_weights(), scratch);
        let moved = schedule.advance(z.norm_squared.sqrt());
        program.pull(&at.y, &at.z, images, slope);
        program.phi.add_gradient(&at.x, slope);
        self.dz_squared = z.distance_squared;
        Step {
            dy: y.distance_squared.sqrt(),
            dz: z.distance_squared.sqrt(),
            moved,
            alpha: Some(self.schedule.alpha()),
            ..self.search()
        }
    }

    fn x(&self) -> &[T] {
        &self.at.x
    }

    fn y(&self) -> &[T] {
        &self.at.y
    }

    fn z(&self) -> &[T] {
        &self.at.z
    }

    fn diagnose(&mut self) -> Diagnostics {
        Diagnostics::scheduled(&mut self.program, &self.at, &self.schedule, self.dz_squared)
    }
}
