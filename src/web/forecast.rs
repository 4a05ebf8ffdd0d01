//! Finishing for the preview.

use js_sys::Float32Array;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js, to_js};
use crate::denoise::Clip;
use crate::pipeline;
use crate::pipeline::segments::{Grid, Joiner};

/// Measures a whole result as `Finish` does, and then finishes any part of it.
#[wasm_bindgen]
pub struct Forecast {
    frames: u64,
    channels: usize,
    rate: u32,
    /// Of the result and of the recording.
    joiners: [Joiner; 2],
    forecast: pipeline::Forecast,
}

#[wasm_bindgen]
impl Forecast {
    /// It can even the voices only if it listens `for_voices`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        frames: f64,
        channels: usize,
        rate: u32,
        speakers: u32,
        for_voices: bool,
    ) -> Result<Forecast, JsError> {
        Clip::check_shape(channels, rate)?;
        let forecast = pipeline::Forecast::new(rate, channels, speakers, for_voices);
        Ok(Self { frames: frames as u64, channels, rate, joiners: Default::default(), forecast })
    }

    /// Takes the segments in order: the result of each, and the same frames of the recording.
    pub fn measure(
        &mut self,
        index: u32,
        result: &Float32Array,
        original: &Float32Array,
    ) -> Result<(), JsError> {
        let segment = Grid::new(self.rate, self.channels).segment(index.into(), self.frames);
        let (result, original) = (self.clip_of(result)?, self.clip_of(original)?);
        let [results, originals] = &mut self.joiners;
        self.forecast
            .measure(&results.push(&segment, &result), &originals.push(&segment, &original));
        Ok(())
    }

    /// Works out the gain, once all has been measured.
    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn plan(
        &mut self,
        settings: JsSettings,
        #[wasm_bindgen(unchecked_param_type = "Destination")] destination: JsValue,
    ) -> Result<JsValue, JsError> {
        to_js(&self.forecast.plan(&convert::settings(settings.into())?, from_js(destination)?))
    }

    /// Finishes the frames from `first` on. The original is also made as loud as the result.
    pub fn apply(
        &self,
        planar: &Float32Array,
        first: f64,
        is_original: bool,
    ) -> Result<Float32Array, JsError> {
        Ok(self.forecast.apply(self.clip_of(planar)?, first as u64, is_original).samples().into())
    }
}

impl Forecast {
    fn clip_of(&self, planar: &Float32Array) -> Result<Clip, JsError> {
        Ok(Clip::new(planar.to_vec(), self.channels, self.rate)?)
    }
}
