//! Joining and finishing a download.

use js_sys::Float32Array;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js};
use crate::denoise::Clip;
use crate::pipeline::segments::{Grid, Joiner};
use crate::pipeline::{Finisher, Meter, Route};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** How a result's samples will be stored, and whether every peak must fit even without repair. */
export interface Destination {
  storage: "float" | "integer" | "lossy";
  neverClip: boolean;
}

/** A piece is final, or is to be kept for `apply`, or shows that all must be done again. */
export type Route = "write" | "hold" | "restart";
"#;

/// Turns the results of a recording's segments into the sound that is saved.
#[wasm_bindgen]
pub struct Finish {
    frames: u64,
    channels: usize,
    rate: u32,
    joiner: Joiner,
    meter: Meter,
    route: Route,
    /// Once the first pass is over.
    finisher: Option<Finisher>,
}

impl Finish {
    fn clip_of(&self, planar: &Float32Array) -> Result<Clip, JsError> {
        Ok(Clip::new(planar.to_vec(), self.channels, self.rate)?)
    }
}

#[wasm_bindgen]
impl Finish {
    /// Unless this is a restart, it holds nothing back before it sees the need.
    #[wasm_bindgen(constructor)]
    pub fn new(
        frames: f64,
        channels: usize,
        rate: u32,
        settings: JsSettings,
        #[wasm_bindgen(unchecked_param_type = "Destination")] destination: JsValue,
        is_restart: bool,
    ) -> Result<Finish, JsError> {
        Clip::check_shape(channels, rate)?;
        let meter = Meter::new(&convert::settings(settings.into())?, from_js(destination)?);
        Ok(Self {
            frames: frames as u64,
            channels,
            rate,
            joiner: Joiner::default(),
            meter: if is_restart { meter } else { meter.optimistic() },
            route: Route::Write,
            finisher: None,
        })
    }

    /// The first pass. Takes the segments' results in order, and returns the next joined piece for each,
    /// in the same buffer.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer>")]
    pub fn measure(&mut self, index: u32, result: &Float32Array) -> Result<Float32Array, JsError> {
        let segment = Grid::new(self.rate, self.channels).segment(index.into(), self.frames);
        let piece = self.joiner.push(&segment, &self.clip_of(result)?);
        self.route = self.meter.measure(&piece);
        Ok(reusing(result, piece.samples()))
    }

    /// What is to become of the latest piece.
    #[wasm_bindgen(unchecked_return_type = "Route")]
    pub fn route(&self) -> String {
        match self.route {
            Route::Write => "write",
            Route::Hold if self.meter.must_restart() => "restart",
            Route::Hold => "hold",
        }
        .into()
    }

    /// The second pass. Takes the pieces that were kept, in order, and returns what is to be written.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer>")]
    pub fn apply(&mut self, piece: &Float32Array) -> Result<Float32Array, JsError> {
        let clip = self.clip_of(piece)?;
        let finished = self.finisher.get_or_insert_with(|| self.meter.finisher()).apply(clip);
        Ok(reusing(piece, finished.samples()))
    }

    /// By how many decibels the second pass has turned the result down.
    #[wasm_bindgen(js_name = turnedDown)]
    pub fn turned_down(&self) -> f32 {
        self.finisher.as_ref().and_then(Finisher::turned_down).unwrap_or(0.0)
    }
}

/// `samples`, in `buffer` if they fit. One buffer then goes all the way from the decoder to the encoder,
/// and no garbage piles up between them.
fn reusing(buffer: &Float32Array, samples: &[f32]) -> Float32Array {
    if samples.len() > buffer.length() as usize {
        return samples.into();
    }
    let part = buffer.subarray(0, samples.len() as u32);
    part.copy_from(samples);
    part
}
