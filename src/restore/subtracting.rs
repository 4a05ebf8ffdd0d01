//! Stages that subtract a disturbance which the survey's detectors can give sample by sample.

use std::marker::PhantomData;
use std::sync::Arc;

use super::{Change, Declaration, Patch, Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::Error;
use crate::solver::Status;
use crate::survey::damage::{Detector, Excess, Marks};

/// The stage for what `D` finds. It marks that even where the settings keep it.
pub(crate) struct Subtracting<D> {
    found: Option<Vec<Excess>>,
    marks: [Marks; 1],
    /// Before and after.
    clips: Option<[Arc<Clip>; 2]>,
    detector: PhantomData<D>,
}

impl<D> Default for Subtracting<D> {
    fn default() -> Self {
        Self { found: None, marks: Default::default(), clips: None, detector: PhantomData }
    }
}

impl<D> Subtracting<D> {
    fn clips(&self) -> &[Arc<Clip>; 2] {
        self.clips.as_ref().expect("the stage has started")
    }
}

impl<D: Detector> Declaration for Subtracting<D> {
    const NAME: &str = D::KIND.name();
    /// A disturbance is told from sound by what is usual around it.
    const CONTEXT_SECONDS: f64 = 2.0;
    /// Whether it is kept.
    type Config = bool;

    fn config(task: &Task) -> bool {
        D::KIND.is_kept(task.settings)
    }
}

impl<D: Detector> Stage for Subtracting<D> {
    fn iterates(&self) -> bool {
        false
    }

    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        let found = self.found.get_or_insert_with(|| D::find(input));
        self.marks[0].disturbed = found.iter().map(|excess| (D::KIND, excess.span())).collect();
        let result = if Self::config(task) { None } else { Excess::subtracted(input, found) };
        self.clips = Some([input.clone(), result.map_or_else(|| input.clone(), Arc::new)]);
        Ok(())
    }

    fn step(&mut self) {}

    fn status(&self) -> Option<Status> {
        Some(Status::Converged)
    }

    fn progress(&mut self, _: bool) -> Progress {
        Progress::default()
    }

    fn share_done(&self) -> f64 {
        1.0
    }

    fn patch(&self) -> Patch<'_> {
        let [before, after] = self.clips();
        Patch { frames: 0..before.frames(), change: Change::between(before, after) }
    }

    fn result(&self, _: &Arc<Clip>) -> Arc<Clip> {
        self.clips()[1].clone()
    }

    fn marks(&self) -> &[Marks] {
        &self.marks
    }
}
