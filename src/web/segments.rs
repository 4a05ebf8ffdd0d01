//! The cutting of long recordings.

use wasm_bindgen::prelude::*;

use super::convert::to_js;
use crate::denoise::Clip;
use crate::pipeline::segments::Grid;
use crate::survey::{Excerpts, sample};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface Span {
  start: number;
  end: number;
}

/** In frames: what is listened to, what is solved, what is kept of that with both crossfades, and from join to join. */
export interface Segment {
  context: Span;
  read: Span;
  kept: Span;
  own: Span;
}
"#;

/// The segments of one recording.
#[wasm_bindgen]
pub struct Plan {
    frames: u64,
    grid: Grid,
    excerpts: Excerpts,
}

#[wasm_bindgen]
impl Plan {
    /// Throws if the rate or the number of channels is not supported.
    #[wasm_bindgen(constructor)]
    pub fn new(frames: f64, channels: usize, rate: u32) -> Result<Plan, JsError> {
        Clip::check_shape(channels, rate)?;
        let frames = frames as u64;
        Ok(Self {
            frames,
            grid: Grid::new(rate, channels),
            excerpts: Excerpts::new(frames, channels, rate),
        })
    }

    /// Every segment, in order.
    #[wasm_bindgen(unchecked_return_type = "Segment[]")]
    pub fn segments(&self) -> Result<JsValue, JsError> {
        let indices = 0..self.grid.count(self.frames);
        to_js(&indices.map(|index| self.grid.segment(index, self.frames)).collect::<Vec<_>>())
    }

    /// The brief stretches that decide what the survey reads.
    #[wasm_bindgen(unchecked_return_type = "Span[]")]
    pub fn probes(&self) -> Result<JsValue, JsError> {
        to_js(&self.excerpts.probes())
    }

    /// What the survey reads, given `probePower` of each probe.
    #[wasm_bindgen(unchecked_return_type = "Span[]")]
    pub fn excerpts(&self, powers: &[f64]) -> Result<JsValue, JsError> {
        to_js(&self.excerpts.spans(powers))
    }
}

/// How loud the planar samples of a probe are.
#[wasm_bindgen(js_name = probePower)]
pub fn probe_power(samples: Vec<f32>, channels: usize, rate: u32) -> Result<f64, JsError> {
    Ok(Excerpts::power_of(&Clip::new(samples, channels, rate)?))
}

/// How many frames of a noise sample are worth reading.
#[wasm_bindgen(js_name = longestSample)]
pub fn longest_sample(rate: u32, channels: usize) -> u32 {
    sample::longest_sample(rate, channels) as u32
}
