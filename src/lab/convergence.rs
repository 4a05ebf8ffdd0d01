use serde::Serialize;

use super::statistics::geometric_fit;
use super::{Error, Trial};
use crate::denoise::{Denoiser, Method, Parameter as P, Settings};
use crate::vector;

/// Measures `‖xᵏ − x̄‖` for Adaptive DPFS in two passes. The first finds `x̄`. The solver is
/// deterministic, so the second can start afresh, and no iterate is stored.
pub struct Convergence {
    source: Limit,
    first: Denoiser,
    /// The transform pairs that the first pass has taken, and those that it needs, once that is known.
    work: (u32, Option<u32>),
    /// Set once FBDC has taken a step.
    search: Option<Search>,
    second: Denoiser,
    fidelity: f64,
    iterations: f64,
    distances: Vec<f64>,
    /// The `ρₖ` that goes with each distance.
    rhos: Vec<f64>,
    /// The iterations done when the schedule last moved.
    last_move: u32,
}

/// Where `x̄` comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    /// The same run, continued until it has frozen and settled.
    OwnRun,
    /// The minimiser of `F`, from FBDC. A run that does not freeze only creeps towards this point, and
    /// any iterate of its own in place of `x̄` would draw a false plunge.
    Minimiser,
}

/// How near FBDC has come to the minimiser.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Search {
    /// Its largest KKT residual, as an RMS over the samples.
    pub residual: f64,
    /// The residual at which its iterate counts as the minimiser.
    pub tolerance: f64,
    /// Whether it got there. If not, the distances are to a point that is only near the minimiser.
    pub reached: bool,
}

/// What the distances say about the rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Rate {
    /// The iteration after which the schedule rested, if it did.
    pub frozen_at: Option<u32>,
    /// The distance below which a step of `x` can be lost in `f32` rounding, at the end of the fit.
    pub floor: f64,
    /// The first and last iteration of the fit: from the freeze to the floor.
    pub span: [usize; 2],
    /// The fitted distance at the first of them.
    pub first: f64,
    /// The fitted factor by which an iteration shrinks the distance.
    pub factor: f64,
    /// The same for each half of the span. Under a linear rate they agree.
    pub halves: [f64; 2],
    /// Whether the paper's condition for a linear rate holds.
    pub strongly_convex: bool,
}

/// FBDC's step, as a share of `1/r₁`. Shorter steps need more outer iterations, and longer ones leave
/// the inner solver short of its tolerance.
const MINIMISER_STEP: f64 = 0.25;
/// The paper's. The minimiser must not depend on what the user has set for the race.
const MINIMISER_DUAL_STEP: f64 = 0.5;
/// The KKT residual, as an RMS, at which FBDC stops. The model's noise has an RMS of 0.2.
const MINIMISER_TOLERANCE: f64 = 1e-4;
/// Rounding keeps the residual above about a third of this share of the signal's RMS.
const LEAST_RELATIVE_RESIDUAL: f64 = 5e-6;
/// FBDC gives up after this many steps, which is about three times what it usually takes.
const MINIMISER_STEPS: u32 = 120;
/// The transform pairs that one of them takes at most.
const STEP_WORK: u32 = 50;
/// The iterations that a run may take to freeze and settle.
const MOST_WORK: u32 = 30_000;
/// A frozen run has settled once its error has shrunk by `e` this often, which is past `f32`.
const E_FOLDINGS: f64 = 18.0;

impl Convergence {
    /// Prepares both passes. The second takes as many iterations as `settings` says.
    pub fn new(trial: &Trial, settings: &Settings, source: Limit) -> Result<Self, Error> {
        let mut settings = settings.clone();
        settings.method = Method::Adaptive;
        let mut longer = settings.clone().with(P::Iterations, MOST_WORK.into())?;
        if source == Limit::Minimiser {
            longer.method = Method::Fbdc;
            longer.set(P::InnerTolerance, 1e-6)?;
            longer.set(P::DualStep, MINIMISER_DUAL_STEP)?;
            longer.set(P::PrimalStep, MINIMISER_STEP / settings.value(P::Fidelity))?;
        }
        Ok(Self {
            source,
            first: trial.denoiser(&longer)?,
            work: (0, (source == Limit::Minimiser).then_some(MINIMISER_STEPS * STEP_WORK)),
            search: None,
            second: trial.denoiser(&settings)?,
            fidelity: settings.value(P::Fidelity),
            iterations: settings.value(P::Iterations),
            distances: Vec::new(),
            rhos: Vec::new(),
            last_move: 0,
        })
    }

