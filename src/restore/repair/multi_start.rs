//! Several descents on one region, one after another. The program is not convex, so each ends in a
//! minimum of its own, and their mean is nearer to the truth than any of them.

use std::ops::Range;

use super::descent::{Descent, Variant};
use super::region::Region;
use super::{RepairOptions, windows};
use crate::solver::{Diagnostics, Status, Step};
use crate::vector;

/// The variant of a lone descent, and those of several, which differ so that their errors do.
const ALONE: &[Variant] = &[Variant { windows: 0..3, level_factor: 1.0 }];
const SEVERAL: &[Variant] = &[
    Variant { windows: 0..2, level_factor: 1.5 },
    Variant { windows: 0..1, level_factor: 1.0 },
    Variant { windows: 1..3, level_factor: 1.0 },
];

/// Sound can be predicted for about this share of the window that suits it best.
const PREDICTABLE: f32 = 0.25;

pub(super) struct MultiStart {
    region: Region,
    options: RepairOptions,
    /// The windows that can span its gaps, the best first.
    sizes: Vec<usize>,
    /// For how many samples the sound can be predicted.
    horizon: f32,
    variants: &'static [Variant],
    /// How many descents have been taken into the `mean`.
    ended: usize,
    mean: Vec<f32>,
    descent: Descent,
    latest_status: Option<Status>,
}

impl MultiStart {
    pub fn new(region: Region, options: RepairOptions) -> Self {
        let span = region.own[0].start..region.own.iter().fold(0, |end, span| span.end.max(end));
        let mut sizes = windows::ranked(&region.initial, span, region.rate);
        let horizon = sizes[0] as f32 * PREDICTABLE;
        sizes.retain(|&size| windows::spans(size, region.longest_gap(), region.rate));
        let variants = if options.multi_start { SEVERAL } else { ALONE };
        let descent = Descent::new(&region, &sizes, &variants[0], options);
        Self {
            region,
            options,
            sizes,
            horizon,
            variants,
            ended: 0,
            mean: Vec::new(),
            descent,
            latest_status: None,
        }
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        let later = self.variants.len().saturating_sub(self.ended + 1) as u32;
        self.descent.steps_left() + later * self.descent.steps()
    }

    /// Takes a step, of which there must be one left.
    pub fn step(&mut self) -> Step {
        let step = self.descent.step(&self.region);
        self.latest_status = self.descent.status();
        if self.latest_status.is_some() && self.variants.len() > 1 {
            self.ended += 1;
            let (x, share) = (self.descent.x(), (self.ended as f32).recip());
            self.mean.resize(x.len(), 0.0);
            vector::blend(&mut self.mean, x, |mean, x| mean + share * (x - mean));
            if let Some(variant) = self.variants.get(self.ended) {
                self.descent = Descent::new(&self.region, &self.sizes, variant, self.options);
            }
        }
        step
    }

    /// Why the descent that took the latest step has ended, if it has.
    pub fn latest_status(&self) -> Option<Status> {
        self.latest_status
    }

    pub fn diagnose(&mut self) -> Diagnostics {
        self.descent.diagnose()
    }

    /// Writes the mended samples, as they stand, to a `part` of the channel that begins at frame `first`.
    pub fn write(&self, part: &mut [f32], first: usize) {
        let Region { start, gain, own, gaps, .. } = &self.region;
        let (x, scale) =
            (if self.ended == 0 { self.descent.x() } else { &self.mean }, gain.recip());
        let mut put = |n: usize, value: f32| {
            if let Some(sample) = part.get_mut((start + n).wrapping_sub(first)) {
                *sample = vector::clip((f64::from(value) * scale) as f32, f32::MAX);
            }
        };
        own.iter().flat_map(Range::clone).for_each(|n| put(n, x[n]));
        // Further into a gap than the sound can be predicted, a fill would be made up, so it fades out.
        for gap in gaps {
            for n in gap.clone() {
                let depth = (n - gap.start).min(gap.end - 1 - n) as f32 / self.horizon;
                put(n, x[n] / (1.0 + depth.powi(4)));
            }
        }
    }
}
