//! The mix, which keeps the reduction limit. Adding some of what was removed back leaves noise of the same
//! character, which also masks any musical noise. With `m` the share that is left,
//!
//! ```text
//! output = m · unreduced + (1 − m) · result
//! ```
//!
//! where `unreduced` is the recording less only what the limit does not cover: damage and offsets.

use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::restore::Change;
use crate::settings::{Parameter, Settings};

/// The share of the removed noise that is put back.
pub(super) fn share_left(settings: &Settings) -> f32 {
    settings.get(Parameter::Reduction).map_or(0.0, |limit| from_decibels(-limit) as f32)
}

/// The formula above.
pub(super) fn mix(unreduced: &Clip, result: &Clip, left: f32) -> Clip {
    Change::between(unreduced, result).applied_to(unreduced, 1.0 - left)
}

/// Turns the `output` for the settings `old` into that for `new`, without a pipeline. `None` unless they
/// differ in the reduction alone, and neither has it at 0, which also keeps the offset.
///
/// Like a glimpse, it is exact unless a deep reduction also steers the model.
pub(crate) fn remix(
    unreduced: &Clip,
    output: &Clip,
    old: &Settings,
    new: &Settings,
) -> Option<Clip> {
    let [was, is] = [old, new].map(|settings| 1.0 - share_left(settings));
    let is_all = old != new && new.clone().taking(Parameter::Reduction, old) == *old;
    (is_all && was > 0.0 && is > 0.0 && unreduced.lines_up_with(output))
        .then(|| Change::between(unreduced, output).applied_to(unreduced, is / was))
}
