use std::ops::Range;
use std::sync::Arc;

use super::{Guess, Task};
use crate::audio::Clip;
use crate::settings::{Error, Method, Parameter as P, Settings};
use crate::solver::{
    self, Dpfs, DpfsSettings, Fbdc, FbdcSettings, LineSearch, LineSearchSettings, Program, Start,
};
use crate::survey::noise::Estimate;

/// Turns a noisy clip into a DC program. It is always given the same clip.
pub(crate) trait Model: Send {
    /// The name of its stage.
    const NAME: &str;
    /// After so many steps, a change of the settings can be heard.
    const GLIMPSE_STEPS: u32;

    /// Whether the program for `old` will not do for `new`.
    fn is_outdated(old: &Task, new: &Task) -> bool;

    /// The program for the inner frames of `clip`.
    fn problem(&mut self, clip: &Arc<Clip>, task: &Task) -> Problem;

    /// The same for a `part` of those frames, with what it has learnt of them all.
    fn part_of_problem(&mut self, clip: &Arc<Clip>, task: &Task, part: Range<usize>) -> Problem;

    /// Its best guess at the clean signal, which follows no slider but those that declare the noise.
    fn guess(&mut self, clip: &Arc<Clip>, task: &Task) -> Arc<Guess>;
}

/// What a model makes of a clip: a DC program, in the model's own units.
pub(crate) struct Problem {
    pub program: Program<f32>,
    pub start: Start<f32>,
    /// The noisy samples times `gain`, less any part that is to stay as it is.
    pub u: Arc<[f32]>,
    /// The factor from samples to the model's units.
    pub gain: f64,
    pub assumptions: Assumptions,
}

/// What a model takes to be true of a clip.
pub(crate) struct Assumptions {
    /// The RMS of the noise, before the sensitivity.
    pub noise_level: f64,
    /// The noise by frequency and time, unless it is taken to be white.
    pub noise: Option<Arc<Estimate>>,
    /// The share of the inner frames in which the voice model is used.
    pub voice_share: f64,
    /// Whether the objective is known to be strongly convex on `S`, which gives a linear rate.
    pub strongly_convex: bool,
}

/// FBDC's inner solver gives up after this many iterations, so that one step stays interruptible.
const INNER_LIMIT: u32 = 50;

/// Inertial DPFS's `θ`. Its restarts make it forgiving, so one value serves every model.
pub(super) const INERTIA: f64 = 0.9;

/// Sets up the method that `settings` asks for.
pub(super) fn method(
    program: Program<f32>,
    start: Start<f32>,
    settings: &Settings,
) -> Result<Box<dyn solver::Method<f32>>, Error> {
    let schedule = DpfsSettings {
        gamma: settings.value(P::Smoothing),
        alpha: settings.value(P::Smoothing) * settings.value(P::Inertia),
        decay: settings.value(P::Decay),
        beta: settings.value(P::DualInertia),
        mu: settings.value(P::Margin),
        initial_rho: settings.get(P::FirstStep),
        // ‖z‖ grows with the clip, so the setting is relative to the square root of its length.
        epsilon: settings.value(P::Freeze) * (program.z_len() as f64).sqrt(),
    };
    Ok(match settings.method {
        Method::Adaptive => Box::new(Dpfs::adaptive(program, start, &schedule)?),
        Method::Plain => Box::new(Dpfs::plain(program, start, &schedule)?),
        Method::Inertial => Box::new(Dpfs::inertial(program, start, &schedule, INERTIA)?),
        Method::LineSearch => {
            let search = LineSearchSettings {
                nu: settings.value(P::FirstTrial),
                eta: settings.value(P::Backtracking),
                decrease: settings.value(P::Decrease),
                memory: settings.value(P::Memory) as u32,
                trials: settings.value(P::Trials) as u32,
            };
            Box::new(LineSearch::new(program, start, &schedule, &search)?)
        }
        Method::Fbdc => {
            let steps = FbdcSettings {
                primal_step: settings.value(P::PrimalStep).min(1.9 / program.lipschitz()),
                dual_step: settings.value(P::DualStep),
                inner_tolerance: settings.value(P::InnerTolerance),
                inner_limit: INNER_LIMIT,
            };
            Box::new(Fbdc::new(program, start, &steps)?)
        }
    })
}
