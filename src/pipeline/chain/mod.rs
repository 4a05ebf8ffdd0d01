//! Runs the stages on one segment. `report.rs` and `climb.rs` tell how that stands,
//! and `glimpse.rs` looks ahead.

use std::ops::Range;
use std::sync::Arc;

use super::mix::share_left;
use super::stages::{self, Entry};
use super::started::Started;
use super::trace::{Targets, Trace};
use super::view::View;
use crate::audio::Clip;
use crate::restore::Stage;
use crate::settings::{Error, Settings};
use crate::survey::Survey;

mod climb;
mod glimpse;
mod report;

/// Takes one clip through the stages, a step at a time. New settings redo only the stages that they
/// outdate, and those after them.
pub(crate) struct Pipeline {
    recording: View,
    /// Every stage that settings may ask for, in order.
    stages: &'static [Entry],
    settings: Settings,
    /// The inner frames without their noise, for the ISNR.
    clean: Option<Clip>,
    estimates_isnr: bool,
    diagnoses: bool,
    is_watched: bool,
    /// The stages that have started, of which all but the last have ended.
    links: Vec<Link>,
    /// The rest, the next one last.
    waiting: Vec<(&'static Entry, Box<dyn Stage>)>,
}

/// One link of the chain: a stage, and its steps so far.
struct Link {
    started: Started,
    trace: Trace,
    /// Its thinned result at each of those, if their ISNR can be estimated only later.
    outputs: Vec<Vec<f32>>,
}

impl Link {
    fn is_running(&self) -> bool {
        self.started.stage.status().is_none()
    }

    fn takes_steps(&self) -> bool {
        self.trace.len() > 1 || self.is_running()
    }

    fn into_waiting(self) -> (&'static Entry, Box<dyn Stage>) {
        (self.started.entry, self.started.stage)
    }
}

impl Pipeline {
    /// Does no work yet. Only the frames `inner` are restored; the rest are their context.
    pub fn new(
        recording: Clip,
        inner: Range<usize>,
        survey: Arc<Survey>,
        settings: &Settings,
    ) -> Self {
        let recording = View { clip: recording.into(), inner, first: 0, survey, tail: None };
        Self::with_stages(stages::ALL, recording, settings)
    }

    pub(super) fn with_stages(
        stages: &'static [Entry],
        recording: View,
        settings: &Settings,
    ) -> Self {
        let mut pipeline = Self {
            recording,
            stages,
            settings: settings.clone(),
            clean: None,
            estimates_isnr: false,
            diagnoses: false,
            is_watched: true,
            links: Vec::new(),
            waiting: Vec::new(),
        };
        pipeline.configure(settings);
        pipeline
    }

    /// Tells it at which frame of the whole recording it begins.
    pub fn starting_at(mut self, first: u64) -> Self {
        self.recording.first = first;
        self
    }

    /// For a clip that is the whole recording.
    pub fn of_whole(recording: Clip, settings: &Settings) -> Self {
        let (inner, survey) = (0..recording.frames(), super::job::survey(&recording, settings));
        Self::new(recording, inner, survey, settings)
    }

    fn entries_for(&self, settings: &Settings) -> impl Iterator<Item = &'static Entry> {
        self.stages.iter().filter(|entry| (entry.runs)(settings))
    }

    /// Takes up other settings, and keeps all that still holds.
    pub fn configure(&mut self, settings: &Settings) {
        let entries: Vec<_> = self.entries_for(settings).collect();
        let holds = |(Link { started, trace, .. }, entry): &(&Link, &&Entry)| {
            started.entry.name == entry.name
                && !started.is_outdated(&self.settings, settings)
                && trace.serves(started, share_left(settings))
        };
        let kept = self.links.iter().zip(&entries).take_while(holds).count();
        let redone = self.links.drain(kept..).next().map(Link::into_waiting);
        let next = redone.or_else(|| self.waiting.pop());
        self.waiting = entries[kept..].iter().rev().map(|&it| (it, (it.create)())).collect();
        // The first stage to be redone has the same input as before, so what it has cached still holds.
        if let (Some(old), Some(new)) = (next, self.waiting.last_mut())
            && old.0.name == new.0.name
        {
            *new = old;
        }
        self.settings = settings.clone();
    }

