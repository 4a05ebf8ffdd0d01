//! The voice models, which are downloads of their own.

use std::cell::RefCell;

use js_sys::{Float32Array, Function};
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js};
use crate::settings::VoiceModel;
use crate::survey::Survey;

thread_local! {
    static ENHANCE: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// Has the runs of this instance of the module use DeepFilterNet3 from their next start on, or no longer.
#[wasm_bindgen(js_name = useDeepFilter)]
pub fn use_deep_filter(
    #[wasm_bindgen(
        unchecked_param_type = "((signal: Float32Array, rate: number) => Float32Array | undefined) | undefined"
    )]
    enhance: Option<Function>,
) {
    ENHANCE.set(enhance);
}

/// The model that [`use_deep_filter`] has named.
pub(super) fn voice_model() -> Option<VoiceModel> {
    let enhance = |signal: &[f32], rate: u32| {
        let signal = Float32Array::from(signal);
        let speech =
            ENHANCE.with_borrow(Clone::clone)?.call2(&JsValue::NULL, &signal, &rate.into());
        Some(speech.ok()?.dyn_into::<Float32Array>().ok()?.to_vec())
    };
    ENHANCE.with_borrow(Option::is_some).then(|| VoiceModel::new(enhance))
}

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
