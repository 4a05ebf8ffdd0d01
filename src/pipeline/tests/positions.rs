//! A stage may stand anywhere. One segment has no context and would hide a shift, so these tests have three.

use std::ops::Range;
use std::sync::Arc;

use super::{RATE, distance, finish, repairing, troubled, with};
use crate::audio::Clip;
use crate::audio::measure::isnr;
use crate::pipeline::job::survey;
use crate::pipeline::segments::{Grid, Joiner, Segment};
use crate::pipeline::stages::{self, Entry, Removal, longest_context};
use crate::pipeline::view::View;
use crate::pipeline::{Pipeline, denoise};
use crate::prox::{Ball, SquaredDistance, Zero};
use crate::restore::{Assumptions, Declaration, Edit, Editing, Formulation, Guess, Problem};
use crate::restore::{Solving, Studio, Task};
use crate::settings::{Parameter as P, Settings};
use crate::solver::{Identity, Program, Start, Status};
use crate::survey::Survey;
use crate::survey::damage::Marks;

const SECONDS: usize = 30;
const FRAMES: u64 = SECONDS as u64 * RATE as u64;
const REMOVALS: [Removal; 3] = [Removal::Damage, Removal::Whole, Removal::Limited];
/// Before repair, the offset, the tones and Studio, and after them all.
const POSITIONS: Range<usize> = 0..stages::ALL.len();

macro_rules! declare {
    ($stage:ident, $name:literal, context: $seconds:literal) => {
        impl Declaration for $stage {
            const NAME: &str = $name;
            const CONTEXT_SECONDS: f64 = $seconds;
            type Config = ();

            fn config(_: &Task) {}
        }
    };
}

/// Changes nothing, and asks for more context than any other stage.
struct Idle;
declare!(Idle, "idle", context: 3.0);

impl Edit for Idle {
    fn apply(clip: &Clip, (): &(), _: u64, _: &mut Marks) -> Option<Clip> {
        Some(clip.clone())
    }
}

/// The gain at a frame of the recording: a half in every other second. It shows any shift in time.
fn gain_at(frame: u64) -> f32 {
    if (frame / u64::from(RATE)) % 2 == 1 { 0.5 } else { 1.0 }
}

/// `clip`, which begins at frame `first`, with that gain in the recording's `frames`.
fn dimmed(clip: &Clip, first: u64, frames: Range<u64>) -> Clip {
    let dim = |(n, &v): (usize, &f32)| {
        let frame = first + (n % clip.frames()) as u64;
        if frames.contains(&frame) { v * gain_at(frame) } else { v }
    };
    clip.with_samples(clip.samples().iter().enumerate().map(dim).collect())
}

/// Applies the gain by solving a program, and asks for less context than the other stages.
#[derive(Default)]
struct Dim(Studio);
declare!(Dim, "dim", context: 0.5);

impl Formulation for Dim {
    const GLIMPSE_STEPS: u32 = 4;

    fn problem(&mut self, clip: &Arc<Clip>, task: &Task) -> Problem {
        assert!(task.inner.start.max(clip.frames() - task.inner.end) <= RATE as usize / 2);
        self.part_of_problem(clip, task, 0..task.inner.len())
    }

    fn part_of_problem(&mut self, clip: &Arc<Clip>, task: &Task, part: Range<usize>) -> Problem {
        let start = task.inner.start + part.start;
        let inner = clip.excerpt(start..start + part.len());
        let (u, gain) = (inner.scaled(4.0), 4.0);
        let target = dimmed(&inner, task.first + start as u64, 0..FRAMES).scaled(gain);
        // The first step has a length of 1, and so lands on the target.
        let (pull, set) = (SquaredDistance::new(1.0, target), Ball::new(u.clone(), 1e4));
        Problem {
            program: Program::new(Zero, Identity(u.len()), Zero, pull, set),
            start: Start::at(u.to_vec()),
            u,
            gain,
            assumptions: Assumptions {
                noise_level: 0.0,
                noise: None,
                voice_share: 0.0,
                suits_strong_prior: false,
                strongly_convex: true,
            },
        }
    }

    fn guess(&mut self, clip: &Arc<Clip>, task: &Task) -> Arc<Guess> {
        self.0.guess(clip, task)
    }
}

