//! Every method against float64 traces from a separate NumPy implementation.
#![cfg(not(target_arch = "wasm32"))]

mod common;

use common::{Dense, counterexample};
use dpfs::solver::{
    Dpfs, DpfsSettings, Fbdc, FbdcSettings, LineSearch, LineSearchSettings, Method, Start,
};
use serde_json::{Value, json};

fn method(file: &Value) -> Box<dyn Method<f64>> {
    let (program, start) = if file["problem"] == "counterexample" {
        (counterexample(), Start::at(vec![0.0; 2]))
    } else {
        let dense: Dense = serde_json::from_value(file["problem"].clone()).unwrap();
        (dense.program(), Start::at(dense.u))
    };
    let get = |name: &str| file["settings"][name].as_f64().unwrap();
    if file["method"] == "fbdc" {
        let mut s = FbdcSettings::default();
        (s.primal_step, s.dual_step) = (get("gamma"), get("mu"));
        (s.inner_tolerance, s.inner_limit) = (1e-15, 100_000);
        return Box::new(Fbdc::new(program, start, &s).unwrap());
    }

    let mut s = DpfsSettings::default();
    (s.gamma, s.alpha, s.decay) = (get("gamma"), get("alpha"), get("r"));
    (s.beta, s.mu, s.initial_rho) = (get("beta"), get("mu"), Some(get("rho0")));
    if get("epsilon") < 0.0 {
        return Box::new(Dpfs::plain(program, start, &s).unwrap());
    }
    s.epsilon = get("epsilon");
    if file["method"] == "dpfs" {
        return Box::new(Dpfs::adaptive(program, start, &s).unwrap());
    }
    let mut search = LineSearchSettings::default();
    (search.nu, search.eta, search.decrease) = (get("nu"), get("eta"), get("c"));
    (search.memory, search.trials) = (get("T") as u32, get("t") as u32);
    Box::new(LineSearch::new(program, start, &s, &search).unwrap())
}

fn agrees(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agrees(a, b))
        }
        (Value::Number(a), Value::Number(b)) => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            (a - b).abs() <= 1e-9 * b.abs().max(1.0)
        }
        _ => ours.is_null() && theirs.is_null(),
    }
}

#[test]
fn every_trace_matches() {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference")).unwrap();
    let paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 8);
    for path in paths {
        let file: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let mut method = method(&file);
        let mut done = 0;
        for row in file["trace"].as_array().unwrap() {
            let k = row["k"].as_u64().unwrap();
            let step = (done..k).map(|_| method.step()).reduce(|_, step| step).unwrap();
            done = k;
            let diagnostics = method.diagnose();
            let ours = json!({
                "k": k, "x": method.x(), "y": method.y(), "z": method.z(),
                "alpha": step.alpha, "rho": step.rho, "accepted_trial": step.accepted_trial,
                "F": diagnostics.objective, "Psi": diagnostics.lagrangian,
            });
            for (name, theirs) in row.as_object().unwrap() {
                let ours = &ours[name];
                assert!(agrees(ours, theirs), "{path:?}, {name} at {k}: {ours} for {theirs}");
            }
        }
    }
}
