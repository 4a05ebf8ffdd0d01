//! Mends every region of a clip side by side, so that each step improves the whole of it.

use std::ops::Range;

use super::multi_start::MultiStart;
use super::region::Region;
use super::{RepairOptions, defects, windows};
use crate::audio::Clip;
use crate::solver::{Diagnostics, Status, Step};
use crate::survey::damage::Marks;

pub(crate) struct RepairSolver {
    /// The frames to mend, counted as the regions count them: from the start of the padding.
    inner: Range<usize>,
    /// Those frames as they stand, unless there is nothing to mend.
    samples: Option<Vec<f32>>,
    /// The regions that have steps left, each with its channel.
    active: Vec<(usize, MultiStart)>,
    /// The worst end that a descent has come to.
    outcome: Status,
}

impl RepairSolver {
    /// Mends the frames `inner`. Takes the `marks` of each channel, and `gaps` to fill in all of them.
    pub fn new(
        clip: &Clip,
        inner: Range<usize>,
        marks: &[Marks],
        gaps: &[Range<usize>],
        options: RepairOptions,
    ) -> Self {
        let (rate, frames) = (clip.rate(), clip.frames());
        let margin = windows::longest(rate);
        let padded = inner.start + margin..inner.end + margin;
        let mut active = Vec::new();
        for (channel, marks) in marks.iter().enumerate() {
            let defects = defects::list(marks, gaps, frames, margin, rate);
            let clusters = defects::clusters(&defects, &padded, rate);
            if clusters.is_empty() {
                continue;
            }
            let padding = vec![0.0; margin];
            let signal = [&padding, clip.channel(channel), &padding].concat();
            for own in clusters {
                let region = Region::new(&signal, &defects, own, rate, marks.ceilings);
                active.push((channel, MultiStart::new(region, options)));
            }
        }
        let samples = (!active.is_empty()).then(|| clip.excerpt(inner.clone()).into_samples());
        Self { inner: padded, samples, active, outcome: Status::Converged }
    }

    /// The planar inner frames as they stand, unless there is nothing to mend.
    pub fn samples(&self) -> Option<&[f32]> {
        self.samples.as_deref()
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        self.active.iter().map(|(_, descents)| descents.steps_left()).max().unwrap_or(0)
    }

    /// Why it has ended, or `None` while it has not. It has converged only if every descent has, and after
    /// one has diverged, nothing is mended.
    pub fn status(&self) -> Option<Status> {
        self.active.is_empty().then_some(self.outcome)
    }

    /// Takes a step on every region that has one left. Together they are one step on a separable program.
    pub fn step(&mut self) -> Step {
        let mut all = Step::default();
        for (channel, descents) in &mut self.active {
            let step = descents.step();
            match descents.latest_status() {
                Some(Status::NotFinite) => {
                    (self.outcome, self.samples) = (Status::NotFinite, None);
                    self.active.clear();
                    return step;
                }
                Some(Status::IterationLimit) => self.outcome = Status::IterationLimit,
                Some(Status::Converged) | None => {}
            }
            let len = self.inner.len();
            if let Some(samples) = &mut self.samples {
                descents.write(&mut samples[*channel * len..][..len], self.inner.start);
            }
            let [dx, dy, dz] =
                [all.dx.hypot(step.dx), all.dy.hypot(step.dy), all.dz.hypot(step.dz)];
            all = Step { dx, dy, dz, ..step };
        }
        self.active.retain(|(_, descents)| descents.steps_left() > 0);
        all
    }

    /// The diagnostics of the regions that are being solved, as one program.
    pub fn diagnose(&mut self) -> Option<Diagnostics> {
        let each = self.active.iter_mut().map(|(_, descents)| descents.diagnose());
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

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::survey::damage::Ceilings;

    /// The status at the end, and whether that came before the last step that was allowed.
    fn end_of(ceiling: f32, effort: f64) -> (Status, bool) {
        let wave = |n: i32| 0.2 * (n as f32 * 0.11).sin() + 0.15 * (n as f32 * 0.173).sin();
        let clipped = (0..4000).map(|n| wave(n).clamp(-ceiling, ceiling)).collect();
        let clip = Clip::new(clipped, 1, 8000).unwrap();
        let ceilings = Ceilings { upper: Some(ceiling), lower: Some(ceiling), is_spread: false };
        let marks = Marks { ceilings, clipped: ceilings.runs(clip.samples()), ..Marks::default() };
        let options = RepairOptions { effort, multi_start: false, concave: true, inertia: true };
        let mut solver = RepairSolver::new(&clip, 0..clip.frames(), &[marks], &[], options);
        let mut spare = solver.steps_left();
        loop {
            if let Some(status) = solver.status() {
                return (status, spare > 0);
            }
            solver.step();
            spare -= 1;
        }
    }

    #[test]
    fn the_status_tells_whether_the_residual_fell_or_the_steps_ran_out() {
        assert_eq!(end_of(0.25, 1.0).0, Status::Converged);
        assert_eq!(end_of(0.25, 0.02), (Status::IterationLimit, false));
        assert_eq!(end_of(1.0, 1.0), (Status::Converged, false));
    }
}
