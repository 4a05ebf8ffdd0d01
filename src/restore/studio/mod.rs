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

mod channels;
mod frames;
mod image;
pub(super) mod lesson;
mod penalty;
mod pilot;
mod recording;

use std::sync::Arc;

use super::Task;
use super::kept::Kept;
use super::problem::{Assumptions, Model, Problem};
use super::voice::{self, Adviser, Voice};
use crate::audio::Clip;
use crate::audio::measure::from_decibels;
use crate::prox::{Ball, SquaredDistance};
use crate::settings::table::STUDIO_SMOOTHING;
use crate::settings::{Content, Parameter as P, Settings};
use crate::solver::{Program, Start, vector};
use crate::stft::window;
use frames::Frames;
use penalty::{Penalty, Shape};
use pilot::Pilot;
use recording::{Reading, Recording};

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

#[derive(Default)]
pub(crate) struct Studio {
    recording: Kept<Reading, Recording>,
    voice: Kept<(Reading, Content), Voice>,
    /// By the noise, the sensitivity and the threshold.
    pilot: Kept<(Reading, f32, f32), Pilot>,
}

impl Model for Studio {
    const NAME: &str = "studio";

    fn is_outdated(old: &Task, new: &Task) -> bool {
        Reading::of(old) != Reading::of(new)
            || threshold(old.settings) != threshold(new.settings)
            || voice::content(old) != voice::content(new)
    }

    fn problem(&mut self, clip: &Arc<Clip>, task: &Task) -> Problem {
        let (settings, reading) = (task.settings, Reading::of(task));
        let Recording { u, noise } =
            self.recording.get(reading.clone(), || Recording::new(clip, &reading, task));
        let content = voice::content(task);
        let voice = self.voice.get((reading.clone(), content), || {
            Voice::new(clip, &noise.groups, &noise.estimate, content)
        });
        let sensitivity = from_decibels(settings.value(P::Sensitivity)).powi(2) as f32;
        let threshold = threshold(settings) as f32;
        let pilot = self.pilot.get((reading, sensitivity, threshold), || {
            Pilot::new(u, noise, sensitivity, threshold)
        });

        let chosen = settings.get(P::Window).map(|ms| window::len_for(ms / 1000.0, clip.rate()));
        let mut frames =
            Frames::new(noise, sensitivity, chosen.or(voice.window()).unwrap_or(pilot.best_window));
        let adviser = Adviser::new(voice, frames.stft.bins(), sensitivity);
        let [knee, taper] = [P::Knee, P::Taper].map(|p| settings.value(p) as f32);
        let doubt = DOUBT * (threshold - pilot::THRESHOLD as f32).max(0.0);
        let Penalty { g, f, y, z, centre } =
            Penalty::new(&mut frames, u, &pilot.signal, Shape { knee, taper, doubt }, adviser);
        let centre: Arc<[f32]> = centre.into();
        let ball = Ball::new(centre.clone(), 2.0 * vector::norm_squared(u).sqrt());
        Problem {
            program: Program::new(g, frames.stft, f, SquaredDistance::new(1.0, centre), ball),
            start: Start::at(pilot.signal.clone()).with_duals(y, z),
            u: u.clone(),
            gain: noise.gain,
            assumptions: Assumptions {
                noise_level: noise.estimate.rms(),
                noise: Some(noise.estimate.clone()),
                voice_share: voice.share(),
                // φ has a curvature of 1, and f of at most taper / γ.
                strongly_convex: taper < STUDIO_SMOOTHING,
            },
        }
    }
}
