use super::{Convex, Operator, Real, Set, Smooth};
use crate::vector::{self, zeros};

/// The problem of minimising `g(Ax) + φ(x) − f(Kx)` over `S`.
pub struct Program<T: Real> {
    pub(super) g: Box<dyn Convex<T>>,
    pub(super) a: Box<dyn Operator<T>>,
    pub(super) f: Box<dyn Convex<T>>,
    /// `None` when `K = A`.
    pub(super) k: Option<Box<dyn Operator<T>>>,
    pub(super) phi: Box<dyn Smooth<T>>,
    pub(super) set: Box<dyn Set<T>>,
}

impl<T: Real> Program<T> {
    /// A program with `K = A`. An iteration of DPFS then applies `A` once and `A*` once.
    pub fn new(
        g: impl Convex<T> + 'static,
        a: impl Operator<T> + 'static,
        f: impl Convex<T> + 'static,
        phi: impl Smooth<T> + 'static,
        set: impl Set<T> + 'static,
    ) -> Self {
        Self {
            g: Box::new(g),
            a: Box::new(a),
            f: Box::new(f),
            k: None,
            phi: Box::new(phi),
            set: Box::new(set),
        }
    }

    /// Gives `f` an operator `K` of its own.
    #[must_use]
    pub fn with_k(self, k: impl Operator<T> + 'static) -> Self {
        Self { k: Some(Box::new(k)), ..self }
    }

    pub(super) fn y_len(&self) -> usize {
        self.k.as_ref().unwrap_or(&self.a).output_len()
    }

    /// The length of `Ax`, and so of the dual `z`.
    pub fn z_len(&self) -> usize {
        self.a.output_len()
    }

    /// `ℓ`, the Lipschitz constant of `∇φ`.
    pub fn lipschitz(&self) -> f64 {
        self.phi.lipschitz()
    }

    /// Whether the duals can step one block of `Ax` at a time.
    pub(super) fn splits_into_blocks(&self) -> bool {
        self.k.is_none()
            && self.f.splits_into_blocks()
            && self.g.splits_into_blocks()
            && self.a.block_len() < self.z_len()
    }

    /// Fills `images` with `Ax` and `Kx`.
    pub(super) fn apply(&mut self, x: &[T], images: &mut Images<T>) {
        self.a.apply(x, &mut images.a);
        if let (Some(k), Some(image)) = (&mut self.k, &mut images.k) {
            k.apply(x, image);
        }
    }

    /// `F(x)`, given the images of `x`.
    pub(super) fn objective(&self, x: &[T], images: &Images<T>) -> f64 {
        self.g.value(images.ax()) + self.phi.value(x) - self.f.value(images.kx())
    }

    /// `‖x − Proj_S(x − (pull + ∇φ(x)))‖`, where `pull` is `A*z − K*y`.
    pub(super) fn primal_residual(&self, x: &[T], mut pull: Vec<T>) -> f64 {
        self.phi.add_gradient(x, &mut pull);
        vector::blend(&mut pull, x, |slope, x| x - slope);
        self.set.project(&mut pull);
        vector::distance_squared(&pull, x).sqrt()
    }

    /// Writes `A*z − K*y` to `out`, and overwrites `images`.
    pub(super) fn pull(&mut self, y: &[T], z: &[T], images: &mut Images<T>, out: &mut [T]) {
        out.fill(T::zero());
        if let (Some(k), Some(negated)) = (&mut self.k, &mut images.k) {
            vector::blend(negated, y, |_, y| -y);
            k.add_adjoint(negated, out);
            self.a.add_adjoint(z, out);
        } else {
            vector::combine(&mut images.a, z, y, |z, y| z - y);
            self.a.add_adjoint(&images.a, out);
        }
    }
}

/// Room for `Ax` and `Kx`, which are one vector when `K = A`.
pub(super) struct Images<T> {
    pub a: Vec<T>,
    pub k: Option<Vec<T>>,
}

impl<T: Real> Images<T> {
    pub fn new(program: &Program<T>) -> Self {
        Self { a: zeros(program.z_len()), k: program.k.as_ref().map(|k| zeros(k.output_len())) }
    }

    pub fn ax(&self) -> &[T] {
        &self.a
    }

    pub fn kx(&self) -> &[T] {
        self.k.as_ref().unwrap_or(&self.a)
    }
}
