//! How a pipeline stands. Nothing here depends on which stage has which place.

use std::ops::Range;
use std::sync::Arc;

use super::{Link, Pipeline};
use crate::audio::Clip;
use crate::pipeline::mix::share_left;
use crate::pipeline::spare::spare;
use crate::restore::{Assumptions, Progress};
use crate::solver::{Method, Status};
use crate::survey::damage::Marks;

impl Pipeline {
    /// The inner frames of the input.
    pub fn recording(&self) -> Arc<Clip> {
        self.recording.cropped()
    }

    /// The result as it stands. Before any stage has started, that is the input.
    pub fn output(&self) -> Clip {
        match self.links.last() {
            Some(link) => self.spared(link.started.output(share_left(&self.settings))),
            None => Arc::unwrap_or_clone(self.recording()),
        }
    }

    /// The output with all put back that the reduction limit covers, unless that is just the input.
    pub fn unreduced(&self) -> Option<Clip> {
        let latest = &self.links.last()?.started;
        (!latest.only_reduces(&self.recording)).then(|| self.spared(latest.output(1.0)))
    }

    fn spared(&self, output: Clip) -> Clip {
        spare(output, &self.recording, 0, &self.settings)
    }

    /// `None` until the last stage has ended. Then it is why the last solver ended, unless any diverged.
    pub fn status(&self) -> Option<Status> {
        let stages = || self.links.iter().map(|link| &link.started.stage);
        let last = stages().next_back().filter(|_| self.waiting.is_empty())?.status()?;
        let diverged = stages().find(|stage| stage.status() == Some(Status::NotFinite));
        let deciding = diverged.or_else(|| stages().rfind(|stage| stage.iterates()));
        deciding.map_or(Some(last), |stage| stage.status())
    }

    /// The share of the work that is done, counting every stage alike.
    pub fn share_done(&self) -> f64 {
        let done: f64 = self.links.iter().map(|link| link.started.stage.share_done()).sum();
        done / (self.links.len() + self.waiting.len()) as f64
    }

    /// The start and the steps of every stage that takes any, and of the last once that has started. One
    /// that takes none and changes nothing does not count as the last.
    pub fn trace(&self) -> impl DoubleEndedIterator<Item = Progress> {
        let left = share_left(&self.settings);
        self.reported().flat_map(move |link| link.trace.rows(&link.started, left))
    }

    /// The length of the [`trace`](Self::trace).
    pub fn rows(&self) -> usize {
        self.reported().map(|link| link.trace.len()).sum()
    }

    fn reported(&self) -> impl DoubleEndedIterator<Item = &Link> {
        let counts =
            |Link { started, .. }: &Link| started.stage.iterates() || started.has_changed();
        let last = self.links.iter().rposition(counts).or(self.links.len().checked_sub(1));
        let is_last = move |index: usize| self.waiting.is_empty() && Some(index) == last;
        let links = self.links.iter().enumerate();
        links
            .filter(move |&(index, link)| link.takes_steps() || is_last(index))
            .map(|(_, link)| link)
    }

    /// The estimated squared errors of the recording and of the output, if an estimate was asked for.
    pub fn estimated_errors(&self) -> Option<[f64; 2]> {
        let Link { started, trace, .. } = self.links.last()?;
        trace.estimated_errors(started, share_left(&self.settings))
    }

    /// The damage that any stage has found in any channel. Each stage counts frames in its own way, so
    /// with each come the inner frames in that count.
    pub fn marks(&self) -> impl Iterator<Item = (&Marks, &Range<usize>)> {
        self.links.iter().flat_map(|Link { started, .. }| {
            started.stage.marks().iter().map(|marks| (marks, &started.view.inner))
        })
    }

    /// What the latest stage that has a view of the noise takes it to be.
    pub fn assumptions(&self) -> Option<&Assumptions> {
        self.links.iter().rev().find_map(|link| link.started.stage.assumptions())
    }

    /// The latest solver, whose iterates are in its model's units.
    pub fn method(&mut self) -> Option<&mut dyn Method<f32>> {
        self.links.iter_mut().rev().find_map(|link| link.started.stage.method())
    }
}
