use super::error::{Error, require, require_bound, require_len};
use super::program::Images;
use super::{DualStep, Movement, Program, Real};
use crate::vector::zeros;

/// The point that a method starts from. `x` is projected onto `S` first.
#[derive(Debug, Clone)]
pub struct Start<T> {
    x: Vec<T>,
    duals: Option<(Vec<T>, Vec<T>)>,
}

impl<T> Start<T> {
    /// Starts at `x`, with `y = z = 0`.
    pub fn at(x: Vec<T>) -> Self {
        Self { x, duals: None }
    }

    /// Starts the duals at `y`, which belongs to `f`, and `z`, which belongs to `g`.
    #[must_use]
    pub fn with_duals(self, y: Vec<T>, z: Vec<T>) -> Self {
        Self { duals: Some((y, z)), ..self }
    }
}

/// The weights of a dual step: `dual ← prox_{h*, step}(keep · dual + step · image)`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weights {
    pub keep: f64,
    pub step: f64,
}

impl Weights {
    pub fn on<'a, T: Real>(
        self,
        dual: &'a mut [T],
        image: &'a [T],
        scratch: &'a mut [T],
    ) -> DualStep<'a, T> {
        DualStep::new(dual, image, scratch, T::of(self.keep), T::of(self.step))
    }
}

pub(super) struct Iterates<T> {
    pub x: Vec<T>,
    pub y: Vec<T>,
    pub z: Vec<T>,
}

impl<T: Real> Iterates<T> {
    pub fn new(program: &Program<T>, start: Start<T>) -> Result<Self, Error> {
        let Start { mut x, duals } = start;
        let (y, z) = duals.unwrap_or_else(|| (zeros(program.y_len()), zeros(program.z_len())));
        require_len(x.len(), program.a.input_len(), "x")?;
        if let Some(k) = &program.k {
            require_len(x.len(), k.input_len(), "x")?;
        }
        require_len(y.len(), program.y_len(), "y")?;
        require_len(z.len(), program.z_len(), "z")?;
        require(x.iter().fold(true, |ok, v| ok & v.is_finite()), "the start", "finite")?;
        require_bound(program.a.norm_squared(), "‖A‖²")?;
        require_bound(program.phi.lipschitz(), "ℓ")?;
        program.set.project(&mut x);
        Ok(Self { x, y, z })
    }

    /// Steps `y` and `z`, given the images of `x`.
    pub fn step_duals(
        &mut self,
        program: &Program<T>,
        images: &Images<T>,
        [for_y, for_z]: [Weights; 2],
        scratch: &mut [T],
    ) -> [Movement; 2] {
        [
            program.f.dual_step(for_y.on(&mut self.y, images.kx(), scratch)),
            program.g.dual_step(for_z.on(&mut self.z, images.ax(), scratch)),
        ]
    }

    /// Scratch space for a step on either dual.
    pub fn scratch(&self) -> Vec<T> {
        zeros(self.y.len().max(self.z.len()))
    }
}
