//! The voice model's weights, which are a download of their own.

use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js};
use crate::survey::Survey;

/// Takes the bytes of `voice.bin`. Until then, this instance of the module leaves the voice model out.
#[wasm_bindgen(js_name = loadVoiceModel)]
pub fn load_voice_model(bytes: &[u8]) -> Result<(), JsError> {
    let is_loaded = crate::restore::voice::load(bytes);
    is_loaded
        .then_some(())
        .ok_or_else(|| JsError::new("this is not the voice model of this release"))
}

/// Whether a surveyed recording needs `loadVoiceModel` before it is solved with `settings`.
#[wasm_bindgen(js_name = needsVoiceModel)]
pub fn needs_voice_model(
    #[wasm_bindgen(unchecked_param_type = "Survey")] survey: JsValue,
    settings: JsSettings,
) -> Result<bool, JsError> {
    Ok(from_js::<Survey>(survey)?.wants_voice(&convert::settings(settings.into())?))
}
