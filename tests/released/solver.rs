//! Every name in `solver` and `prox`, with its type. `programs.rs` implements the traits.

use std::fmt::Debug;
use std::ops::AddAssign;
use std::sync::Arc;

use dpfs::prox::{Ball, L1Norm, L2Norm, Linear, SquaredDistance};
use dpfs::solver::{
    Convex, Diagnostics, Dpfs, DpfsSettings, DualStep, Error, Fbdc, FbdcSettings, Identity,
    LineSearch, LineSearchSettings, Method, Movement, Operator, Program, Real, Set, Smooth, Start,
    Status, Step, Stop,
};

fn signatures<T: Real>() {
    type Made<M> = Result<M, Error>;
    let _: (fn(f64) -> T, fn(T) -> f64) = (T::of, T::wide);
    let _: fn(L1Norm, Identity, Linear<T>, SquaredDistance<T>, Ball<T>) -> Program<T> =
        Program::new;
    let _: fn(Program<T>, Identity) -> Program<T> = Program::with_k;
    let _: fn(Vec<T>) -> Start<T> = Start::at;
    let _: fn(Start<T>, Vec<T>, Vec<T>) -> Start<T> = Start::with_duals;
    let _: [fn(Program<T>, Start<T>, &DpfsSettings) -> Made<Dpfs<T>>; 2] =
        [Dpfs::adaptive, Dpfs::plain];
    let _: fn(Program<T>, Start<T>, &DpfsSettings, &LineSearchSettings) -> Made<LineSearch<T>> =
        LineSearch::new;
    let _: fn(Program<T>, Start<T>, &FbdcSettings) -> Made<Fbdc<T>> = Fbdc::new;
    let _: (fn(u32) -> Stop, fn(Stop, f64) -> Stop) = (Stop::after, Stop::or_within);
    let _: fn(&Stop, &mut Dpfs<T>) -> Status = Stop::run;

    let _: (fn(f64) -> L1Norm, fn(L1Norm, f64) -> L1Norm) = (L1Norm::new, L1Norm::plus_quadratic);
    let _: (fn(f64) -> L2Norm, fn(L2Norm, f64) -> L2Norm) = (L2Norm::new, L2Norm::plus_quadratic);
    let _: fn(Vec<T>) -> Linear<T> = Linear::new;
    let _: fn(Arc<[T]>, f64) -> Ball<T> = Ball::new;
    let _: fn(f64, Arc<[T]>) -> SquaredDistance<T> = SquaredDistance::new;
    let _: Option<(&dyn Convex<T>, &dyn Operator<T>, &dyn Smooth<T>, &dyn Set<T>)> = None;
}

#[test]
fn functions_keep_their_signatures_and_types_their_traits() {
    fn is_send<T: Send>() {}
    fn is_a_float<T: Real>() {
        fn check<T: num_traits::Float + num_traits::NumAssign + Debug + Send + Sync + 'static>() {}
        check::<T>();
    }
    signatures::<f32>();
    signatures::<f64>();
    is_a_float::<f32>();
    is_send::<(Program<f32>, Box<dyn Method<f32>>)>();
    implements!(DpfsSettings, LineSearchSettings, FbdcSettings => Debug + Clone + PartialEq + Default);
    implements!(Step, Movement => Debug + Copy + PartialEq + Default);
    implements!(Diagnostics, Stop => Debug + Copy + PartialEq);
    implements!(Status => Debug + Copy + Eq);
    implements!(Movement => AddAssign);
    implements!(Error => std::error::Error + Clone + PartialEq);
    implements!(Identity, L1Norm, L2Norm => Debug + Copy);
    implements!(Start<f32>, Ball<f32>, Linear<f32>, SquaredDistance<f32> => Debug + Clone);
}

#[test]
fn fields_and_variants_keep_their_types() {
    let DpfsSettings { gamma, alpha, decay, beta, mu, initial_rho, epsilon, .. } =
        Default::default();
    let _: ([f64; 6], Option<f64>) = ([gamma, alpha, decay, beta, mu, epsilon], initial_rho);
    let LineSearchSettings { nu, eta, decrease, memory, trials, .. } = Default::default();
    let _: ([f64; 3], [u32; 2]) = ([nu, eta, decrease], [memory, trials]);
    let FbdcSettings { primal_step, dual_step, inner_tolerance, inner_limit, .. } =
        Default::default();
    let _: ([f64; 3], u32) = ([primal_step, dual_step, inner_tolerance], inner_limit);

    let _: fn(Step) -> ([f64; 3], bool, [Option<f64>; 2], Option<u32>, u32) =
        |s| ([s.dx, s.dy, s.dz], s.moved, [s.alpha, s.rho], s.accepted_trial, s.inner_iterations);
    let _: fn(Diagnostics) -> ([f64; 4], [Option<f64>; 2], [f64; 3]) = |d| {
        ([d.objective, d.lagrangian, d.stopping_residual, d.gap], [d.energy, d.merit], d.residuals)
    };
    let _: fn(Error) -> Option<([&'static str; 2], [usize; 2])> = |error| match error {
        Error::Setting { name, condition, .. } => Some(([name, condition], [0, 0])),
        Error::Length { name, found, expected, .. } => Some(([name, ""], [found, expected])),
        _ => None,
    };
    assert_ne!(Status::Converged, Status::IterationLimit);
}

#[test]
fn the_provided_methods_of_the_traits_can_be_called() {
    let (mut dual, mut scratch) = ([0.0_f64], [0.0]);
    let at = DualStep::new(&mut dual, &[3.0], &mut scratch, 1.0, 1.0);
    let _: (&[f64], &[f64], &[f64], &dyn Debug) = (at.dual, at.image, at.scratch, &at);
    assert_eq!((at.keep, at.step, at.offset), (1.0, 1.0, 0_usize));
    let norm: &dyn Convex<f64> = &L1Norm::new(2.0);
    assert_eq!(norm.dual_step(at), Movement { distance_squared: 4.0, norm_squared: 4.0 });
    let _: bool = norm.splits_into_blocks();

    let Identity(length) = Identity(1);
    let operator: &mut dyn Operator<f64> = &mut Identity(length);
    assert_eq!(operator.block_len(), length);
    operator.apply_block(0, &[3.0], &mut scratch);
    operator.add_adjoint_block(0, &[1.0], &mut scratch);
    assert_eq!(scratch, [4.0]);
}

/// A method with the required functions alone. It rests from the start.
struct Resting(Diagnostics);

impl Method<f64> for Resting {
    fn step(&mut self) -> Step {
        Step::default()
    }
    fn x(&self) -> &[f64] {
        &[0.0]
    }
    fn y(&self) -> &[f64] {
        &[0.0]
    }
    fn z(&self) -> &[f64] {
        &[0.0]
    }
    fn diagnose(&mut self) -> Diagnostics {
        self.0
    }
}

#[test]
fn a_method_of_ones_own_can_be_run() -> Result<(), Error> {
    let (phi, set) = (SquaredDistance::new(1.0, vec![0.0]), Ball::new(vec![0.0], 1.0));
    let program = Program::new(L1Norm::new(1.0), Identity(1), L2Norm::new(0.5), phi, set);
    let at_rest = Dpfs::adaptive(program, Start::at(vec![0.0]), &Default::default())?.diagnose();
    assert_eq!(Stop::after(3).run(&mut Resting(at_rest)), Status::IterationLimit);
    Ok(())
}
