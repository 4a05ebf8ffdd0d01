use super::error::require;
use super::iterates::{Iterates, Weights};
use super::momentum::Momentum;
use super::program::Images;
use super::radial::{self, Radial};
use super::schedule::Schedule;
use super::{
    Diagnostics, DpfsSettings, DualStep, Error, Method, Movement, Operator, Program, Real, Round,
    Start, Step,
};
use crate::vector::{self, zeros};

/// The double-proximal full-splitting method. Adaptive DPFS is the paper's Algorithm 1:
///
/// ```text
/// line 2         x ← Proj_S(x − (A*z − K*y + ∇φ(x)) / ρₖ)
/// line 3         y ← prox_{f*, 1/β}(y + Kx/β)
/// line 4         z ← prox_{g*, 1/αₖ}((αz + Ax) / αₖ)
/// lines 5 to 11  if (αₖ − α)‖z‖ > ε, move αₖ and ρₖ on
/// ```
///
/// `β` is constant, as in the paper's experiments, so line 12 has nothing to do.
pub struct Dpfs<T: Real> {
    program: Program<T>,
    schedule: Schedule,
    at: Iterates<T>,
    /// `A*z − K*y`. The first step computes it, so that a caller who only wants the start pays nothing.
    pull: Vec<T>,
    started: bool,
    /// Whole images, or one block of them when the duals step block by block.
    images: Images<T>,
    by_blocks: bool,
    scratch: Vec<T>,
    dz_squared: f64,
    momentum: Option<Momentum<T>>,
    /// The weights of a last step whose duals have not been written out.
    unwritten: Option<[Weights; 2]>,
}

impl<T: Real> Dpfs<T> {
    /// Adaptive DPFS, whose step sizes freeze once the smoothing of `g` is within `ε`.
    pub fn adaptive(
        program: Program<T>,
        start: Start<T>,
        settings: &DpfsSettings,
    ) -> Result<Self, Error> {
        let schedule = Schedule::new(&program, settings, 1.5)?;
        let at = Iterates::new(&program, start)?;
        let by_blocks = program.splits_into_blocks();
        let (images, scratch) = if by_blocks {
            let len = program.a.block_len();
            (Images { a: zeros(len), k: None }, zeros(len))
        } else {
            (Images::new(&program), at.scratch())
        };
        let pull = zeros(at.x.len());
        let (started, dz_squared, momentum) = (false, 0.0, None);
        Ok(Self {
            program,
            schedule,
            at,
            pull,
            started,
            images,
            by_blocks,
            scratch,
            dz_squared,
            momentum,
            unwritten: None,
        })
    }

    /// Plain DPFS, whose step sizes shrink for ever. It can stall at a point that is not critical.
    pub fn plain(
        program: Program<T>,
        start: Start<T>,
        settings: &DpfsSettings,
    ) -> Result<Self, Error> {
        let mut method = Self::adaptive(program, start, settings)?;
        method.schedule.never_freeze();
        Ok(method)
    }

    /// Inertial DPFS, which is this crate's and not the paper's. Where line 2 of Adaptive DPFS lands at
    /// `pᵏ⁺¹`, it goes on to
    ///
    /// ```text
    /// xᵏ⁺¹ = Proj_S(pᵏ⁺¹ + θ(pᵏ⁺¹ − pᵏ) + θ(pᵏ⁺¹ − xᵏ))
    /// ```
    ///
    /// `θ` grows as `n/(n + 2)` up to `inertia`, which is below 1, and `n` starts again from 0 whenever a
    /// step turns against the motion. While the schedule rests, the method also looks at the merit every
    /// ten steps, and holds `θ` at 0 for as long as that is above its lowest. With no inertia it is Adaptive DPFS.
    pub fn inertial(
        program: Program<T>,
        start: Start<T>,
        settings: &DpfsSettings,
        inertia: f64,
    ) -> Result<Self, Error> {
        let mut method = Self::adaptive(program, start, settings)?;
        method.momentum = Some(Momentum::new(inertia, &method.at.x)?);
        Ok(method)
    }

    /// Goes on with other parts in the program. The iterates, the schedule and any momentum carry over,
    /// so a hard program can be reached through a series of easier ones.
    ///
    /// The next step of `x` still follows the old duals. The guards of inertial DPFS compare like with
    /// like, so they begin anew, and need a round of some steps to act.
    pub fn begin_round(&mut self, round: Round<T>) -> Result<(), Error> {
        self.write_duals();
        self.enter(round)?;
        self.make_room();
        Ok(())
    }