    /// Does an iteration of either pass, and says whether there was one to do.
    pub fn step(&mut self) -> Result<bool, Error> {
        if self.work.1.is_none_or(|needed| self.work.0 < needed) {
            return self.seek_limit().map(|()| true);
        }
        if !self.distances.is_empty() {
            let Some(progress) = self.second.next() else { return Ok(false) };
            if progress.step.moved {
                self.last_move = progress.iteration;
            }
        }
        let squared = vector::distance_squared(self.second.method().x(), self.first.method().x());
        self.distances.push(squared.sqrt());
        self.rhos.push(self.second.progress().step.rho.unwrap_or(0.0));
        Ok(true)
    }

    fn seek_limit(&mut self) -> Result<(), Error> {
        let step = self.first.next().ok_or(Error::Unsettled(MOST_WORK))?.step;
        let (done, needed) = &mut self.work;
        *done += if self.source == Limit::Minimiser { STEP_WORK } else { 1 };
        if let (Limit::OwnRun, Some(rho)) = (self.source, step.rho) {
            // A frozen step shrinks the error by about 1 − r₁/ρ. The schedule can move again.
            let settled = f64::from(*done) + E_FOLDINGS * rho / self.fidelity;
            if settled > MOST_WORK.into() && (step.moved || needed.is_none()) {
                return Err(Error::Unsettled(MOST_WORK));
            }
            *needed = if step.moved { None } else { needed.or(Some(settled as u32)) };
        }
        if self.source == Limit::Minimiser {
            let method = self.first.method();
            let root_count = (method.x().len() as f64).sqrt();
            let rms = vector::norm_squared(method.x()).sqrt() / root_count;
            let tolerance = MINIMISER_TOLERANCE.max(LEAST_RELATIVE_RESIDUAL * rms);
            let residual = method.diagnose().stopping_residual / root_count;
            let reached = residual <= tolerance;
            self.search = Some(Search { residual, tolerance, reached });
            if reached {
                *needed = Some(*done);
            }
        }
        Ok(())
    }

    /// How the search for the minimiser ended, once it has. `None` for a run that is its own limit.
    pub fn search(&self) -> Option<Search> {
        self.search.filter(|_| !self.distances.is_empty())
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        let (done, Some(needed)) = self.work else { return 0.0 };
        (f64::from(done.min(needed)) + self.distances.len() as f64)
            / (f64::from(needed) + self.iterations + 1.0)
    }

    /// `‖xᵏ − x̄‖` from `k = 0`, as far as the second pass has come, in the model's units.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// Fits the distances so far. `None` if too few lie between the freeze and the floor.
    pub fn rate(&mut self) -> Option<Rate> {
        let progress = self.second.progress();
        let frozen_at = (!progress.step.moved).then_some(self.last_move);
        // A step is r₁/ρₖ of the error, and is lost when it is under half a unit in the last place.
        let size = vector::norm_squared(self.first.method().x()).sqrt();
        let floor_at =
            |k: usize| f64::from(f32::EPSILON) / 2.0 * size * self.rhos[k] / self.fidelity;
        let from = frozen_at.unwrap_or(0) as usize;
        let count = (from..self.distances.len()).take_while(|&k| self.distances[k] > floor_at(k));
        let fitted = &self.distances[from..from + count.count()];
        let (early, late) = fitted.split_at(fitted.len() / 2);
        let [factor, first] = geometric_fit(fitted);
        (early.len() >= 2).then(|| Rate {
            frozen_at,
            floor: floor_at(from + fitted.len() - 1),
            span: [from, from + fitted.len() - 1],
            first,
            factor,
            halves: [geometric_fit(early)[0], geometric_fit(late)[0]],
            strongly_convex: self.second.is_strongly_convex(),
        })
    }
}
