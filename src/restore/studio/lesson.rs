//! What `scripts/guide/train.py` learns from.

use super::frames::Frames;
use super::penalty::{blend_neighbours, expect_sound};
use super::pilot::{self, Pilot};
use super::recording::{Reading, Recording};
use crate::audio::Clip;
use crate::restore::{Task, voice};
use crate::settings::Settings;
use crate::solver::Operator;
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
    let mut block = vec![0.0; frames.stft.block_len()];
    let [mut expected, mut previous, mut near, mut sound, mut found] =
        [(); 5].map(|()| vec![0.0; frames.stft.bins()]);
    let rows = (0..frames.stft.frames()).flat_map(|frame| {
        std::mem::swap(&mut expected, &mut previous);
        frames.measure(frame, &pilot.signal, &mut block, &mut expected);
        frames.measure(frame, &u, &mut block, &mut found);
        blend_neighbours(&expected, &previous, &mut near);
        expect_sound(&near, 0.0, &mut sound);
        lesson.row(frame, &sound, &found)
    });
    Some(rows.collect())
}