/// What [`Dim`] should give, with no solver and no patch: the gain in the frames that its segment solves.
struct DimDirectly;
declare!(DimDirectly, "dim", context: 2.0);

impl Edit for DimDirectly {
    fn apply(clip: &Clip, (): &(), first: u64, _: &mut Marks) -> Option<Clip> {
        let segment = segments(stages::ALL).into_iter().find(|it| it.context.start == first);
        Some(dimmed(clip, first, segment.unwrap().read))
    }
}

fn segments(stages: &[Entry]) -> Vec<Segment> {
    let grid = Grid::with_context(RATE, 2, longest_context(stages));
    assert_eq!(grid.count(FRAMES), 3);
    (0..3).map(|index| grid.segment(index, FRAMES)).collect()
}

/// The usual stages with one more.
fn inserted(entry: Entry, position: usize) -> &'static [Entry] {
    let mut stages = stages::ALL.to_vec();
    stages.insert(position, entry);
    stages.leak()
}

fn idle(removal: Removal) -> Entry {
    Entry::of::<Editing<Idle>>(removal, |_| true)
}

fn dim(removal: Removal) -> Entry {
    Entry::of::<Solving<Dim>>(removal, |_| true)
}

struct Bench {
    clean: Clip,
    damaged: Clip,
    survey: Arc<Survey>,
}

impl Bench {
    fn new() -> Self {
        let (clean, damaged) = troubled(SECONDS);
        Self { survey: survey(&damaged, &repairing()), clean, damaged }
    }

    fn pipeline(&self, stages: &'static [Entry], of: &Segment, settings: &Settings) -> Pipeline {
        let clip = self.damaged.excerpt(of.context.start as usize..of.context.end as usize).into();
        let view = View {
            clip,
            inner: of.inner(),
            first: of.context.start,
            survey: self.survey.clone(),
            tail: None,
        };
        Pipeline::with_stages(stages, view, settings)
    }

    fn restored(&self, stages: &'static [Entry], settings: &Settings) -> Clip {
        let (mut joiner, mut channels) = (Joiner::default(), [Vec::new(), Vec::new()]);
        for segment in segments(stages) {
            let mut pipeline = self.pipeline(stages, &segment, settings);
            finish(&mut pipeline);
            let piece = joiner.push(&segment, &pipeline.output());
            (0..2).for_each(|index| channels[index].extend(piece.channel(index)));
        }
        self.damaged.with_samples(channels.concat())
    }
}

#[test]
fn a_stage_that_changes_nothing_changes_nothing_in_any_position() {
    let (bench, settings) = (Bench::new(), repairing());
    let usual = denoise(&bench.damaged, &settings).unwrap();
    // These need a voice, or channels that are alike, at a higher rate. tests/sound gives them work.
    let is_idle =
        |entry: &Entry| ["interference", "dips", "plosives", "echo"].contains(&entry.name);
    let working =
        stages::ALL.iter().enumerate().filter(|(_, it)| (it.runs)(&settings) && !is_idle(it));
    for (index, entry) in working {
        let others = [&stages::ALL[..index], &stages::ALL[index + 1..]].concat().leak();
        let without = bench.restored(others, &settings);
        assert!(distance(&without, &usual) > 1e-3, "{} has no work", entry.name);
    }
    for (position, removal) in POSITIONS.flat_map(|at| REMOVALS.map(|removal| (at, removal))) {
        let result = bench.restored(inserted(idle(removal), position), &settings);
        assert!(distance(&result, &usual) < 1e-6, "{removal:?} at {position}");
        assert!(result.channel(1)[..RATE as usize / 2].iter().all(|&v| v == 0.0));
    }
}

#[test]
fn a_stage_that_solves_changes_the_right_frames_in_any_position() {
    let (bench, settings) = (Bench::new(), repairing());
    let usual = bench.restored(stages::ALL, &settings);
    for (position, removal) in POSITIONS.flat_map(|at| REMOVALS.map(|removal| (at, removal))) {
        let directly = Entry::of::<Editing<DimDirectly>>(removal, |_| true);
        let [solved, expected] = [dim(removal), directly]
            .map(|entry| bench.restored(inserted(entry, position), &settings));
        assert!(distance(&solved, &expected) < 1e-5, "{removal:?} at {position}");
        assert!(distance(&solved, &usual) > 0.05, "{removal:?} at {position}");
    }
}

