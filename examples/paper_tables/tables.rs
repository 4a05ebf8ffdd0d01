//! Runs each experiment on every clip, and prints its table a row at a time.

use dpfs::denoise::{Parameter, Settings};
use dpfs::internal::Spec;
use dpfs::internal::lab::{Convergence, Limit, Race, Sweep, Trial, mean_and_quartiles};

use crate::{Result, clock};

/// An `ε`, relative to the RMS of `z`, that freezes the paper's schedule within a few steps.
const EARLY_FREEZE: f64 = 0.05;

fn header(title: &str, columns: &str) {
    let rule = " --- |".repeat(columns.split('|').count());
    println!("\n## {title}\n\n| {columns} |\n|{rule}");
}

pub fn sweep(trials: &[(String, Trial)], settings: &Settings, sweep: &Sweep) -> Result<()> {
    let Sweep { method, rows, columns } = sweep;
    let [down, across] = [rows, columns].map(|axis| Spec::of(axis.parameter).symbol);
    let labels: String = columns.values.iter().map(|v| format!(" | {across} = {v}")).collect();
    header(&format!("Mean ISNR (dB) over {down} and {across}"), &format!("{down}{labels}"));
    let mut settings = settings.clone();
    settings.method = *method;
    for &row in rows.values {
        settings.set(rows.parameter, row)?;
        print!("| {row} |");
        for &column in columns.values {
            settings.set(columns.parameter, column)?;
            let mut sum = 0.0;
            for (_, trial) in trials {
                let mut denoiser = trial.denoiser(&settings)?;
                denoiser.by_ref().for_each(drop);
                sum += denoiser.progress().isnr.unwrap_or(f64::NAN);
            }
            print!(" {:.3} |", sum / trials.len() as f64);
        }
        println!();
    }
    Ok(())
}

pub fn race(trials: &[(String, Trial)], settings: &Settings, budgets: &[f64]) -> Result<()> {
    header("Race", "Time | Method | ISNR (dB) | 25% / 75% | Iterations | F above the best");
    for &budget in budgets {
        // For each method, the ISNR, the iterations and the excess of F on every clip.
        let mut results = Race::METHODS.map(|_| [const { Vec::new() }; 3]);
        for (_, trial) in trials {
            let mut race = Race::new(trial, settings, budget)?;
            let mut reached = Race::METHODS.map(|_| (0.0, 0.0));
            for lap in std::iter::from_fn(|| race.turn(clock::now)).flatten() {
                reached[lap.lane] = (lap.isnr, lap.iteration.into());
            }
            let objectives = race.objectives();
            let best = objectives.iter().copied().fold(f64::INFINITY, f64::min);
            for (lane, [isnr, iterations, excess]) in results.iter_mut().enumerate() {
                isnr.push(reached[lane].0);
                iterations.push(reached[lane].1);
                excess.push(objectives[lane] - best);
            }
        }
        for (method, result) in Race::METHODS.iter().zip(results) {
            let [[isnr, low, high], [iterations, ..], [excess, ..]] =
                result.map(|values| mean_and_quartiles(&values));
            let name = method.name();
            println!(
                "| {budget} s | {name} | {isnr:.2} | {low:.2} / {high:.2} | {iterations:.0} | {excess:.1} |"
            );
        }
    }
    Ok(())
}

pub fn convergence(trials: &[(String, Trial)], settings: &Settings) -> Result<()> {
    let columns = "Clip | ε | Frozen at | Fitted over | Factor | By halves | First | Last | Floor";
    header("Distance to the limit", columns);
    let early = settings.clone().with(Parameter::Freeze, EARLY_FREEZE)?;
    for (name, trial) in trials {
        for (settings, limit) in [(settings, Limit::Minimiser), (&early, Limit::OwnRun)] {
            let mut run = Convergence::new(trial, settings, limit)?;
            while run.step()? {}
            if let Some(search) = run.search().filter(|search| !search.reached) {
                eprintln!(
                    "{name}: FBDC stopped short of the minimiser, at a residual of {:.1e}",
                    search.residual
                );
            }
            let rate = run.rate().ok_or("too few iterations to fit a rate")?;
            let (epsilon, distances) = (settings.get(Parameter::Freeze), run.distances());
            println!(
                "| {name} | {:e} | {} | {}–{} | {:.5} | {:.5}, {:.5} | {:.1} | {:.1e} | {:.1e} |",
                epsilon.unwrap_or(f64::NAN),
                rate.frozen_at.map_or("never".into(), |k| k.to_string()),
                rate.span[0],
                rate.span[1],
                rate.factor,
                rate.halves[0],
                rate.halves[1],
                distances[0],
                distances[distances.len() - 1],
                rate.floor,
            );
        }
    }
    Ok(())
}
