//! Several descents on one stretch, one after another. The program is not convex, so each ends in a
//! minimum of its own, and their mean is nearer to the truth than any of them.

use std::ops::Range;

use super::descent::{Descent, Way};
use super::stretch::Stretch;
use super::{Recipe, windows};
use crate::solver::{Diagnostics, Step};
use crate::vector;

/// The way of a lone descent, and those of several, which should err in different places.
const ALONE: &[Way] = &[Way { windows: 0..3, boldness: 1.0 }];
const SEVERAL: &[Way] = &[
    Way { windows: 0..2, boldness: 1.5 },
    Way { windows: 0..1, boldness: 1.0 },
    Way { windows: 1..3, boldness: 1.0 },
];

/// Sound can be foreseen for this share of the window that suits it best.
const FORESIGHT: f32 = 0.25;

pub(super) struct Attempts {
    stretch: Stretch,
    recipe: Recipe,
    /// The windows that can span its gaps, the best first.
    sizes: Vec<usize>,
    /// For how many samples the sound can be foreseen.
    memory: f32,
    ways: &'static [Way],
    /// How many descents have been taken into the `mean`.
    ended: usize,
    mean: Vec<f32>,
    descent: Descent,
}

impl Attempts {
    pub fn new(stretch: Stretch, recipe: Recipe) -> Self {
        let span = stretch.own[0].start..stretch.own.iter().fold(0, |end, span| span.end.max(end));
        let mut sizes = windows::ranked(&stretch.guess, span, stretch.rate);
        let memory = sizes[0] as f32 * FORESIGHT;
        sizes.retain(|&size| windows::spans(size, stretch.longest_gap(), stretch.rate));
        let ways = if recipe.several { SEVERAL } else { ALONE };
        let descent = Descent::new(&stretch, &sizes, &ways[0], recipe);
        Self { stretch, recipe, sizes, memory, ways, ended: 0, mean: Vec::new(), descent }
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        let later = self.ways.len().saturating_sub(self.ended + 1) as u32;
        self.descent.steps_left() + later * self.descent.steps()
    }

    /// Takes a step, of which there must be one left.
    pub fn step(&mut self) -> Step {
        let step = self.descent.step(&self.stretch);
        if self.descent.steps_left() == 0 && self.ways.len() > 1 {
            self.ended += 1;
            let (x, share) = (self.descent.x(), (self.ended as f32).recip());
            self.mean.resize(x.len(), 0.0);
            vector::blend(&mut self.mean, x, |mean, x| mean + share * (x - mean));
            if let Some(way) = self.ways.get(self.ended) {
                self.descent = Descent::new(&self.stretch, &self.sizes, way, self.recipe);
            }
        }
        step
    }

    pub fn diagnose(&mut self) -> Diagnostics {
        self.descent.diagnose()
    }

    /// Writes the mended samples, as they stand, to a `part` of the channel that begins at frame `first`.
    pub fn write(&self, part: &mut [f32], first: usize) {
        let Stretch { start, gain, own, gaps, .. } = &self.stretch;
        let (x, scale) =
            (if self.ended == 0 { self.descent.x() } else { &self.mean }, gain.recip());
        let mut put = |n: usize, value: f32| {
            if let Some(sample) = part.get_mut((start + n).wrapping_sub(first)) {
                *sample = vector::clip((f64::from(value) * scale) as f32, f32::MAX);
            }
        };
        own.iter().flat_map(Range::clone).for_each(|n| put(n, x[n]));
        // Further into a gap than the sound can be foreseen, a fill would be an invention.
        for gap in gaps {
            for n in gap.clone() {
                let depth = (n - gap.start).min(gap.end - 1 - n) as f32 / self.memory;
                put(n, x[n] / (1.0 + depth.powi(4)));
            }
        }
    }
}
