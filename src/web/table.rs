//! The table of settings, from which the page builds its controls.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, to_js};
use crate::settings::rows::{Preset, Spec};
use crate::settings::{CHOICES, LISTS, Parameter, SWITCHES, Settings};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Group = "main" | "publish" | "findings" | "repair" | "model" | "run" | "schedule" | "line-search" | "fbdc";

export interface ParameterSpec {
  name: keyof NumericSettings;
  label: string;
  symbol: string;
  help: string;
  min: number;
  max: number;
  scale: "linear" | "log" | "integer";
  group: Group;
}

/** The first option is the default. */
export interface ChoiceSpec {
  name: keyof ChoiceSettings;
  label: string;
  help: string;
  group: Group;
  options: { name: string; label: string; help: string }[];
}

export interface SwitchSpec {
  name: keyof SwitchSettings;
  label: string;
  help: string;
  group: Group;
}

/** `preset` is the default, or a word for what happens without a value. */
export interface ParameterRow {
  spec: ParameterSpec;
  preset: number | string;
}
"#;

#[derive(Serialize)]
struct Row {
    spec: &'static Spec,
    preset: Shown,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Shown {
    Value(f64),
    Word(&'static str),
}

/// The parameters that the model of `settings` uses.
#[wasm_bindgen(unchecked_return_type = "ParameterRow[]")]
pub fn parameters(settings: JsSettings) -> Result<JsValue, JsError> {
    let settings = convert::settings(settings.into())?;
    let row = |(spec, preset)| match preset {
        Preset::Unused => None,
        Preset::Auto(word) => Some(Row { spec, preset: Shown::Word(word) }),
        Preset::Is(value) => Some(Row { spec, preset: Shown::Value(value) }),
    };
    let presets = Parameter::ALL.iter().map(|&it| (it.spec(), settings.preset(it)));
    to_js(&presets.filter_map(row).collect::<Vec<_>>())
}

/// The longest stretch that can be filled, in seconds.
#[wasm_bindgen(js_name = longestFill)]
pub fn longest_fill() -> f64 {
    Settings::LONGEST_FILL
}

/// The longest box that can be erased, in seconds.
#[wasm_bindgen(js_name = longestErasure)]
pub fn longest_erasure() -> f64 {
    Settings::LONGEST_ERASURE
}

/// Every choice.
#[wasm_bindgen(unchecked_return_type = "ChoiceSpec[]")]
pub fn choices() -> Result<JsValue, JsError> {
    to_js(&CHOICES)
}

/// Every switch.
#[wasm_bindgen(unchecked_return_type = "SwitchSpec[]")]
pub fn switches() -> Result<JsValue, JsError> {
    to_js(&SWITCHES)
}

/// Every list of numbers.
#[wasm_bindgen(unchecked_return_type = "{ name: keyof ListSettings, group: Group }[]")]
pub fn lists() -> Result<JsValue, JsError> {
    to_js(&LISTS)
}

/// `settings` with its model and method filled in. Throws if it is not valid.
#[wasm_bindgen(
    js_name = checkSettings,
    unchecked_return_type = "Settings & { model: Model; method: Method }"
)]
pub fn check_settings(settings: JsSettings) -> Result<JsValue, JsError> {
    to_js(&convert::settings(settings.into())?)
}
