//! The survey of a whole recording, which one worker makes and all are given.

use js_sys::Float32Array;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js, to_js};
use crate::denoise::Clip;
use crate::survey::Survey;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** Plain data, which only this module reads. */
export interface Survey {
  offsets: number[];
}
"#;

/// Surveys the planar excerpts that the recording's `Plan` names.
#[wasm_bindgen(unchecked_return_type = "Survey")]
pub fn survey(excerpts: Vec<Float32Array>, channels: usize, rate: u32) -> Result<JsValue, JsError> {
    let clips = excerpts.iter().map(|samples| Clip::new(samples.to_vec(), channels, rate));
    to_js(&Survey::in_full(&clips.collect::<Result<Vec<_>, _>>()?))
}

/// What a survey found, and whether `settings` has it removed. The voice model is used for a
/// `voice_share` of the time.
#[wasm_bindgen(js_name = findingsOf, unchecked_return_type = "Finding[]")]
pub fn findings_of(
    #[wasm_bindgen(unchecked_param_type = "Survey")] survey: JsValue,
    settings: JsSettings,
    voice_share: f64,
) -> Result<JsValue, JsError> {
    to_js(&from_js::<Survey>(survey)?.findings(&convert::settings(settings.into())?, voice_share))
}

/// What the content is taken to be, where the voice model is used for a `share` of the time.
#[wasm_bindgen(js_name = voiceInWords)]
pub fn voice_in_words(
    #[wasm_bindgen(unchecked_param_type = "Survey")] survey: JsValue,
    share: f64,
    settings: JsSettings,
) -> Result<String, JsError> {
    Ok(from_js::<Survey>(survey)?.voice_in_words(share, &convert::settings(settings.into())?))
}
