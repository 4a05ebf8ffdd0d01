//! The paper's guarantees and those of inertial DPFS, on seeded random problems.
#![cfg(not(target_arch = "wasm32"))]

mod common;

use common::{Dense, counterexample, norm};
use dpfs::prox::{L1Norm, Linear, SquaredDistance};
use dpfs::solver::{
    Dpfs, DpfsSettings, Error, Fbdc, FbdcSettings, Identity, LineSearch, LineSearchSettings,
    Method, Program, Round, Set, Start, Status, Stop,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

prop_compose! {
    /// `r₁` runs from a problem that is far from convex to one that is strongly so.
    fn problems(r1: std::ops::Range<f64>)(
        a in vec(vec(-0.4..0.4, 4), 7), k in vec(vec(-0.4..0.4, 4), 5), u in vec(1.0..3.0, 4),
        r1 in r1, r2 in 0.0..0.9, p in 0.02..0.6, lambda in 0.01..0.3,
    ) -> Dense {
        Dense { sigma: norm(&a.concat()).powi(2), a, k, u, r1, r2, p, lambda }
    }
}

prop_compose! {
    fn schedules()(
        gamma in 0.05..1.0, share in 0.01..0.49, decay in 0.5..=1.0, beta in 0.1..5.0,
        mu in 0.05..2.0, epsilon in 0.1..0.5,
    ) -> DpfsSettings {
        let mut s = DpfsSettings::default();
        (s.gamma, s.alpha, s.decay) = (gamma, gamma * share, decay);
        (s.beta, s.mu, s.epsilon) = (beta, mu, epsilon);
        s
    }
}

fn adaptive(problem: &Dense, settings: &DpfsSettings) -> Dpfs<f64> {
    Dpfs::adaptive(problem.program(), Start::at(problem.u.clone()), settings).unwrap()
}

fn inertial(problem: &Dense, settings: &DpfsSettings, inertia: f64) -> Dpfs<f64> {
    Dpfs::inertial(problem.program(), Start::at(problem.u.clone()), settings, inertia).unwrap()
}

/// A Lipschitz constant of `g` near `A(S)`, which bounds `‖z‖`.
fn lipschitz_of_g(problem: &Dense) -> f64 {
    let reach = problem.sigma.sqrt() * (1.0 + problem.p) * norm(&problem.u);
    (problem.a.len() as f64).sqrt() + problem.lambda * reach
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    norm(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_energy_obeys_the_descent_inequality(problem in problems(0.1..12.0), s in schedules()) {
        let mut method = adaptive(&problem, &s);
        let first = [method.step(), method.step()];
        // αₖ − α, from k = 0.
        let mut w = vec![s.gamma, first[0].alpha.unwrap() - s.alpha, first[1].alpha.unwrap() - s.alpha];
        let mut rho = first[1].rho.unwrap();
        for k in 2..300 {
            let (before, z_squared) = (method.diagnose().energy.unwrap(), norm(method.z()).powi(2));
            let step = method.step();
            w.push(step.alpha.unwrap() - s.alpha);

            let c1 = rho - problem.r1 / 2.0
                - problem.sigma * (0.5 / w[k - 1] + 2.0 * s.alpha / w[k].powi(2));
            let c3 = s.alpha * (1.0 - 2.0 * s.alpha * (w[k] - w[k + 1]) / (w[k + 1] * w[k]));
            let drift = (w[k - 2] - w[k - 1]) / w[k - 1] - (w[k - 1] - w[k]) / w[k];
            let omega = ((w[k - 2] - w[k - 1]) / 2.0 + 2.0 * s.alpha * drift) * z_squared;
            let bound = before + omega
                - c1 * step.dx.powi(2) - s.beta * step.dy.powi(2) - c3 * step.dz.powi(2);

            prop_assert!(c1 > 0.0 && c3 > 0.0);
            let after = method.diagnose().energy.unwrap();
            prop_assert!(after <= bound + 1e-11 * before.abs().max(1.0), "step {k}");
            rho = step.rho.unwrap();
        }
    }

    #[test]
    fn the_schedule_freezes_and_the_merit_then_falls(
        problem in problems(0.1..12.0), s in schedules(),
    ) {
        let most_moves = (s.gamma * lipschitz_of_g(&problem) / s.epsilon).powf(1.0 / s.decay);
        let mut method = adaptive(&problem, &s);
        let (mut moves, mut at_rest, mut merit) = (0.0, 0, f64::NAN);
        for _ in 0..most_moves as usize + 500 {
            let moved = method.step().moved;
            moves += f64::from(moved);
            at_rest = if moved { 0 } else { at_rest + 1 };
            let before = std::mem::replace(&mut merit, method.diagnose().merit.unwrap_or(f64::NAN));
            prop_assert!(at_rest < 3 || merit <= before + 1e-11 * before.abs().max(1.0));
        }
        prop_assert!(moves <= most_moves && at_rest >= 3);
    }

    #[test]
    fn the_limit_is_an_approximate_kkt_point(problem in problems(0.5..12.0), s in schedules()) {
        let mut method = adaptive(&problem, &s);
        prop_assert_eq!(Stop::after(500_000).or_within(1e-8).run(&mut method), Status::Converged);
        let limit = method.diagnose();
        prop_assert!(limit.residuals[0] <= 1e-8 && limit.residuals[1] <= 1e-8);
        prop_assert!(limit.residuals[2] <= s.epsilon + 1e-8);
        prop_assert!((-1e-9..=2.0 * lipschitz_of_g(&problem) * s.epsilon).contains(&limit.gap));
    }

    #[test]
    fn without_inertia_inertial_dpfs_is_adaptive_dpfs(
        problem in problems(0.1..12.0), s in schedules(),
    ) {
        let (mut plain, mut inertial) = (adaptive(&problem, &s), inertial(&problem, &s, 0.0));
        for _ in 0..200 {
            prop_assert_eq!(plain.step(), inertial.step());
            prop_assert_eq!([plain.x(), plain.y(), plain.z()], [inertial.x(), inertial.y(), inertial.z()]);
        }
    }

    /// A large `r₁` makes the steps so long that momentum alone would never settle.
    #[test]
    fn under_any_inertia_the_merit_soon_falls_again_and_the_run_converges(
        problem in problems(0.5..200.0), mut s in schedules(), inertia in 0.5..0.999,
    ) {
        s.epsilon = f64::INFINITY;
        let mut method = inertial(&problem, &s, inertia);
        let (mut merit, mut rises) = (f64::INFINITY, 0);
        for _ in 0..500 {
            method.step();
            let before = std::mem::replace(&mut merit, method.diagnose().merit.unwrap_or(f64::MAX));
            rises = if merit > before + 1e-11 * before.abs().max(1.0) { rises + 1 } else { 0 };
            prop_assert!(rises <= 22);
        }
        prop_assert_eq!(Stop::after(500_000).or_within(1e-6).run(&mut method), Status::Converged);
    }

    #[test]
    fn a_round_keeps_the_iterates_and_leads_to_the_new_limit(
        first in problems(8.0..12.0), r1 in 20.0..40.0, mut s in schedules(),
    ) {
        s.epsilon = f64::INFINITY;
        let second = Dense { r1, ..first.clone() };
        let mut method = inertial(&first, &s, 0.5);
        Stop::after(30).run(&mut method);
        let before = [method.x(), method.y(), method.z()].concat();
        method.begin_round(Round::default().with_phi(SquaredDistance::new(r1, first.u))).unwrap();
        prop_assert_eq!(before, [method.x(), method.y(), method.z()].concat());

        let mut direct = adaptive(&second, &s);
        for method in [&mut method, &mut direct] {
            prop_assert_eq!(Stop::after(100_000).or_within(1e-7).run(method), Status::Converged);
        }
        prop_assert!(distance(method.x(), direct.x()) < 1e-6);
    }

    #[test]
    fn the_methods_agree_up_to_the_smoothing(problem in problems(8.0..12.0)) {
        let mut s = DpfsSettings::default();
        (s.gamma, s.alpha, s.epsilon) = (0.004, 0.0001, f64::INFINITY);
        let start = || Start::at(problem.u.clone());
        let mut inner = FbdcSettings::default();
        inner.inner_tolerance = 1e-13;
        let search = LineSearchSettings::default();
        let methods: [Box<dyn Method<f64>>; 3] = [
            Box::new(adaptive(&problem, &s)),
            Box::new(LineSearch::new(problem.program(), start(), &s, &search).unwrap()),
            Box::new(Fbdc::new(problem.program(), start(), &inner).unwrap()),
        ];
        let [dpfs, searched, exact] = methods.map(|mut method| {
            assert_eq!(Stop::after(100_000).or_within(1e-8).run(&mut *method), Status::Converged);
            method.x().to_vec()
        });
        prop_assert!(distance(&dpfs, &searched) < 1e-7);
        // Smoothing lowers g by at most γ ℓ_g²/2, and F is at least r₁/2-strongly convex.
        let allowed = (2.0 * s.gamma / problem.r1).sqrt() * lipschitz_of_g(&problem);
        prop_assert!(distance(&dpfs, &exact) < allowed.min(0.1 * distance(&problem.u, &exact)));
    }
}

#[test]
fn plain_dpfs_stalls_where_adaptive_dpfs_converges() {
    let mut s = DpfsSettings::default();
    (s.gamma, s.alpha, s.decay, s.mu, s.epsilon) = (3.0, 1.0, 1.0, 0.5, 0.1);
    let stop = Stop::after(20_000).or_within(1e-9);

    let mut plain = Dpfs::plain(counterexample(), Start::at(vec![0.0; 2]), &s).unwrap();
    assert_eq!(stop.run(&mut plain), Status::IterationLimit);
    assert!(plain.step().dx < 1e-6 && plain.diagnose().residuals[0] > 1.0);

    let mut adaptive = Dpfs::adaptive(counterexample(), Start::at(vec![0.0; 2]), &s).unwrap();
    assert_eq!(stop.run(&mut adaptive), Status::Converged);
    assert!((norm(adaptive.x()) - 200.0).abs() < 1e-9);
}

struct Anywhere;

impl Set<f32> for Anywhere {
    fn project(&self, _: &mut [f32]) {}
}

#[test]
fn a_run_that_stops_being_finite_says_so() {
    // The minimiser is at a thousand times the slope. The steps of the second run overflow, but not
    // its iterates.
    for (slope, expected) in [(f32::MAX / 4.0, Status::NotFinite), (1e25, Status::IterationLimit)] {
        let (phi, f) = (SquaredDistance::new(1e-3, vec![0.0]), Linear::new(vec![slope]));
        let program = Program::new(L1Norm::new(1.0), Identity(1), f, phi, Anywhere);
        let mut method =
            Dpfs::adaptive(program, Start::at(vec![0.0]), &DpfsSettings::default()).unwrap();
        assert_eq!(Stop::after(5000).run(&mut method), expected);
    }
}

#[test]
fn settings_outside_the_conditions_are_refused_by_name() {
    type Spoiler = fn(&mut DpfsSettings);
    let cases: [(&str, Spoiler); 7] = [
        ("gamma", |s| s.gamma = f64::NAN),
        ("alpha", |s| s.alpha = s.gamma / 2.0),
        ("decay", |s| s.decay = 1.01),
        ("beta", |s| s.beta = 0.0),
        ("mu", |s| s.mu = -1.0),
        ("initial_rho", |s| s.initial_rho = Some(0.0)),
        ("epsilon", |s| s.epsilon = 0.0),
    ];
    for (expected, spoil) in cases {
        let mut s = DpfsSettings::default();
        spoil(&mut s);
        let error = Dpfs::adaptive(counterexample(), Start::at(vec![0.0; 2]), &s).err();
        assert!(matches!(error, Some(Error::Setting { name, .. }) if name == expected));
    }
    let error = Dpfs::plain(counterexample(), Start::at(vec![0.0]), &DpfsSettings::default()).err();
    assert_eq!(error.unwrap().to_string(), "x has length 1, but the operators need 2");
}
