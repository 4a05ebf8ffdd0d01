//! What `scripts/guide/train.py` learns from.

use super::expectation::Expectation;
use super::frames::Frames;
use super::pilot::{self, Pilot};
use super::recording::{Reading, Recording};
use crate::audio::Clip;
use crate::restore::{Task, voice};
use crate::settings::Settings;
use crate::survey::Survey;

/// For each frame of a mono clip, the guide's cues by band and then its evidence by bin. `None` if the
/// clip is silent.
pub fn lesson(clip: &Clip) -> Option<Vec<f32>> {
    let survey = Survey::of(std::slice::from_ref(clip));
    let task =
        Task { settings: &Settings::default(), survey: &survey, inner: 0..clip.frames(), first: 0 };
    let Recording { u, noise } = Recording::new(clip, &Reading::of(&task), &task);
    let pilot = Pilot::new(&u, &noise, 1.0, pilot::THRESHOLD as f32);
    let lesson = voice::Lesson::new(clip, &noise.estimate)?;
    let mut frames = Frames::new(&noise, 1.0, voice::window_for(clip.rate()));
    let mut expected = Expectation::new(&frames, 0.0);
    let rows = (0..frames.stft.frames()).flat_map(|frame| {
        expected.advance(&mut frames, frame, &u, &pilot.signal);
        lesson.row(frame, &expected.sound, &expected.found)
    });
    Some(rows.collect())
}
