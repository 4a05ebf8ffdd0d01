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
  /** From version 2 on, the levels of each of several channels. `levels` is their mean. */
  channels?: number[][];
}

/** One thing that is wrong with a recording. More kinds may be added. */
export interface Finding {
  kind: "noise" | "tone" | "offset" | "clipping" | "clicks" | "dropouts" | "echo"
    | "plosives" | "interference" | "dips";
  /** In plain words, such as "Whine at 15.7 kHz, left". */
  text: string;
  /** Its RMS in dB of full scale, in the channel where it is loudest. */
  level: number | null;
  /** The pitch of a tone, for `keepHz` and `removeHz`. */
  hertz: number | null;
  /** The channels that have it, from 0. */
  channels: number[];
  /** If not, it may be wanted, and is left in unless the settings name it. */
  sure: boolean;
  /** Whether the settings have it removed. */
  removed: boolean;
}

export interface Findings {
  findings: Finding[];
  /** The times at which the noise changes, in seconds. */
  changes: number[];
  /** The share of the time, from 0 to 1, in which the voice model is used. */
  voiceShare: number;
  /** What the content was taken to be, in plain words. */
  voice: string;
  /** The integrated loudness in LUFS, by EBU R 128. Silence has none, nor has less than 0.4 s. */
  loudness: number | null;
  /** The highest peak in dB of full scale, between the samples too, unless it is silent. */
  truePeak: number | null;
}

/** How to denoise. Whatever is left out follows the model's default. */
export interface Settings extends ChoiceSettings, SwitchSettings, ListSettings, NumericSettings {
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

/// The same for several channels of equal length.
#[wasm_bindgen(js_name = denoiseChannels)]
pub fn denoise_channels(
    channels: Vec<Float32Array>,
    rate: u32,
    settings: Option<JsSettings>,
) -> Result<Vec<Float32Array>, JsError> {
    let clip = clip_of(&channels, rate)?;
    let result = denoise::denoise(&clip, &convert::settings(settings.into())?)?;
    Ok((0..result.channels()).map(|index| result.channel(index).into()).collect())
}

/// Mends the clipping, clicks and dropouts of one or more channels of equal length, and changes no other
/// sample. Restored peaks may pass full scale.
#[wasm_bindgen]
pub fn repair(
    channels: Vec<Float32Array>,
    rate: u32,
    settings: Option<JsSettings>,
) -> Result<Vec<Float32Array>, JsError> {
    let result = denoise::repair(&clip_of(&channels, rate)?, &convert::settings(settings.into())?)?;
    Ok((0..result.channels()).map(|index| result.channel(index).into()).collect())
}

/// Tells what is wrong with one or more channels of equal length, and what of that `settings` removes.
#[wasm_bindgen(unchecked_return_type = "Findings")]
pub fn inspect(
    channels: Vec<Float32Array>,
    rate: u32,
    settings: Option<JsSettings>,
) -> Result<JsValue, JsError> {
    let clip = clip_of(&channels, rate)?;
    convert::to_js(&denoise::inspect(&clip, &convert::settings(settings.into())?)?)
}

fn clip_of(channels: &[Float32Array], rate: u32) -> Result<Clip, JsError> {
    if channels.iter().any(|channel| channel.length() != channels[0].length()) {
        return Err(JsError::new("the channels must have equal lengths"));
    }
    let samples = channels.iter().flat_map(Float32Array::to_vec).collect();
    Ok(Clip::new(samples, channels.len(), rate)?)
}