    /// Begins a `round` with a new `A = K`, `f` and `g`, and takes a step in it. The iterates are those of
    /// [`begin_round`](Self::begin_round) and [`step`](Method::step), but it is much quicker, as the duals
    /// are not stored: [`y`](Method::y) and [`z`](Method::z) are empty until the next ordinary step or diagnosis.
    ///
    /// The program must have no `K` of its own, and a block of `A` must be one [table](Radial::table) of both
    /// functions, with `ROWS` rows. After an error, nothing has changed.
    pub fn radial_step<const ROWS: usize>(
        &mut self,
        round: Round<T>,
        a: impl Operator<T> + 'static,
        f: impl Radial<T>,
        g: impl Radial<T>,
    ) -> Result<Step, Error> {
        require(self.program.k.is_none(), "K", "the same as A")?;
        let [rows, columns] = f.table();
        let fits = rows == ROWS && g.table() == f.table() && rows * columns == a.block_len();
        require(
            fits && a.block_len() > 0,
            "a block of A",
            "one table of f and of g, with ROWS rows",
        )?;
        self.enter(round.with_a(a).with_f(f).with_g(g))?;
        let dx = self.step_x();
        let weights = self.unwritten.insert(self.schedule.dual_weights());
        let steps = weights.map(|weights| T::of(weights.step));
        let Self { program: Program { a, .. }, at, images: Images { a: image, .. }, pull, .. } =
            self;
        image.resize(a.block_len(), T::zero());
        let movements = pull_by_blocks(&mut **a, &at.x, image, pull, |_, image| {
            radial::difference::<T, ROWS>(image, &f, &g, steps)
        });
        Ok(self.end_step(dx, movements))
    }

    /// The first of the [KKT residuals](Diagnostics::residuals) after the latest [`step`](Method::step) or
    /// radial step. Unlike a diagnosis, it applies no operator. Where the duals follow `x` at once, the
    /// other two vanish, and this one can decide when to stop.
    pub fn primal_residual(&mut self) -> f64 {
        self.start();
        self.program.primal_residual(&self.at.x, self.pull.clone())
    }

    fn enter(&mut self, round: Round<T>) -> Result<(), Error> {
        round.enter(&mut self.program, &mut self.at)?;
        self.schedule.fit(&self.program);
        self.momentum.iter_mut().for_each(Momentum::begin_round);
        Ok(())
    }

    /// Writes out the duals that [`radial_step`](Self::radial_step) left empty.
    fn write_duals(&mut self) {
        let Some(weights) = self.unwritten.take() else { return };
        self.make_room();
        let Self { program, at, .. } = self;
        let (mut images, mut scratch) = (Images::new(program), at.scratch());
        program.apply(&at.x, &mut images);
        at.step_duals(program, &images, weights, &mut scratch);
    }

    /// Fits empty duals, and the room for images, to the program.
    fn make_room(&mut self) {
        self.at.y.resize(self.program.y_len(), T::zero());
        self.at.z.resize(self.program.z_len(), T::zero());
        self.by_blocks = self.program.splits_into_blocks();
        if self.by_blocks {
            let len = self.program.a.block_len();
            self.images.a.resize(len, T::zero());
            self.scratch.resize(len, T::zero());
        } else {
            (self.images, self.scratch) = (Images::new(&self.program), self.at.scratch());
        }
    }

    /// Computes the first pull, unless that has been done.
    fn start(&mut self) {
        if std::mem::replace(&mut self.started, true) {
            return;
        }
        let Self { program, at, images, pull, .. } = self;
        if at.y.iter().chain(&at.z).all(|v| v.is_zero()) {
            return;
        }
        if !self.by_blocks {
            return program.pull(&at.y, &at.z, images, pull);
        }
        let len = images.a.len();
        for (index, (y, z)) in at.y.chunks(len).zip(at.z.chunks(len)).enumerate() {
            vector::combine(&mut images.a, z, y, |z, y| z - y);
            program.a.add_adjoint_block(index, &images.a, pull);
        }
    }

