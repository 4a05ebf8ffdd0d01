//! Mends every stretch of a clip side by side, so that each step improves the whole of it.

use std::ops::Range;

use super::attempts::Attempts;
use super::stretch::Stretch;
use super::{faults, windows};
use crate::audio::Clip;
use crate::solver::{Diagnostics, Step};
use crate::survey::damage::Marks;

/// How to solve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Recipe {
    /// The steps of a descent, as a multiple of the standard quality's.
    pub effort: f64,
    /// Whether to take the mean of several descents.
    pub several: bool,
    /// Whether the program has its `f`. The Lab goes without, to show what that is worth.
    pub concave: bool,
    /// Whether the method has inertia, likewise.
    pub inertia: bool,
}

pub(crate) struct Mending {
    /// The frames to mend, counted as the stretches count them: from the start of the padding.
    inner: Range<usize>,
    /// Those frames as they stand, unless there is nothing to mend.
    samples: Option<Vec<f32>>,
    /// The stretches that have steps left, each with its channel.
    active: Vec<(usize, Attempts)>,
}

impl Mending {
    /// Mends the frames `inner`. Takes the `marks` of each channel, and `gaps` to fill in all of them.
    pub fn new(
        clip: &Clip,
        inner: Range<usize>,
        marks: &[Marks],
        gaps: &[Range<usize>],
        recipe: Recipe,
    ) -> Self {
        let (rate, frames) = (clip.rate(), clip.frames());
        let margin = windows::longest(rate);
        let padded = inner.start + margin..inner.end + margin;
        let mut active = Vec::new();
        for (channel, marks) in marks.iter().enumerate() {
            let faults = faults::list(marks, gaps, frames, margin, rate);
            let clusters = faults::clusters(&faults, &padded, rate);
            if clusters.is_empty() {
                continue;
            }
            let padding = vec![0.0; margin];
            let signal = [&padding, clip.channel(channel), &padding].concat();
            for own in clusters {
                let stretch = Stretch::new(&signal, &faults, own, rate, marks.ceilings);
                active.push((channel, Attempts::new(stretch, recipe)));
            }
        }
        let samples = (!active.is_empty()).then(|| clip.excerpt(inner.clone()).into_samples());
        Self { inner: padded, samples, active }
    }

    /// The planar inner frames as they stand, unless there is nothing to mend.
    pub fn samples(&self) -> Option<&[f32]> {
        self.samples.as_deref()
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        self.active.iter().map(|(_, attempts)| attempts.steps_left()).max().unwrap_or(0)
    }

    /// Takes a step on every stretch that has one left. Together they are one step on a separable program.
    pub fn step(&mut self) -> Step {
        let mut all = Step::default();
        for (channel, attempts) in &mut self.active {
            let step = attempts.step();
            let len = self.inner.len();
            if let Some(samples) = &mut self.samples {
                attempts.write(&mut samples[*channel * len..][..len], self.inner.start);
            }
            let [dx, dy, dz] =
                [all.dx.hypot(step.dx), all.dy.hypot(step.dy), all.dz.hypot(step.dz)];
            all = Step { dx, dy, dz, ..step };
        }
        self.active.retain(|(_, attempts)| attempts.steps_left() > 0);
        all
    }

    /// The diagnostics of the stretches that are being solved, as one program.
    pub fn diagnose(&mut self) -> Option<Diagnostics> {
        let each = self.active.iter_mut().map(|(_, attempts)| attempts.diagnose());
        each.reduce(|a, b| Diagnostics {
            objective: a.objective + b.objective,
            lagrangian: a.lagrangian + b.lagrangian,
            energy: a.energy.zip(b.energy).map(|(a, b)| a + b),
            merit: a.merit.zip(b.merit).map(|(a, b)| a + b),
            residuals: [0, 1, 2].map(|i| a.residuals[i].hypot(b.residuals[i])),
            stopping_residual: a.stopping_residual.hypot(b.stopping_residual),
            gap: a.gap + b.gap,
        })
    }
}
