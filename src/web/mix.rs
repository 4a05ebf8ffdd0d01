//! The mix, for the page's own thread.

use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert;
use crate::denoise::Clip;
use crate::pipeline;

/// Turns some samples of the `output` for the settings `solved` into those for `wanted`, if these differ
/// in Reduction alone. Settings that are not valid give nothing, and are left for the solver to report.
#[wasm_bindgen]
pub fn remix(
    unreduced: Vec<f32>,
    output: Vec<f32>,
    solved: JsSettings,
    wanted: JsSettings,
) -> Option<Vec<f32>> {
    // The mix takes one sample at a time, so any rate and number of channels will do.
    let [unreduced, output] = [unreduced, output].map(|it| Clip::new(it, 1, *Clip::RATES.start()));
    let [solved, wanted] = [solved, wanted].map(|it| convert::settings(it.into()).ok());
    Some(pipeline::remix(&unreduced.ok()?, &output.ok()?, &solved?, &wanted?)?.into_samples())
}
