//! Programs that use the crate from outside.

use dpfs::denoise::{self, Clip, Denoiser, Model, Noise, NoiseProfile, Parameter, Settings};
use dpfs::prox::{Ball, L1Norm, L2Norm, Linear, SquaredDistance};
use dpfs::solver::{
    self, Convex, Diagnostics, Dpfs, DpfsSettings, Fbdc, FbdcSettings, Identity, LineSearch,
    LineSearchSettings, Method, Operator, Program, Set, Smooth, Start, Status, Step, Stop,
};

/// One part of each kind, with the required methods alone: `|v|`, `2x`, `½(x − 5)²` and `[−9, 9]`.
struct Own;

impl Convex<f64> for Own {
    fn value(&self, v: &[f64]) -> f64 {
        v[0].abs()
    }
    fn conjugate(&self, _: &[f64]) -> f64 {
        0.0
    }
    fn prox(&self, v: &mut [f64], step: f64) {
        v[0] -= v[0].clamp(-step, step);
    }
}

impl Operator<f64> for Own {
    fn input_len(&self) -> usize {
        1
    }
    fn output_len(&self) -> usize {
        1
    }
    fn norm_squared(&self) -> f64 {
        4.0
    }
    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        out[0] = 2.0 * x[0];
    }
    fn add_adjoint(&mut self, c: &[f64], out: &mut [f64]) {
        out[0] += 2.0 * c[0];
    }
}

impl Smooth<f64> for Own {
    fn value(&self, x: &[f64]) -> f64 {
        0.5 * (x[0] - 5.0).powi(2)
    }
    fn add_gradient(&self, x: &[f64], out: &mut [f64]) {
        out[0] += x[0] - 5.0;
    }
    fn lipschitz(&self) -> f64 {
        1.0
    }
}

impl Set<f64> for Own {
    fn project(&self, x: &mut [f64]) {
        x[0] = x[0].clamp(-9.0, 9.0);
    }
}

#[test]
fn every_method_solves_a_program_of_ones_own() -> Result<(), solver::Error> {
    // |2x| + ½(x − 5)² − x is least at 4.
    let program = || Program::new(Own, Own, Linear::new(vec![1.0]), Own, Own).with_k(Identity(1));
    let start = || Start::at(vec![5.0]).with_duals(vec![1.0], vec![0.0]);
    let mut schedule = DpfsSettings::default();
    (schedule.gamma, schedule.alpha, schedule.decay) = (1.0, 0.1, 0.05);
    (schedule.beta, schedule.mu, schedule.initial_rho, schedule.epsilon) = (1.0, 1.0, None, 0.1);
    let mut search = LineSearchSettings::default();
    (search.nu, search.eta, search.decrease, search.memory, search.trials) = (0.1, 1.5, 1e-3, 1, 5);
    let mut steps = FbdcSettings::default();
    (steps.primal_step, steps.dual_step) = (0.5, 0.5);
    (steps.inner_tolerance, steps.inner_limit) = (1e-6, 50);

    let methods: [Box<dyn Method<f64>>; 4] = [
        Box::new(Dpfs::adaptive(program(), start(), &schedule)?),
        Box::new(Dpfs::plain(program(), start(), &schedule)?),
        Box::new(LineSearch::new(program(), start(), &schedule, &search)?),
        Box::new(Fbdc::new(program(), start(), &steps)?),
    ];
    for mut method in methods {
        assert_eq!(Stop::after(50_000).or_within(1e-3).run(&mut *method), Status::Converged);
        let Step { dx, dy, dz, .. } = method.step();
        let Diagnostics { objective, residuals, gap, .. } = method.diagnose();
        assert!([dx, dy, dz, gap].iter().chain(&residuals).all(|small| small.abs() < 0.01));
        assert!((method.x()[0] - 4.0).abs() < 0.01 && (objective - 4.5).abs() < 0.01);
        assert!([method.y(), method.z()].iter().all(|dual| (dual[0] - 1.0).abs() < 1e-9));
    }
    Ok(())
}

#[test]
fn a_start_of_the_wrong_length_is_a_typed_error() {
    let (g, f) = (L1Norm::new(1.0).plus_quadratic(0.1), L2Norm::new(0.5).plus_quadratic(0.1));
    let (phi, set) = (SquaredDistance::new(1.0, [0.0_f32; 2]), Ball::new([0.0; 2], 1.0));
    let program = Program::new(g, Identity(2), f, phi, set);
    let refusal = Dpfs::adaptive(program, Start::at(vec![0.0]), &DpfsSettings::default()).err();
    assert!(matches!(refusal, Some(solver::Error::Length { found: 1, expected: 2, .. })));
}

#[test]
fn audio_is_cleaned_in_one_call_or_step_by_step() -> Result<(), denoise::Error> {
    let clean = Clip::new((0..8000).map(|n| (n as f32 * 0.2).sin()).collect(), 1, 8000)?;
    let noisy = Noise::White.added_to(&clean, 0.1, 1)?;
    let hiss = Noise::White.added_to(&Clip::new(vec![0.0; 8000], 1, 8000)?, 0.1, 2)?;

    let mut settings = Settings::for_model(Model::Studio).with(Parameter::Reduction, 12.0)?;
    settings.method = "line-search".parse::<denoise::Method>()?;
    settings.profile = Some(NoiseProfile::learn(&hiss.excerpt(0..4000))?);
    settings.set("iterations".parse()?, 3.0)?;
    assert_eq!(settings.get(Parameter::Iterations), Some(3.0));

    let result = denoise::denoise(&noisy, &settings)?;
    assert_eq!((result.rate(), result.channels(), result.frames()), (8000, 1, 8000));
    let mut run = Denoiser::new(&noisy, &settings)?.with_reference(&clean)?.with_diagnostics();
    assert_eq!(run.by_ref().map(|progress| progress.iteration).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(run.status(), Some(Status::IterationLimit));
    assert!(
        run.output().into_samples() == result.channel(0) && run.progress().diagnostics.is_some()
    );
    let measured = denoise::isnr(&clean, &noisy, &result).zip(run.progress().isnr);
    assert!(measured.is_some_and(|(whole, reported)| (whole - reported).abs() < 0.01));
    assert!((run.noise_level() / hiss.rms() - 1.0).abs() < 0.1);

    let refusal = settings.set(Parameter::Reduction, -1.0);
    assert!(matches!(
        refusal,
        Err(denoise::Error::OutOfRange { parameter: Parameter::Reduction, .. })
    ));
    Ok(())
}
