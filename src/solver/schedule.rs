use super::error::{Error, require, require_positive};
use super::iterates::Weights;
use super::{Program, Real};

/// The settings of [`Dpfs`](super::Dpfs) and [`LineSearch`](super::LineSearch). The defaults are the
/// paper's, but for `initial_rho`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DpfsSettings {
    /// `γ > 0`: the width by which `g` is smoothed at first.
    pub gamma: f64,
    /// `0 < α < γ/2`: the inertia of `z`.
    pub alpha: f64,
    /// `0 < r ≤ 1`: after `m` moves of the schedule, `αₖ = α + γ/(m + 1)^r`.
    pub decay: f64,
    /// `β > 0`: the inertia of `y`.
    pub beta: f64,
    /// `μ > 0`: the margin by which `ρₖ` exceeds what descent needs.
    pub mu: f64,
    /// `ρ₀ > 0`: the inverse size of the first step alone. `None` takes the schedule's.
    pub initial_rho: Option<f64>,
    /// `ε > 0`: the schedule moves only while `(αₖ − α)‖z‖ > ε`. The limit is then a
    /// `2 ℓ_g ε`-approximate KKT point, and a freeze takes about `(γ‖z‖/ε)^(1/r)` moves. Infinity
    /// freezes it from the start.
    pub epsilon: f64,
}

impl Default for DpfsSettings {
    fn default() -> Self {
        Self {
            gamma: 0.1,
            alpha: 0.1 / 64.0,
            decay: 0.5,
            beta: 1.0,
            mu: 1.0,
            initial_rho: None,
            epsilon: 1e-10,
        }
    }
}

impl DpfsSettings {
    fn validate(&self) -> Result<(), Error> {
        require_positive(self.gamma, "gamma")?;
        let alpha_fits = self.alpha > 0.0 && self.alpha < self.gamma / 2.0;
        require(alpha_fits, "alpha", "above 0 and below gamma / 2")?;
        require(self.decay > 0.0 && self.decay <= 1.0, "decay", "above 0 and at most 1")?;
        require_positive(self.beta, "beta")?;
        require_positive(self.mu, "mu")?;
        self.initial_rho.map_or(Ok(()), |rho| require_positive(rho, "initial_rho"))?;
        require(self.epsilon > 0.0, "epsilon", "positive")
    }
}

/// The step sizes `αₖ` and `ρₖ`: lines 5 to 11 of Algorithm 1.
pub(super) struct Schedule {
    settings: DpfsSettings,
    lipschitz: f64,
    factor: f64,
    /// The numerator `factor · σ_A γ` of `ρₖ = ℓ/2 + factor · σ_A γ / (αₖ − α)² + μ`.
    coupling: f64,
    steps: u64,
    moves: u64,
    moved: bool,
    /// `αₖ − α`, `αₖ₋₁ − α` and `αₖ₋₂ − α`.
    widths: [f64; 3],
}

impl Schedule {
    /// `factor` is 3/2 in Algorithm 1, and 3 in Algorithm 2.
    pub fn new<T: Real>(
        program: &Program<T>,
        settings: &DpfsSettings,
        factor: f64,
    ) -> Result<Self, Error> {
        settings.validate()?;
        Ok(Self {
            settings: settings.clone(),
            lipschitz: program.phi.lipschitz(),
            factor,
            coupling: factor * program.a.norm_squared() * settings.gamma,
            steps: 0,
            moves: 0,
            moved: true,
            widths: [settings.gamma; 3],
        })
    }

    /// Makes the schedule move at every step.
    pub fn never_freeze(&mut self) {
        self.settings.epsilon = f64::NEG_INFINITY;
    }

    /// Takes up the `ℓ` and `σ_A` of a program that has changed.
    pub fn fit<T: Real>(&mut self, program: &Program<T>) {
        self.lipschitz = program.phi.lipschitz();
        self.coupling = self.factor * program.a.norm_squared() * self.settings.gamma;
    }

    /// Ends a step that left `z` with the given norm, and says whether the schedule moved.
    pub fn advance(&mut self, z_norm: f64) -> bool {
        let [width, previous, _] = self.widths;
        self.moved = width * z_norm > self.settings.epsilon;
        self.steps += 1;
        self.moves += u64::from(self.moved);
        let next = self.settings.gamma / ((self.moves + 1) as f64).powf(self.settings.decay);
        self.widths = [next, width, previous];
        self.moved
    }

    /// `αₖ`.
    pub fn alpha(&self) -> f64 {
        self.settings.alpha + self.widths[0]
    }

    /// `ρₖ`.
    pub fn rho(&self) -> f64 {
        match self.settings.initial_rho {
            Some(rho) if self.steps == 0 => rho,
            _ => self.lipschitz / 2.0 + self.coupling / self.widths[0].powi(2) + self.settings.mu,
        }
    }

    /// The weights of `y ← prox_{f*, 1/β}(y + Kx/β)` and `z ← prox_{g*, 1/αₖ}((αz + Ax)/αₖ)`.
    /// The share of `z` that is kept, `α/αₖ`, is the paper's `δₖ`.
    pub fn dual_weights(&self) -> [Weights; 2] {
        [
            Weights { keep: 1.0, step: self.settings.beta.recip() },
            Weights { keep: self.settings.alpha / self.alpha(), step: self.alpha().recip() },
        ]
    }

    /// The width `α̃ − α` of the Moreau envelope that stands in for `g`, while the schedule rests.
    pub fn frozen_width(&self) -> Option<f64> {
        (!self.moved).then_some(self.widths[0])
    }

    /// The energy `ψₖ` and the merit `ϖₖ`, from `Ψ`, `‖zᵏ − zᵏ⁻¹‖²` and `‖zᵏ‖²`. They exist from `k = 2`.
    pub fn energy_and_merit(&self, psi: f64, dz_squared: f64, z_squared: f64) -> Option<[f64; 2]> {
        let alpha = self.settings.alpha;
        let [now, last, before] = self.widths;
        let inertial = psi + alpha * (0.5 + 2.0 * alpha / now) * dz_squared;
        let energy = inertial - (before / 2.0 - 2.0 * alpha * (last - before) / last) * z_squared;
        let merit = inertial - now / 2.0 * z_squared;
        (self.steps >= 2).then_some([energy, merit])
    }
}
