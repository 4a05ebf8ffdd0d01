use std::ops::Range;
use std::sync::Arc;

use super::link::{Gauges, Link};
use super::mix::mix;
use super::stages::{self, Removal};
use crate::audio::Clip;
use crate::restore::{Assumptions, Progress, Stage, Task};
use crate::settings::{Error, Settings};
use crate::solver::{Method, Status};
use crate::survey::Survey;
use crate::survey::damage::Marks;

mod glimpse;

/// Takes one clip through the stages, a step at a time. New settings redo only the stages that they
/// outdate, and those after them.
pub(crate) struct Pipeline {
    /// With its context.
    recording: Arc<Clip>,
    inner: Range<usize>,
    survey: Arc<Survey>,
    /// The frame of the whole recording at which this begins.
    first: u64,
    settings: Settings,
    gauges: Gauges,
    is_watched: bool,
    /// The stages that have started, of which all but the last have ended.
    started: Vec<Link>,
    /// The rest, the next one last.
    waiting: Vec<(Box<dyn Stage>, Removal)>,
}

impl Pipeline {
    /// Does no work yet. Only the frames `inner` are restored; the rest are their context.
    pub fn new(
        recording: Clip,
        inner: Range<usize>,
        survey: Arc<Survey>,
        settings: &Settings,
    ) -> Self {
        let recording = Arc::new(recording);
        let mut pipeline = Self {
            first: 0,
            recording,
            inner,
            survey,
            settings: settings.clone(),
            gauges: Gauges::default(),
            is_watched: true,
            started: Vec::new(),
            waiting: Vec::new(),
        };
        pipeline.configure(settings);
        pipeline
    }

    /// Tells it where in the whole recording it begins, which the stretches to fill refer to.
    pub fn starting_at(self, first: u64) -> Self {
        Self { first, ..self }
    }

    /// For a clip that is the whole recording.
    pub fn of_whole(recording: Clip, settings: &Settings) -> Self {
        let (inner, survey) = (0..recording.frames(), super::job::survey(&recording, settings));
        Self::new(recording, inner, survey, settings)
    }

    /// The inner frames of the input.
    pub fn recording(&self) -> Arc<Clip> {
        self.cropped(&self.recording)
    }

    fn cropped(&self, clip: &Arc<Clip>) -> Arc<Clip> {
        Clip::cropped(clip, &self.inner)
    }

    fn task<'a>(&'a self, settings: &'a Settings) -> Task<'a> {
        Task { settings, survey: &self.survey, inner: self.inner.clone(), first: self.first }
    }

    /// Takes up other settings, and keeps all that still holds.
    pub fn configure(&mut self, settings: &Settings) {
        let mut stages = stages::for_settings(settings);
        let is_planned =
            |index: usize, name| stages.get(index).is_some_and(|(stage, _)| stage.name() == name);
        let holds = |&(index, link): &(usize, &Link)| {
            is_planned(index, link.stage.name())
                && !link.stage.is_outdated(&self.task(&self.settings), &self.task(settings))
                && link.serves(settings)
        };
        let kept = self.started.iter().enumerate().take_while(holds).count();
        // The first stage to be redone has the same input as before, so what it learnt of that holds.
        let redone = self.started.drain(kept..).next().map(|link| link.stage);
        let next = redone.or_else(|| Some(self.waiting.pop()?.0));
        if let Some(stage) = next.filter(|stage| is_planned(kept, stage.name())) {
            stages[kept].0 = stage;
        }
        self.waiting = stages.drain(kept..).rev().collect();
        self.settings = settings.clone();
    }

    /// Begins again with the first stage that takes steps, or else with the latest.
    pub fn rewind(&mut self) {
        let latest = self.started.len().saturating_sub(1);
        let first = self.started.iter().position(Link::takes_steps).unwrap_or(latest);
        self.waiting
            .extend(self.started.drain(first..).rev().map(|link| (link.stage, link.removal)));
    }

    /// Measures the ISNR against `clean`, from the latest step on.
    pub fn set_reference(&mut self, clean: Clip) -> Result<(), Error> {
        if !clean.lines_up_with(&self.recording()) {
            return Err(Error::Reference);
        }
        self.gauges.clean = Some(clean);
        self.started.iter_mut().for_each(Link::forget_clean);
        self.record_again();
        Ok(())
    }

    /// Whether to compute diagnostics, from the latest step on.
    pub fn set_diagnostics(&mut self, wanted: bool) {
        self.gauges.diagnostics = wanted;
        self.record_again();
    }

    /// Estimates the ISNR too, from the latest step on.
    pub fn estimate_isnr(&mut self) {
        self.gauges.estimate = true;
        self.record_again();
    }

    /// Says that only the result is wanted, so that the last step may lack its figures.
    pub fn unwatch(&mut self) {
        self.is_watched = false;
    }

