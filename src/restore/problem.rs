//! What a model gives the solver.

use std::ops::Range;
use std::sync::Arc;

use super::{Declaration, Guess, Task};
use crate::audio::Clip;
use crate::solver::{Program, Start};
use crate::survey::noise::Estimate;

/// Formulates the denoising of a clip as a DC program. It is always given the same clip. Its
/// [`Declaration`] leaves out the settings of the method, which [`Solving`](super::Solving) adds.
pub(crate) trait Formulation: Declaration + Send {
    /// After so many steps, a change of the settings can be heard.
    const GLIMPSE_STEPS: u32;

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
    /// Whether the strong prior for speech is used, or would be if there were one.
    pub suits_strong_prior: bool,
    /// Whether the objective is known to be strongly convex on `S`, which gives a linear rate.
    pub strongly_convex: bool,
}
