//! The Studio model, for noise of any colour. `docs/study/studio.md` derives it.
//!
//! A [pilot] `p` says how much sound each coefficient of a Parseval STFT `T` holds, and so what its
//! Wiener gain `G` is. Half of that gain, in decibels, goes into the centre `b = T*(√G · Tu)`, and a
//! [penalty] asks for the other half:
//!
//! ```text
//! A = K = T    g, f = sums of Huber functions    φ = ½‖x − b‖²    S = {‖x − b‖ ≤ 2‖u‖}
//! ```
//!
//! With all of the gain in the penalty, the limit is no better and takes several times the steps.

mod adviser;
mod channels;
mod expectation;
mod guess;
mod image;
mod noise_stft;
mod penalty;
mod pilot;
mod recording;
mod scaled_noise;
pub(super) mod training;

use std::ops::Range;
use std::sync::Arc;

use super::cache::Cache;
use super::echo;
use super::voice::{PriorChoice, Voice};
use super::{Assumptions, Declaration, Formulation, Problem, Task};
use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::prox::{Ball, SquaredDistance};
use crate::settings::table::STUDIO_SMOOTHING;
use crate::settings::{Parameter as P, Settings, StartPoint};
use crate::solver::{Program, Start};
use crate::stft::window;
use crate::vector;
use adviser::Adviser;
pub(crate) use guess::Guess;
use noise_stft::NoiseStft;
use penalty::{Penalty, Shape};
use pilot::Pilot;
use recording::{NoiseConfig, Recording};
use scaled_noise::ScaledNoise;

/// Over these reductions in dB, the pilot's threshold rises by this much. The deeper the reduction, the
/// less noise is left to cover a stray peak, so the fewer may pass.
const DEEP: [f64; 2] = [20.0, 40.0];
const THRESHOLD_RISE: f64 = 1.1;
/// The doubt in the pilot grows by this share of that rise, which stops the few peaks that still pass.
const DOUBT: f32 = 0.8;

fn threshold(settings: &Settings) -> f64 {
    let depth = ((settings.value(P::Reduction) - DEEP[0]) / (DEEP[1] - DEEP[0])).clamp(0.0, 1.0);
    settings.get(P::Threshold).unwrap_or(pilot::THRESHOLD + THRESHOLD_RISE * depth)
}

/// The factor on the noise's power, and the pilot's threshold.
type Shrinkage = [f32; 2];
const DEFAULT_SHRINKAGE: Shrinkage = [1.0, pilot::THRESHOLD as f32];

fn shrinkage(settings: &Settings) -> Shrinkage {
    [from_decibels(settings.value(P::Sensitivity)).powi(2), threshold(settings)].map(|v| v as f32)
}

#[derive(Default)]
pub(crate) struct Studio {
    analysis: Analysis,
    pilot: Cache<(NoiseConfig, Shrinkage), Pilot>,
    guess: Cache<(NoiseConfig, Option<PriorChoice>), Arc<Guess>>,
}

/// What Studio knows of its clip whatever its sliders say.
#[derive(Default)]
struct Analysis {
    recording: Cache<NoiseConfig, Recording>,
    voice: Cache<(NoiseConfig, Option<PriorChoice>), Voice>,
}

impl Analysis {
    fn of(&mut self, clip: &Clip, task: &Task) -> (&Recording, &Voice) {
        let (config, prior) = (NoiseConfig::of(task), PriorChoice::of(task));
        let recording = self.recording.get(config.clone(), || Recording::new(clip, &config, task));
        let ScaledNoise { groups, estimate, .. } = &recording.noise;
        let voice = self
            .voice
            .get((config, prior.clone()), || Voice::new(clip, groups, estimate, task, prior));
        (recording, voice)
    }
}

/// All that Studio's program takes from the settings.
#[derive(PartialEq)]
pub(crate) struct StudioConfig {
    noise: NoiseConfig,
    prior: Option<PriorChoice>,
    shrinkage: Shrinkage,
    penalty: [Option<f64>; 3],
    start: StartPoint,
}

impl Declaration for Studio {
    const NAME: &str = "studio";
    /// Long enough to estimate a noise that changes just before a join.
    const CONTEXT_SECONDS: f64 = 2.0;
    type Config = StudioConfig;

    fn config(task: &Task) -> StudioConfig {
        StudioConfig {
            noise: NoiseConfig::of(task),
            prior: PriorChoice::of(task),
            shrinkage: shrinkage(task.settings),
            penalty: [P::Window, P::Knee, P::Taper].map(|p| task.settings.get(p)),
            start: task.settings.start,
        }
    }
}

