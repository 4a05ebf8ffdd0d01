//! Studio as a DC program.

use dpfs::denoise::{Denoiser, Method, Noise, Parameter, Settings};

use crate::measures::*;
use crate::signals::*;

fn after(iterations: f64) -> Settings {
    Settings::default().with(Parameter::Iterations, iterations).unwrap()
}

#[test]
fn the_solver_improves_on_its_start_and_running_on_does_no_harm() {
    let clean = voice(RATE, 3.6);
    let noisy = Noise::Pink.added_to(&clean, 0.02, 1).unwrap();
    let [start, default, long] =
        [after(0.0), Settings::default(), after(40.0)].map(|s| improvement(&clean, &noisy, &s));
    assert!(default > start + 0.3 && long > default - 0.1, "{start}, {default}, {long} dB");
}

#[test]
fn every_method_reaches_about_the_same_result() {
    let clean = voice(RATE, 2.4);
    let noisy = hissing(&clean);
    let adaptive = improvement(&clean, &noisy, &Settings::default());
    for &method in Method::ALL {
        let mut settings = after(30.0);
        settings.method = method;
        let gain = improvement(&clean, &noisy, &settings);
        assert!((gain - adaptive).abs() < 0.4, "{method:?}: {gain} against {adaptive} dB");
    }
}

#[test]
fn the_schedule_is_frozen_the_merit_falls_and_the_residual_vanishes() {
    let run = Denoiser::new(&hissing(&voice(RATE, 1.2)), &after(60.0)).unwrap().with_diagnostics();
    assert!(run.is_strongly_convex());
    let trace: Vec<_> = run.inspect(|progress| assert!(!progress.step.moved)).collect();
    let trace: Vec<_> = trace.iter().map(|progress| progress.diagnostics.unwrap()).collect();
    let merits: Vec<f64> = trace.iter().filter_map(|diagnostics| diagnostics.merit).collect();
    assert!(merits.len() > 50);
    assert!(merits.windows(2).all(|pair| pair[1] <= pair[0] + 1e-6 * pair[0].abs()));
    assert!(trace[59].stopping_residual < 1e-3 * trace[0].stopping_residual);
}
