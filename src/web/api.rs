//! The stable JavaScript interface, which the npm package exports.

use js_sys::Float32Array;
use wasm_bindgen::prelude::*;

use super::convert;
use crate::denoise::{self, Clip};

#[wasm_bindgen(typescript_custom_section)]
const TABLE: &str = crate::settings::table::TYPESCRIPT;

#[wasm_bindgen(typescript_custom_section)]
const SETTINGS: &str = r#"
/** A noise spectrum, as the page and the command line save it: dB for every `spacing` hertz. */
export interface NoiseProfile {
  version: number;
  spacing: number;
  levels: number[];
}

/** How to denoise. Whatever is left out follows the model's default. */
export interface Settings extends ChoiceSettings, SwitchSettings, NumericSettings {
  /** The noise, in place of the estimate. */
  profile?: NoiseProfile;
}
"#;

#[wasm_bindgen]
extern "C" {
    /// A JavaScript object of settings.
    #[wasm_bindgen(typescript_type = "Settings")]
    pub type JsSettings;
}

/// Removes the noise from one channel, in which full scale is ±1. The result has the same length and
/// no delay. Throws an `Error` that names the cause if the audio or a setting is not valid.
#[wasm_bindgen]
pub fn denoise(
    samples: Vec<f32>,
    rate: u32,
    settings: Option<JsSettings>,
) -> Result<Vec<f32>, JsError> {
    let settings = convert::settings(settings.into())?;
    Ok(denoise::denoise(&Clip::new(samples, 1, rate)?, &settings)?.into_samples())
}

/// The same for several channels of equal length, which are cleaned together.
#[wasm_bindgen(js_name = denoiseChannels)]
pub fn denoise_channels(
    channels: Vec<Float32Array>,
    rate: u32,
    settings: Option<JsSettings>,
) -> Result<Vec<Float32Array>, JsError> {
    if channels.iter().any(|channel| channel.length() != channels[0].length()) {
        return Err(JsError::new("the channels must have equal lengths"));
    }
    let settings = convert::settings(settings.into())?;
    let samples = channels.iter().flat_map(Float32Array::to_vec).collect();
    let result = denoise::denoise(&Clip::new(samples, channels.len(), rate)?, &settings)?;
    Ok((0..result.channels()).map(|index| result.channel(index).into()).collect())
}