    /// Steps `x` and returns how far it went. The new point is built in place of the pull.
    fn step_x(&mut self) -> f64 {
        self.start();
        let Self { program, at, pull: next, .. } = self;
        let step = T::of(self.schedule.rho().recip());
        program.phi.add_gradient(&at.x, next);
        vector::blend(next, &at.x, |slope, x| x - step * slope);
        program.set.project(next);
        if let Some(momentum) = &mut self.momentum {
            momentum.carry(next, &at.x, &*program.set);
        }
        std::mem::swap(&mut at.x, next);
        vector::distance_squared(&at.x, next).sqrt()
    }

    /// Steps `y` and `z`, and computes their pull.
    fn step_duals(&mut self) -> [Movement; 2] {
        let Self { program, at, images, scratch, pull, .. } = self;
        program.apply(&at.x, images);
        let movements = at.step_duals(program, images, self.schedule.dual_weights(), scratch);
        program.pull(&at.y, &at.z, images, pull);
        movements
    }

    /// The same, finishing each block while it is in the cache.
    fn step_duals_by_blocks(&mut self) -> [Movement; 2] {
        let Self { program, at, images: Images { a: image, .. }, scratch, pull, .. } = self;
        let [for_y, for_z] = self.schedule.dual_weights();
        let Program { a, f, g, .. } = program;
        pull_by_blocks(&mut **a, &at.x, image, pull, |offset, image| {
            let [y, z] = [&mut at.y, &mut at.z].map(|dual| &mut dual[offset..][..image.len()]);
            let moved_y = f.dual_step(DualStep { offset, ..for_y.on(y, image, scratch) });
            let moved_z = g.dual_step(DualStep { offset, ..for_z.on(z, image, scratch) });
            vector::combine(image, z, y, |z, y| z - y);
            [moved_y, moved_z]
        })
    }

    fn end_step(&mut self, dx: f64, [y, z]: [Movement; 2]) -> Step {
        let moved = self.schedule.advance(z.norm_squared.sqrt());
        self.dz_squared = z.distance_squared;
        self.guard(z, moved);
        Step {
            dx,
            dy: y.distance_squared.sqrt(),
            dz: z.distance_squared.sqrt(),
            moved,
            alpha: Some(self.schedule.alpha()),
            rho: Some(self.schedule.rho()),
            ..Step::default()
        }
    }

    /// Shows the merit to the momentum's guard. As `⟨z, Ax⟩ − ⟨y, Kx⟩` is the pull times `x`, it takes no
    /// transform.
    fn guard(&mut self, z: Movement, schedule_moved: bool) {
        let Self { program, at, pull, schedule, momentum: Some(momentum), .. } = self else {
            return;
        };
        if schedule_moved {
            return momentum.forget_merit();
        }
        momentum.guard(|| {
            let psi = vector::dot(pull, &at.x) + program.phi.value(&at.x)
                - program.g.conjugate(&at.z)
                + program.f.conjugate(&at.y);
            let both = schedule.energy_and_merit(psi, z.distance_squared, z.norm_squared);
            both.map_or(f64::INFINITY, |[_, merit]| merit)
        });
    }
}

/// Computes `A*(z − y)` a block at a time. `step_duals` is given a block's offset and its image, which it
/// replaces by `z − y`, and returns how both moved.
fn pull_by_blocks<T: Real>(
    a: &mut dyn Operator<T>,
    x: &[T],
    image: &mut [T],
    pull: &mut [T],
    mut step_duals: impl FnMut(usize, &mut [T]) -> [Movement; 2],
) -> [Movement; 2] {
    let [mut moved_y, mut moved_z] = [Movement::default(); 2];
    pull.fill(T::zero());
    for (index, offset) in (0..a.output_len()).step_by(image.len()).enumerate() {
        a.apply_block(index, x, image);
        let [y, z] = step_duals(offset, image);
        moved_y += y;
        moved_z += z;
        a.add_adjoint_block(index, image, pull);
    }
    [moved_y, moved_z]
}

impl<T: Real> Method<T> for Dpfs<T> {
    fn step(&mut self) -> Step {
        self.write_duals();
        let dx = self.step_x();
        let movements =
            if self.by_blocks { self.step_duals_by_blocks() } else { self.step_duals() };
        self.end_step(dx, movements)
    }

    fn last_step(&mut self) -> Step {
        Step { dx: self.step_x(), ..Step::default() }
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
        self.write_duals();
        Diagnostics::scheduled(&mut self.program, &self.at, &self.schedule, self.dz_squared)
    }
}
