use std::marker::PhantomData;
use std::sync::Arc;

use super::{Change, Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::Error;
use crate::solver::Status;

/// A change that is made in one go.
pub(crate) trait Edit: Send {
    /// The name of its stage.
    const NAME: &str;

    /// All that it takes from the settings and the survey.
    type Plan: PartialEq;

    /// `None` if there is nothing to do.
    fn plan(task: &Task) -> Option<Self::Plan>;

    fn apply(clip: &Clip, plan: &Self::Plan) -> Clip;
}

/// The stage that makes an [`Edit`], and has ended once it has started.
pub(crate) struct Editing<E> {
    /// Before and after.
    clips: Option<[Arc<Clip>; 2]>,
    edit: PhantomData<E>,
}

impl<E> Default for Editing<E> {
    fn default() -> Self {
        Self { clips: None, edit: PhantomData }
    }
}

impl<E> Editing<E> {
    fn clips(&self) -> &[Arc<Clip>; 2] {
        self.clips.as_ref().expect("the stage has started")
    }
}

impl<E: Edit> Stage for Editing<E> {
    fn name(&self) -> &'static str {
        E::NAME
    }

    fn is_outdated(&self, old: &Task, new: &Task) -> bool {
        E::plan(old) != E::plan(new)
    }

    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        let result =
            E::plan(task).map_or_else(|| input.clone(), |plan| E::apply(input, &plan).into());
        self.clips = Some([input.clone(), result]);
        Ok(())
    }

    fn step(&mut self) {}

    fn status(&self) -> Option<Status> {
        Some(Status::Converged)
    }

    fn progress(&mut self, _: bool) -> Progress {
        Progress { stage: E::NAME, ..Progress::default() }
    }

    fn share_done(&self) -> f64 {
        1.0
    }

    fn change(&self) -> Change<'_> {
        let [before, after] = self.clips();
        Change { before: before.samples(), after: after.samples(), gain: 1.0 }
    }

    fn result(&self, _: &Arc<Clip>) -> Arc<Clip> {
        self.clips()[1].clone()
    }
}
