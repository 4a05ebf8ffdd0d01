use std::ops::Range;
use std::sync::Arc;

use super::{RepairOptions, RepairSolver};
use crate::audio::Clip;
use crate::restore::cache::Cache;
use crate::restore::{Change, Declaration, Patch, Progress, Stage, Task};
use crate::settings::{Error, Parameter, Quality, Settings};
use crate::solver::{Status, Step};
use crate::survey::damage::Marks;

/// The stage that mends damage. A step of it is a step on every damaged region.
#[derive(Default)]
pub(crate) struct Repair {
    /// By the click sensitivity.
    found: Cache<f64, Arc<[Marks]>>,
    run: Option<Run>,
}

struct Run {
    marks: Arc<[Marks]>,
    inner: Range<usize>,
    /// The inner frames of the input.
    before: Arc<Clip>,
    solver: RepairSolver,
    iteration: u32,
    step: Step,
}

/// All that the stage takes from the settings.
#[derive(PartialEq)]
pub(crate) struct RepairConfig {
    mends_clipping: bool,
    mends_clicks: bool,
    mends_dropouts: bool,
    sensitivity: f64,
    quality: Quality,
    fill: Vec<f64>,
}

impl RepairConfig {
    fn chosen_of(&self, marks: &Marks) -> Marks {
        let mut chosen = marks.clone();
        chosen.clipped.retain(|_| self.mends_clipping);
        chosen.clicks.retain(|_| self.mends_clicks);
        chosen.ticks.retain(|_| self.mends_clicks);
        chosen.dropouts.retain(|_| self.mends_dropouts);
        chosen
    }

    /// The stretches to fill, as frames of a clip that begins at frame `first` of its recording.
    fn gaps(&self, clip: &Clip, first: u64) -> Result<Vec<Range<usize>>, Error> {
        let (pairs, []) = self.fill.as_chunks() else { return Err(Error::Fill) };
        let frame = |seconds: f64| {
            let frame = (seconds * f64::from(clip.rate())).round() - first as f64;
            (frame as usize).min(clip.frames())
        };
        let gap = |&[start, end]: &[f64; 2]| {
            let is_short = start < end && end - start <= Settings::LONGEST_FILL * (1.0 + 1e-6);
            is_short.then(|| frame(start)..frame(end)).ok_or(Error::Fill)
        };
        pairs.iter().map(gap).filter(|gap| !gap.as_ref().is_ok_and(Range::is_empty)).collect()
    }

    fn options(&self) -> RepairOptions {
        let effort = match self.quality {
            Quality::Fast => 0.4,
            Quality::Standard => 1.0,
            Quality::Best => 3.0,
        };
        RepairOptions {
            effort,
            multi_start: self.quality == Quality::Best,
            concave: true,
            inertia: true,
        }
    }
}

impl Declaration for Repair {
    const NAME: &str = "repair";
    /// Damage is told from sound by what is usual around it, and a fill needs sound on both sides.
    const CONTEXT_SECONDS: f64 = 2.0;
    type Config = RepairConfig;

    fn config(Task { settings, .. }: &Task) -> RepairConfig {
        RepairConfig {
            mends_clipping: settings.repair && !settings.keep_clipping,
            mends_clicks: settings.repair && !settings.keep_clicks,
            mends_dropouts: settings.repair && !settings.keep_dropouts,
            sensitivity: settings.value(Parameter::ClickSensitivity),
            quality: settings.quality,
            fill: settings.fill.clone(),
        }
    }
}

impl Repair {
    fn run(&self) -> &Run {
        self.run.as_ref().expect("the stage has started")
    }

    fn run_mut(&mut self) -> &mut Run {
        self.run.as_mut().expect("the stage has started")
    }
}

impl Stage for Repair {
    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        self.run = None;
        let config = Self::config(task);
        let gaps = config.gaps(input, task.first)?;
        let find = || task.survey.damage.marks_in(input, config.sensitivity).into();
        let marks = self.found.get(config.sensitivity, find).clone();
        let chosen: Vec<Marks> = marks.iter().map(|marks| config.chosen_of(marks)).collect();
        self.run = Some(Run {
            marks,
            inner: task.inner.clone(),
            before: Clip::cropped(input, &task.inner),
            solver: RepairSolver::new(input, task.inner.clone(), &chosen, &gaps, config.options()),
            iteration: 0,
            step: Step::default(),
        });
        Ok(())
    }

    fn step(&mut self) {
        let run = self.run_mut();
        run.step = run.solver.step();
        run.iteration += 1;
    }

    fn status(&self) -> Option<Status> {
        self.run().solver.status()
    }

    fn progress(&mut self, diagnose: bool) -> Progress {
        let Run { solver, iteration, step, .. } = self.run_mut();
        let diagnostics = if diagnose && *iteration > 0 { solver.diagnose() } else { None };
        Progress { iteration: *iteration, step: *step, diagnostics, ..Progress::default() }
    }

    fn share_done(&self) -> f64 {
        let Run { solver, iteration, .. } = self.run();
        1.0 - f64::from(solver.steps_left()) / f64::from(solver.steps_left() + iteration).max(1.0)
    }

    fn patch(&self) -> Patch<'_> {
        let Run { inner, before, solver, .. } = self.run();
        let after = solver.samples().unwrap_or(before.samples());
        let change = Change { before: before.samples(), after, gain: 1.0 };
        Patch { frames: inner.clone(), change }
    }

    fn result(&self, input: &Arc<Clip>) -> Arc<Clip> {
        let Run { inner, solver, .. } = self.run();
        let mended = solver.samples().map(|mended| input.overwritten(inner.start, mended));
        mended.map_or_else(|| input.clone(), Arc::new)
    }

    fn marks(&self) -> &[Marks] {
        &self.run().marks
    }
}
