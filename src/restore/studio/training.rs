//! What `scripts/training/guide.py` learns from.

use super::expectation::Expectation;
use super::noise_stft::NoiseStft;
use super::pilot::{self, Pilot};
use super::recording::{NoiseConfig, Recording};
use crate::audio::Clip;
use crate::restore::{Task, voice};
use crate::settings::Settings;
use crate::survey::Survey;

/// For each frame of a mono clip, the guide's features by band and then its evidence by bin. `None` if the
/// clip is silent.
pub fn guide_inputs(clip: &Clip) -> Option<Vec<f32>> {
    let survey = Survey::of(std::slice::from_ref(clip));
    let task = Task {
        settings: &Settings::default(),
        survey: &survey,
        inner: 0..clip.frames(),
        first: 0,
        tail: None,
    };
    let Recording { u, noise } = Recording::new(clip, &NoiseConfig::of(&task), &task);
    let pilot = Pilot::new(&u, &noise, 1.0, pilot::THRESHOLD as f32);
    let inputs = voice::GuideInputs::new(clip, &noise.estimate)?;
    let mut frames = NoiseStft::new(&noise, 1.0, voice::window_for(clip.rate()));
    let mut expected = Expectation::new(&frames, 0.0);
    let rows = (0..frames.stft.frames()).flat_map(|frame| {
        expected.advance(&mut frames, frame, &u, &pilot.signal);
        inputs.row(frame, &expected.sound, &expected.found)
    });
    Some(rows.collect())
}
