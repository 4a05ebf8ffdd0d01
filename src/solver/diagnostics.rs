use super::iterates::{Iterates, Weights};
use super::program::Images;
use super::schedule::Schedule;
use super::{Convex, Program, Real};
use crate::vector::{self, zeros};

/// How good an iterate is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// `F(x)`.
    pub objective: f64,
    /// `Ψ(x, y, z) = ⟨z, Ax⟩ − g*(z) + φ(x) − ⟨y, Kx⟩ + f*(y)`.
    pub lagrangian: f64,
    /// The energy `ψₖ`, from the second step on. FBDC has none.
    pub energy: Option<f64>,
    /// The merit `ϖₖ`, likewise. Under Algorithm 1 it falls at every step once the schedule rests.
    pub merit: Option<f64>,
    /// The KKT residuals, which all vanish exactly at a critical point:
    /// `‖x − Proj_S(x − (A*z − K*y + ∇φ(x)))‖`, `‖y − prox_{f*,1}(y + Kx)‖` and
    /// `‖z − prox_{g*,1}(z + Ax)‖`. Once the schedule rests, the third levels off at up to `ε`.
    pub residuals: [f64; 3],
    /// The largest residual of the problem that the method is solving, which [`Stop`](super::Stop)
    /// tests. While the schedule rests, `g` is smoothed, and the third has `Ax − (α̃ − α)z` for `Ax`.
    pub stopping_residual: f64,
    /// `g(Ax) + g*(z) − ⟨z, Ax⟩`, which is at most `2 ℓ_g ε` at the limit of Adaptive DPFS.
    pub gap: f64,
}

impl Diagnostics {
    pub(super) fn new<T: Real>(
        program: &mut Program<T>,
        at: &Iterates<T>,
        smoothing: Option<f64>,
    ) -> Self {
        let Iterates { x, y, z } = at;
        let mut images = Images::new(program);
        let mut scratch = at.scratch();
        program.apply(x, &mut images);

        let objective = program.objective(x, &images);
        let g_below = vector::dot(z, images.ax()) - program.g.conjugate(z);
        let f_below = vector::dot(y, images.kx()) - program.f.conjugate(y);
        let gap = program.g.value(images.ax()) - g_below;
        let lagrangian = g_below + program.phi.value(x) - f_below;

        let of_y = dual_residual(&*program.f, y, images.kx(), &mut scratch);
        let of_z = dual_residual(&*program.g, z, images.ax(), &mut scratch);
        let of_smoothed_z = smoothing.map_or(of_z, |width| {
            vector::blend(&mut images.a, z, |ax, z| ax - T::of(width) * z);
            dual_residual(&*program.g, z, images.ax(), &mut scratch)
        });

        let mut pull = zeros(x.len());
        program.pull(y, z, &mut images, &mut pull);
        let of_x = program.primal_residual(x, pull);

        // `f64::max` would hide a NaN, and a run that has broken down would pass for converged.
        let largest = |a: f64, b: f64| if a > b || a.is_nan() { a } else { b };
        Self {
            objective,
            lagrangian,
            energy: None,
            merit: None,
            residuals: [of_x, of_y, of_z],
            stopping_residual: largest(of_x, largest(of_y, of_smoothed_z)),
            gap,
        }
    }

    /// The diagnostics of a method with a schedule, whose last step moved `z` by `√dz_squared`.
    pub(super) fn scheduled<T: Real>(
        program: &mut Program<T>,
        at: &Iterates<T>,
        schedule: &Schedule,
        dz_squared: f64,
    ) -> Self {
        let base = Self::new(program, at, schedule.frozen_width());
        let both =
            schedule.energy_and_merit(base.lagrangian, dz_squared, vector::norm_squared(&at.z));
        Self { energy: both.map(|[e, _]| e), merit: both.map(|[_, m]| m), ..base }
    }
}

/// `‖dual − prox_{h*,1}(dual + image)‖`.
fn dual_residual<T: Real>(h: &dyn Convex<T>, dual: &[T], image: &[T], scratch: &mut [T]) -> f64 {
    let unit = Weights { keep: 1.0, step: 1.0 };
    h.dual_step(unit.on(&mut dual.to_vec(), image, scratch)).distance_squared.sqrt()
}
