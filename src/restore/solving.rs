//! Stages that solve a DC program over the samples, by the method that the user has chosen.

use std::ops::Range;
use std::sync::Arc;

use super::method::SolverConfig;
use super::{Assumptions, Change, Declaration, Formulation, Guess, Patch, Problem};
use super::{Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::Error;
use crate::solver::{Diagnostics, Method, Status, Step, Stop, has_diverged};

/// The stage that solves a model's program, an iteration at a step.
#[derive(Default)]
pub(crate) struct Solving<M> {
    model: M,
    run: Option<Run>,
}

struct Run {
    /// The frames of the input that `x` stands for.
    frames: Range<usize>,
    iterates: Iterates,
    u: Arc<[f32]>,
    gain: f64,
    assumptions: Assumptions,
    stop: Stop,
    most_iterations: u32,
    iteration: u32,
    step: Step,
    diagnostics: Option<Diagnostics>,
    status: Option<Status>,
}

enum Iterates {
    All(Box<dyn Method<f32>>),
    /// The duals are many times the size of `x`.
    PrimalAlone(Vec<f32>),
}

impl Run {
    fn step(&mut self, is_last: bool) {
        if let Iterates::All(method) = &mut self.iterates {
            self.step = if is_last { method.last_step() } else { method.step() };
            self.iteration += 1;
            self.check();
        }
    }

    fn check(&mut self) {
        let Iterates::All(method) = &mut self.iterates else { return };
        self.diagnostics = None;
        self.status = if has_diverged(&**method, &self.step) {
            Some(Status::NotFinite)
        } else {
            let residual = || self.diagnostics.insert(method.diagnose()).stopping_residual;
            self.stop.check(self.iteration, residual)
        };
    }
}

impl<M> Solving<M> {
    fn run(&self) -> &Run {
        self.run.as_ref().expect("the stage has started")
    }

    fn run_mut(&mut self) -> &mut Run {
        self.run.as_mut().expect("the stage has started")
    }
}

impl<M: Formulation> Declaration for Solving<M> {
    const NAME: &str = M::NAME;
    const CONTEXT_SECONDS: f64 = M::CONTEXT_SECONDS;
    type Config = (SolverConfig, M::Config);

    fn config(task: &Task) -> Self::Config {
        (SolverConfig::of(task.settings), M::config(task))
    }
}

impl<M: Formulation> Stage for Solving<M> {
    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        let solver = SolverConfig::of(task.settings);
        // The old iterates go first, so that the two runs are never in memory together.
        self.run = None;
        let Problem { program, start, u, gain, assumptions } = self.model.problem(input, task);
        let run = self.run.insert(Run {
            frames: task.inner.clone(),
            iterates: Iterates::All(solver.method(program, start)?),
            stop: solver.stop(u.len()),
            u,
            gain,
            assumptions,
            most_iterations: solver.iterations,
            iteration: 0,
            step: Step::default(),
            diagnostics: None,
            status: None,
        });
        run.check();
        Ok(())
    }

    fn step(&mut self) {
        self.run_mut().step(false);
    }

    fn step_unwatched(&mut self) {
        let run = self.run_mut();
        run.step(run.iteration + 1 == run.most_iterations);
    }

    fn status(&self) -> Option<Status> {
        self.run().status
    }

    fn progress(&mut self, diagnose: bool) -> Progress {
        let Run { iterates, iteration, step, diagnostics, .. } = self.run_mut();
        if diagnose && let Iterates::All(method) = iterates {
            diagnostics.get_or_insert_with(|| method.diagnose());
        }
        let (iteration, step, diagnostics) = (*iteration, *step, *diagnostics);
        Progress { iteration, step, diagnostics, ..Progress::default() }
    }

    fn share_done(&self) -> f64 {
        let run = self.run();
        if run.status.is_some() {
            1.0
        } else {
            f64::from(run.iteration) / f64::from(run.most_iterations)
        }
    }

    /// A run that has diverged changes nothing.
    fn patch(&self) -> Patch<'_> {
        let Run { frames, iterates, u, gain, status, .. } = self.run();
        let after = match iterates {
            _ if *status == Some(Status::NotFinite) => u,
            Iterates::All(method) => method.x(),
            Iterates::PrimalAlone(x) => &x[..],
        };
        Patch { frames: frames.clone(), change: Change { before: u, after, gain: *gain } }
    }

    fn glimpse(&mut self, input: &Arc<Clip>, task: &Task, part: Range<usize>) -> Option<Clip> {
        let noisy = input.excerpt(task.inner.start + part.start..task.inner.start + part.end);
        let Problem { program, start, u, gain, .. } = self.model.part_of_problem(input, task, part);
        let solver = SolverConfig::of(task.settings);
        let mut method = solver.method(program, start).ok()?;
        for left in (0..M::GLIMPSE_STEPS.min(solver.iterations)).rev() {
            let step = if left == 0 { method.last_step() } else { method.step() };
            if has_diverged(&*method, &step) {
                return None;
            }
        }
        Some(Change { before: &u, after: method.x(), gain }.applied_to(&noisy, 1.0))
    }

    fn guess(&mut self, input: &Arc<Clip>, task: &Task) -> Option<Arc<Guess>> {
        Some(self.model.guess(input, task))
    }

    fn assumptions(&self) -> Option<&Assumptions> {
        Some(&self.run().assumptions)
    }

    fn method(&mut self) -> Option<&mut dyn Method<f32>> {
        match &mut self.run_mut().iterates {
            Iterates::All(method) => Some(&mut **method),
            Iterates::PrimalAlone(_) => None,
        }
    }

    fn shrink(&mut self) {
        let Run { iterates, status, .. } = self.run_mut();
        if let (Iterates::All(method), Some(_)) = (&iterates, status) {
            *iterates = Iterates::PrimalAlone(method.x().to_vec());
        }
    }
}
