use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;

use crate::denoise::Settings;

/// Plain objects and arrays, with `null` for `None`.
pub(super) fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    value.serialize(&Serializer::json_compatible()).map_err(message)
}

pub(super) fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsError> {
    serde_wasm_bindgen::from_value(value).map_err(message)
}

/// Missing settings are the defaults.
pub(super) fn settings(value: JsValue) -> Result<Settings, JsError> {
    if !(value.is_object() || value.is_undefined() || value.is_null()) {
        return Err(JsError::new("the settings must be an object"));
    }
    Ok(from_js::<Option<Settings>>(value)?.unwrap_or_default())
}

/// The error's own words, without the `Error: ` that its `Display` puts first.
fn message(error: serde_wasm_bindgen::Error) -> JsError {
    JsError::new(error.to_string().trim_start_matches("Error: "))
}

/// Milliseconds from a monotonic clock, in a page, a worker or Node.
pub(super) fn now() -> f64 {
    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(thread_local_v2, js_name = performance)]
        static PERFORMANCE: web_sys::Performance;
    }
    PERFORMANCE.with(web_sys::Performance::now)
}
