use super::error::{require, require_positive};
use super::iterates::{Iterates, Weights};
use super::program::Images;
use super::{Diagnostics, Error, Method, Program, Real, Start, Step};
use crate::vector::{self, zeros};

/// The settings of [`Fbdc`]. The two steps default to the paper's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FbdcSettings {
    /// `0 < γ < 2/ℓ`: the step of `x`.
    pub primal_step: f64,
    /// `μ > 0`: the step of `y`.
    pub dual_step: f64,
    /// The inner solver stops once `Ax` misses `∂g*(z)` by at most about this share of `‖A‖‖x‖`.
    pub inner_tolerance: f64,
    /// It also stops after this many iterations.
    pub inner_limit: u32,
}

impl Default for FbdcSettings {
    fn default() -> Self {
        Self { primal_step: 0.025, dual_step: 0.5, inner_tolerance: 1e-4, inner_limit: 1000 }
    }
}

impl FbdcSettings {
    fn validate(&self, lipschitz: f64) -> Result<(), Error> {
        require_positive(self.primal_step, "primal_step")?;
        require(self.primal_step * lipschitz < 2.0, "primal_step", "below 2/ℓ")?;
        require_positive(self.dual_step, "dual_step")?;
        require_positive(self.inner_tolerance, "inner_tolerance")?;
        require(self.inner_limit >= 1, "inner_limit", "at least 1")
    }
}

/// Banert and Boţ's double-proximal gradient method, the paper's baseline:
///
/// ```text
/// v = x + γ(K*y − ∇φ(x))
/// x ← prox_{g∘A + ι_S, γ}(v)
/// y ← prox_{f*, μ}(y + μKx)
/// ```
///
/// The first prox has no closed form. An accelerated proximal gradient method (FISTA, with gradient
/// restarts) solves its dual, where `x(z) = Proj_S(v − γA*z)`, starting from the previous `z`.
/// When `K = A`, a step applies `A` and `A*` once for each inner iteration, and no more.
pub struct Fbdc<T: Real> {
    program: Program<T>,
    settings: FbdcSettings,
    at: Iterates<T>,
    images: Images<T>,
    scratch: Vec<T>,
    v: Vec<T>,
    previous_x: Vec<T>,
    /// `z` before the outer step.
    outer_z: Vec<T>,
    /// The extrapolated point of the inner solver.
    ahead: Vec<T>,
}

impl<T: Real> Fbdc<T> {
    /// Sets the method up.
    pub fn new(
        program: Program<T>,
        start: Start<T>,
        settings: &FbdcSettings,
    ) -> Result<Self, Error> {
        let at = Iterates::new(&program, start)?;
        settings.validate(program.phi.lipschitz())?;
        require_positive(program.a.norm_squared(), "‖A‖²")?;
        Ok(Self {
            settings: settings.clone(),
            images: Images::new(&program),
            scratch: at.scratch(),
            v: zeros(at.x.len()),
            previous_x: zeros(at.x.len()),
            outer_z: zeros(at.z.len()),
            ahead: zeros(at.z.len()),
            program,
            at,
        })
    }

    /// Computes `v`. When `K = A` it leaves out `γK*y`, which then shares the inner solver's adjoint.
    fn forward_step(&mut self) {
        let Self { program, at, v, scratch, .. } = self;
        let step = T::of(self.settings.primal_step);
        v.fill(T::zero());
        if let Some(k) = &mut program.k {
            let negated = &mut scratch[..at.y.len()];
            vector::blend(negated, &at.y, |_, y| -y);
            k.add_adjoint(negated, v);
        }
        program.phi.add_gradient(&at.x, v);
        vector::blend(v, &at.x, |slope, x| x - step * slope);
    }

    /// Solves for the new `x`, leaves `Ax` in `images`, and returns the iterations that it took.
    fn backward_step(&mut self) -> u32 {
        let Self { program, at, images, scratch, v, ahead, settings, .. } = self;
        let sigma = program.a.norm_squared();
        let gamma = T::of(settings.primal_step);
        let weights = Weights { keep: 1.0, step: (settings.primal_step * sigma).recip() };
        let enough =
            (settings.inner_tolerance * weights.step).powi(2) * sigma * vector::norm_squared(v);
        // `lead` is ‖ahead − z‖².
        let (mut momentum, mut lead) = (1.0_f64, 0.0);
        ahead.copy_from_slice(&at.z);
        for iteration in 1..=settings.inner_limit {
            if program.k.is_none() {
                program.pull(&at.y, ahead, images, &mut at.x);
            } else {
                at.x.fill(T::zero());
                program.a.add_adjoint(ahead, &mut at.x);
            }
            vector::blend(&mut at.x, v, |pull, v| v - gamma * pull);
            program.set.project(&mut at.x);
            program.a.apply(&at.x, &mut images.a);

            let moved = program.g.dual_step(weights.on(ahead, images.ax(), scratch));
            std::mem::swap(&mut at.z, ahead);
            if moved.distance_squared <= enough {
                return iteration;
            }

            let next_momentum = 0.5 + (0.25 + momentum * momentum).sqrt();
            let push = (momentum - 1.0) / next_momentum;
            let share = T::of(push);
            let leap = vector::update(ahead, &at.z, |old, new| new + share * (new - old));
            let stride = leap.distance_squared / (1.0 + push).powi(2);
            // The step opposed the stride, ⟨ahead − new, new − old⟩ > 0, by the law of cosines. This
            // saves the passes over `z` that the inner product would take.
            if lead > moved.distance_squared + stride {
                ahead.copy_from_slice(&at.z);
                (momentum, lead) = (1.0, 0.0);
            } else {
                (momentum, lead) = (next_momentum, push * push * stride);
            }
        }
        settings.inner_limit
    }
}

impl<T: Real> Method<T> for Fbdc<T> {
    fn step(&mut self) -> Step {
        self.previous_x.copy_from_slice(&self.at.x);
        self.outer_z.copy_from_slice(&self.at.z);
        self.forward_step();
        let inner_iterations = self.backward_step();

        let Self { program, at, images, scratch, .. } = self;
        if let (Some(k), Some(image)) = (&mut program.k, &mut images.k) {
            k.apply(&at.x, image);
        }
        let weights = Weights { keep: 1.0, step: self.settings.dual_step };
        let y = program.f.dual_step(weights.on(&mut at.y, images.kx(), scratch));
        Step {
            dx: vector::distance_squared(&at.x, &self.previous_x).sqrt(),
            dy: y.distance_squared.sqrt(),
            dz: vector::distance_squared(&at.z, &self.outer_z).sqrt(),
            inner_iterations,
            ..Step::default()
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
        Diagnostics::new(&mut self.program, &self.at, None)
    }
}
