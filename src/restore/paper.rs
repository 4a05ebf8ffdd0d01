//! The paper's audio model. With `T` a tight Gaussian STFT and `u` the noisy signal,
//!
//! ```text
//! A = K = T    g = ‖·‖₁ + λ/2 ‖·‖²    f = r₂‖·‖₂ + λ/2 ‖·‖²    φ = r₁/2 ‖x − u‖²    S = {‖x − u‖ ≤ p‖u‖}
//! ```

use std::ops::Range;
use std::sync::Arc;

use super::{Assumptions, Declaration, Formulation, Guess, Problem, Studio, Task};
use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::prox::{Ball, L1Norm, L2Norm, SquaredDistance};
use crate::settings::{NoiseProfile, Parameter as P, Settings};
use crate::solver::{Program, Start};
use crate::stft::{Sample, Stft, window};
use crate::survey::noise::white_level;
use crate::vector;

const WINDOW: usize = 2048;
const HOP: usize = 512;
const NORM_SQUARED: f64 = 4.0;

/// The model thresholds at `1/r₁` whatever it is given, so the paper's settings suit one noise level
/// only. The signal is scaled until its noise has this RMS.
const NOISE_RMS: f64 = 0.2;

/// Noise this far below the peak is lost in the rounding of an `f32`.
const FAINTEST_NOISE: f64 = 1e-7;

#[derive(Default)]
pub(crate) struct Paper {
    white_level: Option<f64>,
    /// The paper's model has no idea of its own error, so Studio makes its guess.
    guesser: Studio,
}

impl Declaration for Paper {
    const NAME: &str = "paper";
    /// Only the guess has a use for it.
    const CONTEXT_SECONDS: f64 = Studio::CONTEXT_SECONDS;
    type Config = (Option<NoiseProfile>, [Option<f64>; 6]);

    fn config(Task { settings, .. }: &Task) -> Self::Config {
        let read =
            [P::NoiseLevel, P::Sensitivity, P::Fidelity, P::Concavity, P::Convexity, P::Radius];
        (settings.profile.clone(), read.map(|parameter| settings.get(parameter)))
    }
}

impl Formulation for Paper {
    const GLIMPSE_STEPS: u32 = 4;

    fn problem(&mut self, clip: &Arc<Clip>, task: &Task) -> Problem {
        let (clip, settings) = (&Clip::cropped(clip, &task.inner), task.settings);
        let learnt = || Some(settings.profile.as_ref()?.spectrum().rms(clip.rate()));
        let estimated = || *self.white_level.get_or_insert_with(|| white_level(clip));
        let noise_level = settings.get(P::NoiseLevel).or_else(learnt).unwrap_or_else(estimated);
        let assumed = (noise_level * from_decibels(settings.value(P::Sensitivity)))
            .max(f64::from(clip.peak()) * FAINTEST_NOISE);
        let gain = if assumed > 0.0 { NOISE_RMS / assumed } else { 1.0 };
        let u = clip.scaled(gain);

        let [r1, r2, lambda, p] =
            [P::Fidelity, P::Concavity, P::Convexity, P::Radius].map(|p| settings.value(p));
        let least_image = NORM_SQUARED.sqrt() * (1.0 - p) * vector::norm_squared(&u).sqrt();
        let strongly_convex = r1 > NORM_SQUARED * (2.0 * r2 / least_image + lambda);
        Problem {
            program: program(&u, clip.channels(), settings),
            start: Start::at(u.to_vec()),
            u,
            gain,
            assumptions: Assumptions {
                noise_level,
                noise: None,
                voice_share: 0.0,
                suits_strong_prior: false,
                strongly_convex,
            },
        }
    }

    fn part_of_problem(&mut self, clip: &Arc<Clip>, task: &Task, part: Range<usize>) -> Problem {
        let inner = task.inner.start + part.start..task.inner.start + part.end;
        self.problem(clip, &Task { inner, ..*task })
    }

    fn guess(&mut self, clip: &Arc<Clip>, task: &Task) -> Arc<Guess> {
        self.guesser.guess(clip, task)
    }
}

fn program<T: Sample>(u: &Arc<[T]>, channels: usize, settings: &Settings) -> Program<T> {
    let lambda = settings.value(P::Convexity);
    Program::new(
        L1Norm::new(1.0).plus_quadratic(lambda),
        Stft::new(&window::gaussian(WINDOW), HOP, NORM_SQUARED, u.len() / channels, channels),
        L2Norm::new(settings.value(P::Concavity)).plus_quadratic(lambda),
        SquaredDistance::new(settings.value(P::Fidelity), u.clone()),
        Ball::new(u.clone(), settings.value(P::Radius) * vector::norm_squared(u).sqrt()),
    )
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::audio::Noise;
    use crate::restore::method::INERTIA;
    use crate::solver::{Dpfs, DpfsSettings, Method, Stop};

    fn solve<T: Sample>(u: &[f32]) -> Vec<f64> {
        let u: Arc<[T]> = u.iter().map(|&v| T::of(v.into())).collect();
        let program = program(&u, 1, &Settings::for_model(crate::settings::Model::Paper));
        let mut method =
            Dpfs::adaptive(program, Start::at(u.to_vec()), &DpfsSettings::default()).unwrap();
        for _ in 0..363 {
            method.step();
        }
        method.x().iter().zip(u.iter()).map(|(x, u)| x.wide() - u.wide()).collect()
    }

    fn noisy_chord() -> Arc<[f32]> {
        let chord = |n| (n as f32 * 0.05).sin() * 0.3 + (n as f32 * 0.31).sin() * 0.1;
        let clean = Clip::new((0..20_000).map(chord).collect(), 1, 44_100).unwrap();
        Noise::White.added_to(&clean, 0.01, 3).unwrap().scaled(NOISE_RMS / 0.01)
    }

    #[test]
    fn after_an_early_freeze_inertia_needs_a_third_of_the_steps() {
        let (u, settings) = (noisy_chord(), Settings::for_model(crate::settings::Model::Paper));
        let after = |steps: u32, inertia: f64| {
            let program = program(&u, 1, &settings);
            let epsilon = 0.05 * (program.z_len() as f64).sqrt();
            let schedule = DpfsSettings { epsilon, ..DpfsSettings::default() };
            let mut method =
                Dpfs::inertial(program, Start::at(u.to_vec()), &schedule, inertia).unwrap();
            Stop::after(steps).run(&mut method);
            method.x().to_vec()
        };
        let limit = after(800, 0.0);
        for steps in [60, 150, 240] {
            let [plain, inertial] = [after(steps, 0.0), after(steps / 3, INERTIA)]
                .map(|x| vector::distance_squared(&x, &limit).sqrt());
            assert!(inertial < plain, "{inertial} against {plain} after {steps}");
        }
    }

    #[test]
    fn f32_removes_what_f64_removes() {
        let u = noisy_chord();
        let (single, double) = (solve::<f32>(&u), solve::<f64>(&u));
        assert!(vector::norm_squared(&double) > 0.5 * NOISE_RMS.powi(2) * u.len() as f64);
        assert!(vector::distance_squared(&single, &double) < 1e-7 * vector::norm_squared(&double));
    }
}
