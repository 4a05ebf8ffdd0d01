//! The stage that takes a room's echo out. `docs/study/echo.md` derives it.
//!
//! In each bin of an STFT, the late echo is a linear prediction from earlier frames, and the right filter
//! leaves the sparsest rest. With the penalty of [`rounds`](super::rounds), that is a DC program:
//!
//! ```text
//! x = the filters    A = K = the earlier frames, whitened    g − f = the penalty on Ax − u    φ = 0
//! ```
//!
//! What the filters miss goes on to Studio as a [`Tail`].

mod band;
mod lanes;
mod operator;
mod solver;
mod tail;
mod whitening;

use std::sync::Arc;

use super::{Change, Declaration, Patch, Progress, Stage, Task};
use crate::audio::Clip;
use crate::settings::{Content, Error};
use crate::solver::{Status, Step};
use crate::stft::{Stft, window};
use crate::survey::echo::{FRAMES_A_SECOND, echoing_speech};
use crate::survey::speech::Track;
pub(crate) use solver::EchoSolver;
pub(crate) use tail::Tail;

/// What comes sooner than this after the direct sound is heard as part of it, and stays.
const LATE_SECONDS: f64 = 0.046;
/// The decay that is assumed where the user asks for an echo to go that was not found: a hall's.
const USUAL_DECAY: f32 = 1.0;

/// The longest window that ends before the late echo begins, give or take a tenth.
pub(super) fn window_for(rate: u32) -> usize {
    window::len_for(LATE_SECONDS * 0.78, rate)
}

/// Of one channel. With twice the overlap, it takes six times as long and gains 0.2 dB.
fn transform(clip: &Clip) -> Stft<f32> {
    let size = window_for(clip.rate());
    Stft::new(&window::sine(size), size / 2, 1.0, clip.frames(), 1)
}

/// How far echo is removed at each moment of a clip, from 0 to 1.
#[derive(Clone)]
pub(crate) struct Presence {
    track: Track,
    rate: u32,
}

impl Presence {
    pub(crate) fn throughout(rate: u32) -> Self {
        Self { track: Track::new(vec![1.0], 1), rate }
    }

    fn at(&self, sample: usize) -> f32 {
        let mut share = [0.0];
        self.track
            .between((sample as f64 * FRAMES_A_SECOND / f64::from(self.rate)) as f32, &mut share);
        share[0]
    }
}

/// Where echo is to be removed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Nowhere,
    /// Where the nets hear plain speech, and an echo.
    Speech,
    /// Where they hear an echo, since the user has said that all is speech.
    Voice,
    Throughout,
}

#[derive(Default)]
pub(crate) struct Echo {
    run: Option<Run>,
}

struct Run {
    before: Arc<Clip>,
    after: Arc<Clip>,
    solver: Option<EchoSolver>,
    /// `None` where there is no echo to remove.
    presence: Option<Presence>,
    first: u64,
    decay: f32,
    iteration: u32,
    step: Step,
    status: Option<Status>,
}

impl Declaration for Echo {
    const NAME: &str = "echo";
    /// The first frames need the sound whose echo they hold, and more speech gives a better filter.
    const CONTEXT_SECONDS: f64 = 2.0;
    type Config = Extent;

    fn config(Task { settings, survey, .. }: &Task) -> Extent {
        match settings.content {
            _ if !survey.removes_echo(settings) => Extent::Nowhere,
            _ if settings.remove_echo => Extent::Throughout,
            Content::Voice => Extent::Voice,
            _ => Extent::Speech,
        }
    }
}

impl Echo {
    fn run(&self) -> &Run {
        self.run.as_ref().expect("the stage has started")
    }

    fn run_mut(&mut self) -> &mut Run {
        self.run.as_mut().expect("the stage has started")
    }
}

impl Run {
    fn step(&mut self, is_watched: bool) {
        let Some(solver) = &mut self.solver else { return };
        self.step = solver.step(is_watched);
        self.iteration += 1;
        self.status = solver.status();
        if is_watched || self.status.is_some() {
            self.after = solver.result().into();
        }
    }
}

impl Stage for Echo {
    fn start(&mut self, input: &Arc<Clip>, task: &Task) -> Result<(), Error> {
        self.run = None;
        let rate = input.rate();
        let presence = match Self::config(task) {
            Extent::Nowhere => None,
            Extent::Throughout => Some(Presence::throughout(rate)),
            extent => {
                echoing_speech(input, extent == Extent::Voice).map(|track| Presence { track, rate })
            }
        };
        let solver =
            presence.as_ref().and_then(|presence| EchoSolver::new(input, presence, true, true));
        self.run = Some(Run {
            before: input.clone(),
            after: input.clone(),
            status: solver.is_none().then_some(Status::Converged),
            solver,
            presence,
            first: task.first,
            decay: task.survey.room.map_or(USUAL_DECAY, |room| room.decay),
            iteration: 0,
            step: Step::default(),
        });
        Ok(())
    }

    fn step(&mut self) {
        self.run_mut().step(true);
    }

    fn step_unwatched(&mut self) {
        self.run_mut().step(false);
    }

    fn status(&self) -> Option<Status> {
        self.run().status
    }

    fn progress(&mut self, diagnose: bool) -> Progress {
        let Run { solver, iteration, step, .. } = self.run_mut();
        let diagnostics = solver.as_mut().filter(|_| diagnose).map(EchoSolver::diagnose);
        Progress { iteration: *iteration, step: *step, diagnostics, ..Progress::default() }
    }

    fn share_done(&self) -> f64 {
        let Run { status, iteration, .. } = self.run();
        if status.is_some() { 1.0 } else { f64::from(*iteration) / f64::from(solver::STEPS) }
    }

    fn patch(&self) -> Patch<'_> {
        let Run { before, after, .. } = self.run();
        Patch { frames: 0..before.frames(), change: Change::between(before, after) }
    }

    fn result(&self, _: &Arc<Clip>) -> Arc<Clip> {
        self.run().after.clone()
    }

    fn tail(&self) -> Option<Tail> {
        let Run { after, presence, first, decay, .. } = self.run();
        Some(Tail::new(after, *first, *decay, presence.clone()?))
    }

    fn shrink(&mut self) {
        let run = self.run_mut();
        run.solver.take_if(|_| run.status.is_some());
    }
}
