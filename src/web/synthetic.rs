//! The noise that an experiment adds.

use wasm_bindgen::prelude::*;

use crate::denoise::{Clip, Noise};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"export type NoiseKind = "white" | "pink" | "hum";"#;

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
