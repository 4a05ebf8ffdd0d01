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

const MINIMISER_WORK: u32 = 600;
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
            longer.set(P::InnerTolerance, 1e-5)?;
        }
        Ok(Self {
            source,
            first: trial.denoiser(&longer)?,
            work: (0, (source == Limit::Minimiser).then_some(MINIMISER_WORK)),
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
        *done += step.inner_iterations.max(1);
        if let (Limit::OwnRun, Some(rho)) = (self.source, step.rho) {
            // A frozen step shrinks the error by about 1 − r₁/ρ. The schedule can move again.
            let settled = f64::from(*done) + E_FOLDINGS * rho / self.fidelity;
            if settled > MOST_WORK.into() && (step.moved || needed.is_none()) {
                return Err(Error::Unsettled(MOST_WORK));
            }
            *needed = if step.moved { None } else { needed.or(Some(settled as u32)) };
        }
        Ok(())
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
