//! The Studio model, for noise of any colour. `docs/studio.md` derives it.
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

mod frames;
mod penalty;
mod pilot;

use std::sync::Arc;

use super::kept::Kept;
use super::problem::{Assumptions, Model, Problem};
use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::audio::spectrum::Spectrum;
use crate::prox::{Ball, SquaredDistance};
use crate::settings::table::STUDIO_SMOOTHING;
use crate::settings::{NoiseProfile, Parameter as P, Settings};
use crate::solver::{Program, Start, vector};
use crate::stft::window;
use crate::survey::noise::Estimate;
use frames::{Frames, ScaledNoise};
use penalty::{Penalty, Shape};
use pilot::Pilot;

/// The model's unit is the RMS of the noise, but no less than this share of the peak, so that powers
/// stay within an `f32`.
const SMALLEST_UNIT: f64 = 1e-5;

/// The pilot's threshold. The deeper the reduction, the less noise is left to cover a stray peak, so the
/// fewer may pass.
fn threshold(settings: &Settings) -> f64 {
    let following = 1.9 + 0.055 * (settings.value(P::Reduction) - 20.0).clamp(0.0, 20.0);
    settings.get(P::Threshold).unwrap_or(following)
}

/// Where the noise is taken from.
#[derive(Clone, PartialEq)]
enum NoiseSource {
    Declared(f64),
    Profile(NoiseProfile),
    Blind,
}

impl NoiseSource {
    fn of(settings: &Settings) -> Self {
        let learnt = || settings.profile.clone().map(Self::Profile);
        settings.get(P::NoiseLevel).map(Self::Declared).or_else(learnt).unwrap_or(Self::Blind)
    }

    fn estimate(&self, clip: &Clip) -> Estimate {
        match self {
            Self::Declared(rms) => Estimate::steady(Spectrum::white(*rms, clip.rate())),
            Self::Profile(profile) => Estimate::steady(profile.spectrum().clone()),
            Self::Blind => Estimate::blind(clip),
        }
    }
}

#[derive(Default)]
pub(crate) struct Studio {
    noise: Kept<NoiseSource, Arc<Estimate>>,
    /// By the noise, the sensitivity and the threshold.
    pilot: Kept<(NoiseSource, f32, f32), Pilot>,
}

impl Model for Studio {
    const NAME: &str = "studio";

    fn is_outdated(old: &Settings, new: &Settings) -> bool {
        NoiseSource::of(old) != NoiseSource::of(new) || threshold(old) != threshold(new)
    }

    fn problem(&mut self, clip: &Clip, settings: &Settings) -> Problem {
        let source = NoiseSource::of(settings);
        let noise = self.noise.get(source.clone(), || Arc::new(source.estimate(clip)));
        let noise_level = noise.spectrum.rms(clip.rate());
        let unit = noise_level.max(f64::from(clip.peak()) * SMALLEST_UNIT);
        let gain = if unit > 0.0 { unit.recip() } else { 1.0 };
        let u = clip.scaled(gain);
        let scaled = ScaledNoise {
            estimate: noise,
            gain,
            sensitivity: from_decibels(settings.value(P::Sensitivity)).powi(2) as f32,
            rate: clip.rate(),
            channels: clip.channels(),
            len: clip.frames(),
        };

        let threshold = threshold(settings) as f32;
        let inputs = (source, scaled.sensitivity, threshold);
        let pilot = self.pilot.get(inputs, || Pilot::new(&u, scaled, threshold));
        let chosen = settings.get(P::Window).map(|ms| window::len_for(ms / 1000.0, clip.rate()));
        let mut frames = Frames::new(scaled, chosen.unwrap_or(pilot.best_window));
        let [knee, taper] = [P::Knee, P::Taper].map(|p| settings.value(p) as f32);
        let Penalty { g, f, y, z, centre } =
            Penalty::new(&mut frames, &u, &pilot.signal, Shape { knee, taper });
        let centre: Arc<[f32]> = centre.into();
        let ball = Ball::new(centre.clone(), 2.0 * vector::norm_squared(&u).sqrt());
        // φ has a curvature of 1, and f of at most taper / γ.
        let strongly_convex = taper < STUDIO_SMOOTHING;
        Problem {
            program: Program::new(g, frames.stft, f, SquaredDistance::new(1.0, centre), ball),
            start: Start::at(pilot.signal.clone()).with_duals(y, z),
            u,
            gain,
            assumptions: Assumptions { noise_level, noise: Some(noise.clone()), strongly_convex },
        }
    }
}
