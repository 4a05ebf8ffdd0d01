//! From the settings to a method of the solver, and the rule that stops it.

use crate::settings::{Error, Method, Parameter as P, Settings};
use crate::solver::{
    self, Dpfs, DpfsSettings, Fbdc, FbdcSettings, LineSearch, LineSearchSettings, Program, Start,
    Stop,
};

/// FBDC's inner solver gives up after this many iterations, so that one step stays interruptible.
const INNER_LIMIT: u32 = 50;

/// Inertial DPFS's `θ`. Its restarts make it forgiving, so one value serves every model.
pub(super) const INERTIA: f64 = 0.9;

/// All that solving takes from the settings. The numbers of the other methods are no part of it.
#[derive(PartialEq)]
pub(crate) struct SolverConfig {
    method: MethodConfig,
    pub iterations: u32,
    /// Of the residuals, as an RMS over the samples.
    tolerance: Option<f64>,
}

#[derive(PartialEq)]
enum MethodConfig {
    Adaptive(DpfsSettings),
    Plain(DpfsSettings),
    Inertial(DpfsSettings),
    LineSearch(DpfsSettings, LineSearchSettings),
    Fbdc(FbdcSettings),
}

impl SolverConfig {
    pub fn of(settings: &Settings) -> Self {
        let schedule = DpfsSettings {
            gamma: settings.value(P::Smoothing),
            alpha: settings.value(P::Smoothing) * settings.value(P::Inertia),
            decay: settings.value(P::Decay),
            beta: settings.value(P::DualInertia),
            mu: settings.value(P::Margin),
            initial_rho: settings.get(P::FirstStep),
            epsilon: settings.value(P::Freeze),
        };
        let method = match settings.method {
            Method::Adaptive => MethodConfig::Adaptive(schedule),
            Method::Plain => MethodConfig::Plain(schedule),
            Method::Inertial => MethodConfig::Inertial(schedule),
            Method::LineSearch => {
                let search = LineSearchSettings {
                    nu: settings.value(P::FirstTrial),
                    eta: settings.value(P::Backtracking),
                    decrease: settings.value(P::Decrease),
                    memory: settings.value(P::Memory) as u32,
                    trials: settings.value(P::Trials) as u32,
                };
                MethodConfig::LineSearch(schedule, search)
            }
            Method::Fbdc => MethodConfig::Fbdc(FbdcSettings {
                primal_step: settings.value(P::PrimalStep),
                dual_step: settings.value(P::DualStep),
                inner_tolerance: settings.value(P::InnerTolerance),
                inner_limit: INNER_LIMIT,
            }),
        };
        let iterations = settings.value(P::Iterations) as u32;
        Self { method, iterations, tolerance: settings.get(P::Tolerance) }
    }

    /// The rule for a program whose `x` has `len` samples.
    pub fn stop(&self, len: usize) -> Stop {
        let stop = Stop::after(self.iterations);
        self.tolerance.map_or(stop, |tolerance| stop.or_within(tolerance * (len as f64).sqrt()))
    }

    pub fn method(
        &self,
        program: Program<f32>,
        start: Start<f32>,
    ) -> Result<Box<dyn solver::Method<f32>>, Error> {
        // ‖z‖ grows with the clip, so ε is set relative to the square root of its length.
        let scale = (program.z_len() as f64).sqrt();
        let scaled =
            |given: &DpfsSettings| DpfsSettings { epsilon: given.epsilon * scale, ..*given };
        Ok(match &self.method {
            MethodConfig::Adaptive(schedule) => {
                Box::new(Dpfs::adaptive(program, start, &scaled(schedule))?)
            }
            MethodConfig::Plain(schedule) => {
                Box::new(Dpfs::plain(program, start, &scaled(schedule))?)
            }
            MethodConfig::Inertial(schedule) => {
                Box::new(Dpfs::inertial(program, start, &scaled(schedule), INERTIA)?)
            }
            MethodConfig::LineSearch(schedule, search) => {
                Box::new(LineSearch::new(program, start, &scaled(schedule), search)?)
            }
            MethodConfig::Fbdc(steps) => {
                // FBDC converges only for steps below 2/ℓ.
                let primal_step = steps.primal_step.min(1.9 / program.lipschitz());
                Box::new(Fbdc::new(program, start, &FbdcSettings { primal_step, ..*steps })?)
            }
        })
    }
}
