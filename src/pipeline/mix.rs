//! The last step, which keeps the reduction limit. Adding some of the input back leaves noise of the same
//! character, which also covers any warble.

use std::ops::Range;

use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::restore::Change;
use crate::settings::{Parameter, Settings};

/// The share of the removed noise that is put back.
pub(super) fn share_left(settings: &Settings) -> f32 {
    settings.get(Parameter::Reduction).map_or(0.0, |limit| from_decibels(-limit) as f32)
}

/// The result of a stage, with the share `left` put back of all that has been removed since `noisy`.
/// `input` is the stage's own, if it is not the first since then. Nothing spills into `silences`.
pub(super) fn mix(
    noisy: &Clip,
    input: Option<&Clip>,
    change: Change<'_>,
    left: f32,
    silences: &[Range<usize>],
) -> Clip {
    let earlier = input.map(|input| {
        Change { before: noisy.samples(), after: input.samples(), gain: 1.0 }
            .applied_to(noisy, 1.0 - left)
    });
    let mut samples =
        change.applied_to(earlier.as_ref().unwrap_or(noisy), 1.0 - left).into_samples();
    for run in silences {
        samples[run.clone()].fill(0.0);
    }
    noisy.with_samples(samples)
}
