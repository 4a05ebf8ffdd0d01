//! The paper's experiments, on a small signal.
#![cfg(not(target_arch = "wasm32"))]

use std::cell::Cell;

use dpfs::denoise::{Clip, Method, Model, Parameter as P, Settings};
use dpfs::internal::lab::{
    Convergence, Declipping, Error, Limit, Race, Rate, SWEEPS, Trial, counterexample,
};

fn trial() -> Trial {
    let chord = (0..6000).map(|n| (n as f32 * 0.05).sin() * 0.3 + (n as f32 * 0.31).sin() * 0.1);
    Trial::new(&Clip::new(chord.collect(), 1, 8000).unwrap(), 26.0, 1).unwrap()
}

fn paper() -> Settings {
    Settings::for_model(Model::Paper)
}

fn rate(settings: &Settings, limit: Limit) -> Result<(Rate, f64), Error> {
    let mut run = Convergence::new(&trial(), settings, limit)?;
    while run.step()? {}
    assert_eq!(run.progress(), 1.0);
    Ok((run.rate().unwrap(), *run.distances().last().unwrap()))
}

#[test]
fn the_rate_is_linear_only_once_frozen() {
    let settings = paper().with(P::Iterations, 1000.0).unwrap();
    let slowing = |rate: Rate| rate.halves[0].ln() / rate.halves[1].ln();

    let (frozen, last) =
        rate(&settings.clone().with(P::Freeze, 0.05).unwrap(), Limit::OwnRun).unwrap();
    assert!(frozen.frozen_at.unwrap() < 20 && last < frozen.floor, "{frozen:?}, {last}");
    assert!(slowing(frozen) < 1.3, "{frozen:?}");

    let (creeping, last) = rate(&settings, Limit::Minimiser).unwrap();
    assert!(creeping.frozen_at.is_none() && last > 10.0 * creeping.floor, "{creeping:?}, {last}");
    assert!(slowing(creeping) > 3.0, "{creeping:?}");
}

/// The first distance, which is `‖u − x̄‖`, and whether `x̄` was reached.
fn first_distance(settings: &Settings) -> (f64, bool) {
    let mut run = Convergence::new(&trial(), settings, Limit::Minimiser).unwrap();
    while run.distances().is_empty() {
        assert!(run.search().is_none() && run.step().unwrap());
    }
    (run.distances()[0], run.search().unwrap().reached)
}

#[test]
fn the_minimiser_is_where_a_long_run_of_fbdc_ends_at_any_fidelity() {
    for r1 in [1.0, 4.0, 64.0] {
        let settings = paper().with(P::Fidelity, r1).unwrap();
        let mut long = settings.clone().with(P::Iterations, 600.0).unwrap();
        long.method = Method::Fbdc;
        long.set(P::InnerTolerance, 1e-6).unwrap();
        let mut run = trial().denoiser(&long).unwrap();
        let noisy = run.output();
        run.by_ref().for_each(drop);
        // The model scales the signal until its noise has an RMS of 0.2.
        let (result, gain) = (run.output(), 0.2 / run.noise_level());
        let moves = noisy.samples().iter().zip(result.samples()).map(|(u, x)| f64::from(u - x));
        let expected = gain * moves.map(|step| step * step).sum::<f64>().sqrt();

        let (distance, reached) = first_distance(&settings);
        assert!(reached && (distance / expected - 1.0).abs() < 1e-3, "{distance} for {expected}");
    }
}

#[test]
fn a_minimiser_that_is_not_reached_is_reported() {
    // The quadratic that both halves of the penalty share makes FBDC crawl.
    let crawling = paper().with(P::Fidelity, 1.0).unwrap().with(P::Convexity, 1.0).unwrap();
    assert!(!first_distance(&crawling).1);
}

#[test]
fn a_run_that_never_freezes_is_refused_as_its_own_limit() {
    assert!(matches!(rate(&paper(), Limit::OwnRun), Err(Error::Unsettled(_))));
}

#[test]
fn the_race_shares_its_time_equally_and_keeps_to_the_budget() {
    let ticks = Cell::new(0.0);
    let clock = || ticks.replace(ticks.get() + 1.0) / 128.0;
    let mut race = Race::new(&trial(), &paper(), 0.3).unwrap();
    let laps: Vec<_> = std::iter::from_fn(|| race.turn(clock)).flatten().collect();
    for lane in 0..Race::METHODS.len() {
        let last = laps.iter().rfind(|lap| lap.lane == lane).unwrap();
        assert_eq!((last.iteration, last.seconds), (38, 38.0 / 128.0));
    }
    assert!(laps[..15].iter().any(|lap| lap.lane == 2));
}

#[test]
fn fbdc_with_its_default_tolerance_reaches_what_a_tight_one_does() {
    let mut loose = paper().with(P::Iterations, 100.0).unwrap();
    loose.method = Method::Fbdc;
    let tight = loose.clone().with(P::InnerTolerance, 1e-6).unwrap();
    let [loose, tight] =
        [loose, tight].map(|s| trial().denoiser(&s).unwrap().last().unwrap().isnr.unwrap());
    assert!((loose - tight).abs() < 0.02, "{loose} and {tight}");
}

#[test]
fn every_cell_of_the_grids_is_a_valid_setting() {
    for axis in SWEEPS.iter().flat_map(|sweep| [&sweep.rows, &sweep.columns]) {
        axis.values.iter().for_each(|&value| paper().set(axis.parameter, value).unwrap());
    }
}

#[test]
fn silence_is_refused() {
    let opposed = Clip::new(vec![0.5, 0.25, -0.5, -0.25], 2, 8000).unwrap();
    assert!(matches!(Trial::new(&opposed, 26.0, 1), Err(Error::Silent)));
}

#[test]
fn the_counterexample_in_f32_follows_the_reference_traces() {
    for (file, epsilon) in [
        (include_str!("reference/counterexample-plain.json"), None),
        (include_str!("reference/counterexample-adaptive.json"), Some(0.1)),
    ] {
        let file: serde_json::Value = serde_json::from_str(file).unwrap();
        for row in file["trace"].as_array().unwrap() {
            let path = counterexample(epsilon, row["k"].as_u64().unwrap() as u32).unwrap();
            let (ours, theirs) = (path.last().unwrap().x[0], row["x"][0].as_f64().unwrap());
            assert!((ours - theirs).abs() <= 1e-4 * theirs, "{ours} for {theirs}");
        }
    }
}

#[test]
fn declipping_needs_both_the_concave_term_and_the_inertia() {
    let [both, convex, plain] = [(true, true), (false, true), (true, false)]
        .map(|(concave, inertia)| Declipping::new(&trial(), 3.0, concave, inertia).last().unwrap());
    assert!(both > convex + 3.0 && both > plain + 3.0, "{both}, {convex} and {plain}");
}
