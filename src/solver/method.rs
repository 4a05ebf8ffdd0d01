use super::{Diagnostics, Real};

/// An iterative method. It never stops by itself: the caller decides when it has done enough.
pub trait Method<T: Real>: Send {
    /// Does one iteration, without allocating.
    fn step(&mut self) -> Step;

    /// Takes `x` where [`step`](Self::step) would, and may save time by leaving the duals behind. The
    /// method must take no step after it.
    fn last_step(&mut self) -> Step {
        self.step()
    }

    /// The primal iterate.
    fn x(&self) -> &[T];

    /// The dual iterate of `f`.
    fn y(&self) -> &[T];

    /// The dual iterate of `g`.
    fn z(&self) -> &[T];

    /// Measures the current iterate without changing it. This costs about two iterations.
    fn diagnose(&mut self) -> Diagnostics;
}

/// What one iteration did.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// `‖xᵏ⁺¹ − xᵏ‖`. Never stop on it: it also vanishes at points that are not critical.
    pub dx: f64,
    /// `‖yᵏ⁺¹ − yᵏ‖`.
    pub dy: f64,
    /// `‖zᵏ⁺¹ − zᵏ‖`.
    pub dz: f64,
    /// Whether the step-size schedule moved on. It can pause and move again.
    pub moved: bool,
    /// `αₖ` after the step. FBDC has none.
    pub alpha: Option<f64>,
    /// `ρₖ` after the step; with line search, the `ρ` that the step used. FBDC has none.
    pub rho: Option<f64>,
    /// The trial, from 0, that the line search accepted, if it accepted one.
    pub accepted_trial: Option<u32>,
    /// The iterations of FBDC's inner solver.
    pub inner_iterations: u32,
}
