//! Stages that take no steps.

use std::marker::PhantomData;
use std::sync::Arc;

use super::{Change, Declaration, Patch, Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::Error;
use crate::solver::Status;
use crate::survey::damage::Marks;

/// A change that is made in one go.
pub(crate) trait Edit: Declaration + Send {
    /// All frames of the result, or `None` if there is nothing to do. `clip` begins at frame `first` of
    /// its recording. Any damage that it finds goes into `marks`.
    fn apply(clip: &Clip, config: &Self::Config, first: u64, marks: &mut Marks) -> Option<Clip>;
}

/// The stage that makes an [`Edit`].
pub(crate) struct Editing<E> {
    /// Before and after.
    clips: Option<[Arc<Clip>; 2]>,
    marks: Marks,
    edit: PhantomData<E>,
}

impl<E> Default for Editing<E> {
    fn default() -> Self {
        Self { clips: None, marks: Marks::default(), edit: PhantomData }
    }
}

impl<E> Editing<E> {
    fn clips(&self) -> &[Arc<Clip>; 2] {
        self.clips.as_ref().expect("the stage has started")
    }
}

impl<E: Edit> Declaration for Editing<E> {
    const NAME: &str = E::NAME;
    const CONTEXT_SECONDS: f64 = E::CONTEXT_SECONDS;
    type Config = E::Config;

    fn config(task: &Task) -> E::Config {
        E::config(task)
    }
}

impl<E: Edit> Stage for Editing<E> {
    fn iterates(&self) -> bool {
        false
    }

    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        let result = E::apply(input, &E::config(task), task.first, &mut self.marks);
        self.clips = Some([input.clone(), result.map_or_else(|| input.clone(), Arc::new)]);
        Ok(())
    }

    fn step(&mut self) {}

    /// Its result is exact.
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
        std::slice::from_ref(&self.marks)
    }
}