#[test]
fn the_limit_covers_the_noise_alone_wherever_another_stage_stands() {
    // A given threshold keeps the reduction from steering Studio.
    let (bench, settings) = (Bench::new(), with(&Settings::default(), P::Threshold, 2.0));
    let at = |stages, db: f64| bench.restored(stages, &with(&settings, P::Reduction, db));
    // At 20 dB the output is 0.1 u + 0.9 r, and at 40 dB 0.01 u + 0.99 r, for the unreduced u and the result r.
    let [at_20, at_40] = [20.0, 40.0].map(|db| at(stages::ALL, db));
    let sum = |a: &Clip, of_a: f32, b: &Clip, of_b: f32| {
        let pairs = a.samples().iter().zip(b.samples());
        a.with_samples(pairs.map(|(a, b)| of_a * a + of_b * b).collect())
    };
    let result = sum(&at_20, -1.0 / 9.0, &at_40, 10.0 / 9.0);
    let removed = sum(&result, 1.0, &dimmed(&result, 0, 0..FRAMES), -1.0);
    for (removal, share) in [(Removal::Whole, 1.0), (Removal::Limited, 0.9)] {
        let expected = sum(&at_20, 1.0, &removed, -share);
        assert!(
            distance(&at(inserted(dim(removal), stages::ALL.len()), 20.0), &expected) < 1e-5,
            "{removal:?}"
        );
    }
}

#[test]
fn what_is_reported_holds_in_any_position() {
    let (bench, settings) = (Bench::new(), repairing());
    let marks = |pipeline: &Pipeline| {
        let starts = pipeline.marks().flat_map(|(marks, inner)| {
            marks.clipped.iter().map(|run| run.start as isize - inner.start as isize)
        });
        starts.collect::<Vec<_>>()
    };
    let mut usual = bench.pipeline(stages::ALL, &segments(stages::ALL)[1], &settings);
    finish(&mut usual);
    assert!(!marks(&usual).is_empty());
    let extras = [idle(Removal::Whole), dim(Removal::Whole), dim(Removal::Limited)];
    for (position, entry) in POSITIONS.flat_map(|at| extras.map(|entry| (at, entry))) {
        let (stages, case) = (inserted(entry, position), (entry.name, entry.removal, position));
        let segment = &segments(stages)[1];
        let clean = bench.clean.excerpt(segment.read.start as usize..segment.read.end as usize);
        let mut pipeline = bench.pipeline(stages, segment, &settings);
        pipeline.set_reference(clean.clone()).unwrap();
        pipeline.estimate_isnr();
        pipeline.reach_last_solver().unwrap();
        assert!(pipeline.status().is_none() && pipeline.method().is_some(), "{case:?}");
        for settings in [settings.clone(), with(&settings, P::Reduction, 6.0)] {
            let has_ended = pipeline.status().is_some();
            let glimpse = pipeline.glimpse(&settings, 5000..6000);
            pipeline.configure(&settings);
            finish(&mut pipeline);
            let (told, output) = (pipeline.trace().next_back().unwrap(), pipeline.output());
            let measured = isnr(&clean, &pipeline.recording(), &output).unwrap();
            assert!((told.isnr.unwrap() - measured).abs() < 1e-3, "{case:?}");
            assert!(told.estimated_isnr.is_some() && pipeline.estimated_errors().is_some());
            assert_eq!(pipeline.status(), Some(Status::IterationLimit), "{case:?}");
            if has_ended {
                assert!(
                    distance(&glimpse.unwrap(), &output.excerpt(5000..6000)) < 1e-6,
                    "{case:?}"
                );
            }
        }
        if entry.name == Idle::NAME {
            assert_eq!(marks(&pipeline), marks(&usual), "{case:?}");
            let noise = |of: &Pipeline| of.assumptions().unwrap().noise_level;
            assert_eq!(noise(&pipeline), noise(&usual), "{case:?}");
        }
    }
}