impl Formulation for Studio {
    const GLIMPSE_STEPS: u32 = 1;

    fn problem(&mut self, clip: &Arc<Clip>, task: &Task) -> Problem {
        let ((recording, voice), shrinkage) =
            (self.analysis.of(clip, task), shrinkage(task.settings));
        let pilot =
            self.pilot.get((NoiseConfig::of(task), shrinkage), || pilot_for(recording, shrinkage));
        problem(recording, voice, pilot, task)
    }

    fn part_of_problem(&mut self, clip: &Arc<Clip>, task: &Task, part: Range<usize>) -> Problem {
        let (whole, voice) = self.analysis.of(clip, task);
        let recording = whole.part(part);
        let mut pilot = pilot_for(&recording, shrinkage(task.settings));
        // A moment is too short to choose a window by.
        pilot.best_window =
            self.pilot.latest().map_or(pilot.best_window, |(_, old)| old.best_window);
        problem(&recording, voice, &pilot, task)
    }

    fn guess(&mut self, clip: &Arc<Clip>, task: &Task) -> Arc<Guess> {
        let work = || {
            let (recording, voice) = self.analysis.of(clip, task);
            let made;
            let pilot = match self.pilot.latest() {
                Some((inputs, pilot)) if *inputs == (NoiseConfig::of(task), DEFAULT_SHRINKAGE) => {
                    pilot
                }
                _ => {
                    made = pilot_for(recording, DEFAULT_SHRINKAGE);
                    &made
                }
            };
            let size = window_for(recording, voice, pilot, task);
            let (frames, adviser) =
                frames_and_adviser(&recording.noise, voice, task, DEFAULT_SHRINKAGE[0], size);
            Guess::new(clip, recording, &pilot.signal, frames, adviser).into()
        };
        self.guess.get((NoiseConfig::of(task), PriorChoice::of(task)), work).clone()
    }
}

fn pilot_for(Recording { u, noise }: &Recording, [sensitivity, threshold]: Shrinkage) -> Pilot {
    Pilot::new(u, noise, sensitivity, threshold)
}

fn frames_and_adviser<'a>(
    noise: &'a ScaledNoise,
    voice: &'a Voice,
    task: &Task<'a>,
    sensitivity: f32,
    size: usize,
) -> (NoiseStft<'a>, Adviser<'a>) {
    let frames = NoiseStft::new(noise, sensitivity, size);
    let adviser = Adviser::new(voice, task, noise, frames.stft.bins(), sensitivity);
    (frames, adviser)
}

/// The window's length, unless the user has chosen one.
fn window_for(recording: &Recording, voice: &Voice, pilot: &Pilot, task: &Task) -> usize {
    let for_echo = task.tail.map(|_| echo::window_for(recording.noise.estimate.rate));
    voice.window().or(for_echo).unwrap_or(pilot.best_window)
}

fn problem(recording: &Recording, voice: &Voice, pilot: &Pilot, task: &Task) -> Problem {
    let settings = task.settings;
    let (Recording { u, noise }, [sensitivity, threshold]) = (recording, shrinkage(settings));
    let chosen =
        settings.get(P::Window).map(|ms| window::len_for(ms / 1000.0, noise.estimate.rate));
    let size = chosen.unwrap_or(window_for(recording, voice, pilot, task));
    let (mut frames, adviser) = frames_and_adviser(noise, voice, task, sensitivity, size);
    let [knee, taper] = [P::Knee, P::Taper].map(|p| settings.value(p) as f32);
    let doubt = DOUBT * (threshold - pilot::THRESHOLD as f32).max(0.0);
    let Penalty { g, f, y, z, centre } =
        Penalty::new(&mut frames, u, &pilot.signal, Shape { knee, taper, doubt }, adviser);
    let centre: Arc<[f32]> = centre.into();
    let ball = Ball::new(centre.clone(), 2.0 * vector::norm_squared(u).sqrt());
    Problem {
        program: Program::new(g, frames.stft, f, SquaredDistance::new(1.0, centre), ball),
        start: match settings.start {
            StartPoint::Pilot => Start::at(pilot.signal.clone()).with_duals(y, z),
            StartPoint::Recording => Start::at(u.to_vec()),
        },
        u: u.clone(),
        gain: noise.gain,
        assumptions: Assumptions {
            noise_level: noise.estimate.rms(),
            noise: Some(noise.estimate.clone()),
            voice_share: voice.share(),
            suits_strong_prior: voice.suits_strong_prior(),
            // φ has a curvature of 1, and f of at most taper / γ.
            strongly_convex: taper < STUDIO_SMOOTHING,
        },
    }
}