    /// Begins again with the first stage that takes steps, or else with the latest.
    pub fn rewind(&mut self) {
        let latest = self.links.len().saturating_sub(1);
        let first = self.links.iter().position(Link::takes_steps).unwrap_or(latest);
        self.waiting.extend(self.links.drain(first..).rev().map(Link::into_waiting));
    }

    /// Measures the ISNR against `clean`, from the latest step on.
    pub fn set_reference(&mut self, clean: Clip) -> Result<(), Error> {
        if !clean.lines_up_with(&self.recording()) {
            return Err(Error::Reference);
        }
        self.clean = Some(clean);
        self.links.iter_mut().for_each(|link| link.trace.forget_clean());
        self.record_again();
        Ok(())
    }

    /// Whether to compute diagnostics, from the latest step on.
    pub fn set_diagnostics(&mut self, wanted: bool) {
        self.diagnoses = wanted;
        self.record_again();
    }

    /// Estimates the ISNR too, from the latest step on.
    pub fn estimate_isnr(&mut self) {
        self.estimates_isnr = true;
        self.record_again();
    }

    /// Says that only the result is wanted, so that the last step may lack its figures.
    pub fn unwatch(&mut self) {
        self.is_watched = false;
    }

    /// Starts the next stage or takes a step in the present one, and says whether there was one to take.
    pub fn step(&mut self) -> Result<bool, Error> {
        match self.links.last_mut().filter(|link| link.is_running()) {
            Some(link) if self.is_watched => link.started.stage.step(),
            Some(link) => link.started.stage.step_unwatched(),
            None => {
                self.settings.check_places()?;
                let Some((entry, stage)) = self.waiting.pop() else { return Ok(false) };
                let earlier = self.links.last().map(|link| &link.started);
                let mut started = Started::new(entry, stage, &self.recording, earlier);
                let Started { stage, view, .. } = &mut started;
                if let Err(error) = stage.start(&view.clip, &view.task(&self.settings)) {
                    self.waiting.push((entry, started.stage));
                    return Err(error);
                }
                self.links.push(Link { started, trace: Trace::default(), outputs: Vec::new() });
            }
        }
        self.record();
        Ok(true)
    }

    /// Steps until the last stage that iterates has started.
    pub fn reach_last_solver(&mut self) -> Result<(), Error> {
        while self.waiting.iter().any(|(_, stage)| stage.iterates()) {
            self.step()?;
        }
        Ok(())
    }

    /// Steps until there is something new to hear: a stage is iterating, or the last has started.
    pub fn reach_output(&mut self) -> Result<(), Error> {
        while !self.has_output() {
            self.step()?;
        }
        Ok(())
    }

    fn has_output(&self) -> bool {
        self.waiting.is_empty() || self.links.last().is_some_and(Link::is_running)
    }

    /// Frees what the stages that have ended no longer need.
    pub fn shrink(&mut self) {
        self.links.iter_mut().for_each(|link| link.started.stage.shrink());
    }

    /// Adds the latest step to its stage's trace. Only the traces that are reported have the ISNR.
    fn record(&mut self) {
        let Some(latest) = self.links.last() else { return };
        let may_be_last = !self.waiting.iter().any(|(_, stage)| stage.iterates());
        let is_reported = may_be_last || latest.takes_steps();
        let mut targets = Targets::default();
        if is_reported {
            targets.clean = self.clean.as_ref();
        }
        if is_reported && self.estimates_isnr && !latest.trace.has_guess() {
            let mut links = self.links.iter_mut().rev();
            targets.guess = links.find_map(|link| link.started.guess(&self.settings));
        }
        let Some(Link { started, trace, outputs }) = self.links.last_mut() else { return };
        let left = share_left(&self.settings);
        trace.aim_at(targets, || self.recording.cropped(), started, left);
        if is_reported
            && self.estimates_isnr
            && self.is_watched
            && started.is_limited()
            && !trace.has_guess()
        {
            outputs.truncate(trace.len());
            outputs.push(climb::thinned(&started.output(0.0)));
        }
        trace.push(started.stage.progress(self.diagnoses), started, left);
    }

    fn record_again(&mut self) {
        if self.links.last_mut().is_some_and(|link| link.trace.pop()) {
            self.record();
        }
    }
}
