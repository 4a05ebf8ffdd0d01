//! One iteration, as the page is told of it.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::denoise::Progress;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** The state after one iteration. `ms` is the solver's time so far. */
export interface Row {
  stage: string;
  iteration: number;
  ms: number;
  isnr: number | null;
  estimatedIsnr: number | null;
  dx: number;
  dy: number;
  dz: number;
  moved: boolean;
  alpha: number | null;
  rho: number | null;
  objective: number | null;
  energy: number | null;
  merit: number | null;
  residuals: [number, number, number] | null;
}
"#;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Row {
    stage: &'static str,
    iteration: u32,
    ms: f64,
    isnr: Option<f64>,
    estimated_isnr: Option<f64>,
    dx: f64,
    dy: f64,
    dz: f64,
    moved: bool,
    alpha: Option<f64>,
    rho: Option<f64>,
    objective: Option<f64>,
    energy: Option<f64>,
    merit: Option<f64>,
    residuals: Option<[f64; 3]>,
}

impl Row {
    pub fn new(progress: Progress, ms: f64) -> Self {
        let Progress { stage, iteration, step, isnr, estimated_isnr, diagnostics } = progress;
        Self {
            stage,
            iteration,
            ms,
            isnr,
            estimated_isnr,
            dx: step.dx,
            dy: step.dy,
            dz: step.dz,
            moved: step.moved,
            alpha: step.alpha,
            rho: step.rho,
            objective: diagnostics.map(|d| d.objective),
            energy: diagnostics.and_then(|d| d.energy),
            merit: diagnostics.and_then(|d| d.merit),
            residuals: diagnostics.map(|d| d.residuals),
        }
    }
}
