use super::{Method, Real, Step};

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The KKT residuals fell within the tolerance.
    Converged,
    /// The iterations ran out first.
    IterationLimit,
    /// An iterate became NaN or infinite, and is of no use.
    NotFinite,
}

/// A rule for ending a run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stop {
    iterations: u32,
    tolerance: Option<f64>,
}

impl Stop {
    /// Stops after a number of iterations.
    pub fn after(iterations: u32) -> Self {
        Self { iterations, tolerance: None }
    }

    /// Also stops once [`stopping_residual`](super::Diagnostics::stopping_residual) is at most
    /// `tolerance`. Each iteration then pays for its diagnostics.
    #[must_use]
    pub fn or_within(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Steps `method` until the rule ends the run.
    pub fn run<T: Real>(&self, method: &mut (impl Method<T> + ?Sized)) -> Status {
        let mut done = 0;
        loop {
            if let Some(status) = self.check(done, || method.diagnose().stopping_residual) {
                return status;
            }
            let step = method.step();
            if has_diverged(method, &step) {
                return Status::NotFinite;
            }
            done += 1;
        }
    }

    /// Whether to stop after `done` iterations, for a caller who takes the steps. `residual` is called only
    /// if there is a tolerance.
    pub fn check(&self, done: u32, residual: impl FnOnce() -> f64) -> Option<Status> {
        if self.tolerance.is_some_and(|tolerance| residual() <= tolerance) {
            return Some(Status::Converged);
        }
        (done >= self.iterations).then_some(Status::IterationLimit)
    }
}

/// Whether `step` left an iterate NaN or infinite. This is quick, since it looks at the iterates only if
/// the length of the step is not finite.
pub fn has_diverged<T: Real>(method: &(impl Method<T> + ?Sized), step: &Step) -> bool {
    let is_finite = |iterate: &[T]| iterate.iter().all(|v| v.wide().is_finite());
    !(step.dx + step.dy + step.dz).is_finite()
        && ![method.x(), method.y(), method.z()].into_iter().all(is_finite)
}
