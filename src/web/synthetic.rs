//! The noise or damage that an experiment adds.

use wasm_bindgen::prelude::*;

use crate::audio::Harm;
use crate::denoise::{Clip, Noise};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type NoiseKind = "white" | "pink" | "hum";
export type HarmKind = "clipping" | "clicks" | "gaps" | "room";
"#;

/// Planar `samples` plus seeded noise of RMS `level`. They begin at frame `first` of their recording.
#[wasm_bindgen(js_name = addNoise)]
pub fn add_noise(
    samples: Vec<f32>,
    channels: usize,
    rate: u32,
    #[wasm_bindgen(unchecked_param_type = "NoiseKind")] kind: &str,
    level: f64,
    seed: u32,
    first: f64,
) -> Result<Vec<f32>, JsError> {
    let clean = Clip::new(samples, channels, rate)?;
    Ok(kind.parse::<Noise>()?.added_from(first as u64, &clean, level, seed)?.into_samples())
}

/// Planar `samples` with seeded damage, roughly `snr` dB below a recording whose RMS is `rms`.
#[wasm_bindgen(js_name = addHarm)]
#[allow(clippy::too_many_arguments, reason = "they mirror those of `addNoise`")]
pub fn add_harm(
    samples: Vec<f32>,
    channels: usize,
    rate: u32,
    #[wasm_bindgen(unchecked_param_type = "HarmKind")] kind: &str,
    rms: f64,
    snr: f64,
    seed: u32,
    first: f64,
) -> Result<Vec<f32>, JsError> {
    let harm = match kind {
        "clipping" => Harm::Clipping,
        "clicks" => Harm::Clicks,
        "gaps" => Harm::Gaps,
        "room" => Harm::Room,
        _ => return Err(JsError::new("there is no such damage")),
    };
    Ok(harm
        .done_to(&Clip::new(samples, channels, rate)?, first as u64, rms, snr, seed)
        .into_samples())
}
