//! Joining and finishing a download.

use js_sys::Float32Array;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js, to_js};
use crate::denoise::Clip;
use crate::pipeline::segments::{Grid, Joiner};
use crate::pipeline::{Finisher, Levels, Meter, Route};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** How a result's samples will be stored, and whether every peak must fit even without repair. */
export interface Destination {
  storage: "float" | "integer" | "lossy";
  neverClip: boolean;
  /** WAV's mask, or 0 for the usual ones. */
  speakers: number;
}

/** What finishing has done as asked, and what it could not do or had to do besides. */
export interface Report {
  notes: string[];
  warnings: string[];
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
    /// Of the saved file, while that is read back.
    saved: Option<Levels>,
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
            saved: None,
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

    /// Whether the file that has been written must be decoded, and given to `prove`.
    #[wasm_bindgen(js_name = needsProof)]
    pub fn needs_proof(&self) -> bool {
        self.finisher.as_ref().is_some_and(|finisher| self.meter.needs_proof(finisher))
    }

    /// Takes the next piece of that file, whose shape may differ from the recording's.
    pub fn prove(
        &mut self,
        planar: &Float32Array,
        channels: usize,
        rate: u32,
        speakers: u32,
    ) -> Result<(), JsError> {
        let piece = Clip::new(planar.to_vec(), channels, rate)?;
        self.saved.get_or_insert_with(|| Levels::new(rate, channels, speakers)).add(&piece);
        Ok(())
    }

    /// After the last of those: whether the second pass must be done again, into a new file.
    #[wasm_bindgen(js_name = mustRedo)]
    pub fn must_redo(&mut self) -> bool {
        let both = self.finisher.as_mut().zip(self.saved.take());
        let is_off = both.is_some_and(|(finisher, saved)| self.meter.must_redo(finisher, &saved));
        self.finisher.take_if(|_| is_off);
        is_off
    }

    /// What the second pass has done.
    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn report(&self) -> Result<JsValue, JsError> {
        to_js(&self.finisher.as_ref().map(Finisher::report).unwrap_or_default())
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
