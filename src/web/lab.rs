//! The Lab's experiments, for its worker.

use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, now, to_js};
use super::run::Run;
use crate::denoise::Clip;
use crate::lab::{self, Limit};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface Axis { parameter: keyof NumericSettings; values: number[] }
export interface Sweep { method: Method; rows: Axis; columns: Axis }
export interface Lap { lane: number; iteration: number; seconds: number; isnr: number }
export interface Waypoint { iteration: number; x: [number, number]; residual: number; moves: number }
export interface Search { residual: number; tolerance: number; reached: boolean }
export interface Rate {
  frozenAt: number | null;
  floor: number;
  span: [number, number];
  first: number;
  factor: number;
  halves: [number, number];
  stronglyConvex: boolean;
}
"#;

/// See [`lab::Trial`].
#[wasm_bindgen]
pub struct Trial(lab::Trial);

#[wasm_bindgen]
impl Trial {
    /// Takes the planar samples of a clean excerpt.
    #[wasm_bindgen(constructor)]
    pub fn new(
        samples: Vec<f32>,
        channels: usize,
        rate: u32,
        snr: f64,
        seed: u32,
    ) -> Result<Trial, JsError> {
        Ok(Self(lab::Trial::new(&Clip::new(samples, channels, rate)?, snr, seed)?))
    }

    /// Starts one run.
    pub fn run(&self, settings: JsSettings) -> Result<Run, JsError> {
        Ok(Run::of(self.0.denoiser(&convert::settings(settings.into())?)?.0))
    }

    /// Starts a race, with `budget` seconds for each method.
    pub fn race(&self, settings: JsSettings, budget: f64) -> Result<Race, JsError> {
        Ok(Race(lab::Race::new(&self.0, &convert::settings(settings.into())?, budget)?))
    }

    /// Starts to repair the clip, clipped to roughly `snr` dB.
    pub fn declipping(&self, snr: f64, concave: bool, inertia: bool) -> Declipping {
        Declipping(lab::Declipping::new(&self.0, snr, concave, inertia))
    }

    /// Starts to take a synthetic room's echo out, which lies `snr` dB below the clip.
    pub fn dereverberation(
        &self,
        snr: f64,
        concave: bool,
        inertia: bool,
    ) -> Result<Dereverberation, JsError> {
        Ok(Dereverberation(lab::Dereverberation::new(&self.0, snr, concave, inertia)?))
    }

    /// Starts to measure the distance to the run's own limit if it `freezes`, or to the minimiser.
    pub fn convergence(&self, settings: JsSettings, freezes: bool) -> Result<Convergence, JsError> {
        let limit = if freezes { Limit::OwnRun } else { Limit::Minimiser };
        let settings = convert::settings(settings.into())?;
        Ok(Convergence(lab::Convergence::new(&self.0, &settings, limit)?))
    }
}

/// See [`lab::Race`].
#[wasm_bindgen]
pub struct Race(lab::Race);

#[wasm_bindgen]
impl Race {
    /// The laps of the next turn, or `null` once the race is over.
    #[wasm_bindgen(unchecked_return_type = "Lap[] | null")]
    pub fn turn(&mut self) -> Result<JsValue, JsError> {
        to_js(&self.0.turn(|| now() / 1000.0))
    }

    /// The objective that each method has reached.
    pub fn objectives(&mut self) -> Vec<f64> {
        self.0.objectives()
    }
}

/// See [`lab::Declipping`].
#[wasm_bindgen]
pub struct Declipping(lab::Declipping);

#[wasm_bindgen]
impl Declipping {
    /// Takes a step and gives the ISNR, if there was one to take.
    pub fn step(&mut self) -> Option<f64> {
        self.0.next()
    }

    /// The most steps that are still to come.
    #[wasm_bindgen(js_name = stepsLeft)]
    pub fn steps_left(&self) -> u32 {
        self.0.steps_left()
    }
}

/// See [`lab::Dereverberation`].
#[wasm_bindgen]
pub struct Dereverberation(lab::Dereverberation);

#[wasm_bindgen]
impl Dereverberation {
    /// Takes a step and gives the ISNR, if there was one to take.
    pub fn step(&mut self) -> Option<f64> {
        self.0.next()
    }

    /// The steps that are still to come.
    #[wasm_bindgen(js_name = stepsLeft)]
    pub fn steps_left(&self) -> u32 {
        self.0.steps_left()
    }
}

/// See [`lab::Convergence`].
#[wasm_bindgen]
pub struct Convergence(lab::Convergence);

#[wasm_bindgen]
impl Convergence {
    /// Does one iteration, and says whether there was one to do.
    pub fn step(&mut self) -> Result<bool, JsError> {
        Ok(self.0.step()?)
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        self.0.progress()
    }

    /// The distances from iteration `first` on.
    pub fn distances(&self, first: usize) -> Vec<f64> {
        self.0.distances().get(first..).unwrap_or_default().to_vec()
    }

    /// How the search for the minimiser ended, once it has.
    #[wasm_bindgen(unchecked_return_type = "Search | null")]
    pub fn search(&self) -> Result<JsValue, JsError> {
        to_js(&self.0.search())
    }

    /// The fitted rate.
    #[wasm_bindgen(unchecked_return_type = "Rate | null")]
    pub fn rate(&mut self) -> Result<JsValue, JsError> {
        to_js(&self.0.rate())
    }
}

/// The paper's three grids.
#[wasm_bindgen(unchecked_return_type = "Sweep[]")]
pub fn sweeps() -> Result<JsValue, JsError> {
    to_js(&lab::SWEEPS)
}

/// See [`lab::counterexample`].
#[wasm_bindgen(unchecked_return_type = "Waypoint[]")]
pub fn counterexample(epsilon: Option<f64>, iterations: u32) -> Result<JsValue, JsError> {
    to_js(&lab::counterexample(epsilon, iterations)?)
}

/// See [`lab::mean_and_quartiles`].
#[wasm_bindgen(js_name = meanAndQuartiles)]
pub fn mean_and_quartiles(values: &[f64]) -> Vec<f64> {
    lab::mean_and_quartiles(values).to_vec()
}