    /// Starts the next stage or takes a step in the present one, and says whether there was one to take.
    pub fn step(&mut self) -> Result<bool, Error> {
        match self.started.last_mut() {
            Some(link) if link.stage.status().is_none() && self.is_watched => link.stage.step(),
            Some(link) if link.stage.status().is_none() => link.stage.step_unwatched(),
            latest => {
                let Some((mut stage, removal)) = self.waiting.pop() else { return Ok(false) };
                let input = latest
                    .map_or_else(|| self.recording.clone(), |link| link.stage.result(&link.input));
                if let Err(error) = stage.start(&input, &self.task(&self.settings)) {
                    self.waiting.push((stage, removal));
                    return Err(error);
                }
                let link = Link::new((stage, removal), input, self.started.last(), &self.inner);
                self.started.push(link);
            }
        }
        self.record();
        Ok(true)
    }

    /// Steps until the last stage has started, from when on the output is worth hearing.
    pub fn reach_last_stage(&mut self) -> Result<(), Error> {
        while !self.waiting.is_empty() {
            self.step()?;
        }
        Ok(())
    }

    /// The same, but it also stops while repair is under way.
    pub fn reach_output(&mut self) -> Result<(), Error> {
        while !self.has_output() {
            self.step()?;
        }
        Ok(())
    }

    fn has_output(&self) -> bool {
        self.waiting.is_empty()
            || self.started.last().is_some_and(|link| link.stage.status().is_none())
    }

    /// Why the last stage has ended, or `None` while it has not.
    pub fn status(&self) -> Option<Status> {
        self.started.last().filter(|_| self.waiting.is_empty())?.stage.status()
    }

    /// The share of the work that is done, counting every stage alike.
    pub fn share_done(&self) -> f64 {
        let done: f64 = self.started.iter().map(|link| link.stage.share_done()).sum();
        done / (self.started.len() + self.waiting.len()) as f64
    }

    /// The start and the steps of repair, if it takes any, and of the last stage once that has started.
    pub fn trace(&self) -> impl DoubleEndedIterator<Item = Progress> {
        self.traced().flat_map(|link| link.rows(&self.settings))
    }

    /// The estimated squared errors of the recording and of the output, if an estimate was asked for.
    pub fn estimated_errors(&self) -> Option<[f64; 2]> {
        self.started.last()?.estimated_errors(&self.settings)
    }

    /// The length of the [`trace`](Self::trace).
    pub fn rows(&self) -> usize {
        self.traced().map(|link| link.rows(&self.settings).len()).sum()
    }

    fn traced(&self) -> impl DoubleEndedIterator<Item = &Link> {
        let is_last = |index: usize| self.waiting.is_empty() && index + 1 == self.started.len();
        let links = self.started.iter().enumerate();
        links
            .filter(move |&(index, link)| link.takes_steps() || is_last(index))
            .map(|(_, link)| link)
    }

    /// The damage that repair has found in each channel, with its context.
    pub fn marks(&self) -> &[Marks] {
        self.started.first().map_or(&[], |link| link.stage.marks())
    }

    /// The frames that are restored.
    pub fn inner(&self) -> Range<usize> {
        self.inner.clone()
    }

    /// What the latest stage takes the noise to be.
    pub fn assumptions(&self) -> Option<&Assumptions> {
        self.started.last()?.stage.assumptions()
    }

    /// The solver of the latest stage, whose iterates are in its model's units.
    pub fn method(&mut self) -> Option<&mut dyn Method<f32>> {
        self.started.last_mut()?.stage.method()
    }

    /// Frees what the stages that have ended no longer need.
    pub fn shrink(&mut self) {
        self.started.iter_mut().for_each(|link| link.stage.shrink());
    }

    /// The result as it stands. Between stages, that is the input.
    pub fn output(&self) -> Clip {
        let Some(link) = self.started.last().filter(|_| self.has_output()) else {
            return Clip::clone(&self.recording());
        };
        let noisy = self.noisy();
        let input = (!Arc::ptr_eq(noisy, &link.input)).then(|| self.cropped(&link.input));
        mix(
            &self.cropped(noisy),
            input.as_deref(),
            link.stage.change(),
            link.share_left(&self.settings),
            &link.silences,
        )
    }

    /// What the reduction limit refers to: the input of the first stage under it, or of the latest.
    fn noisy(&self) -> &Arc<Clip> {
        let limited = self.started.iter().find(|link| link.removal == Removal::Limited);
        limited.or(self.started.last()).map_or(&self.recording, |link| &link.input)
    }

    /// Adds the latest step to its stage's trace. Repair's and the last stage's have the ISNR.
    fn record(&mut self) {
        let noisy = self.noisy().clone();
        let Some(link) = self.started.last_mut() else { return };
        let is_measured = self.waiting.is_empty() || link.takes_steps();
        let Self { settings, survey, inner, first, .. } = self;
        let task = Task { settings, survey, inner: inner.clone(), first: *first };
        link.record(&self.gauges, &task, is_measured.then_some([&self.recording, &noisy]));
    }

    fn record_again(&mut self) {
        if self.started.last_mut().is_some_and(Link::unrecord) {
            self.record();
        }
    }
}
