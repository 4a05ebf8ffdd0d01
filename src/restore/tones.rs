//! The stage that subtracts tones from under the sound.

use super::{Declaration, Edit, Task};
use crate::audio::Clip;
use crate::survey::damage::Marks;
use crate::survey::tones::{Tone, subtract};

pub(crate) struct Tones;

impl Declaration for Tones {
    const NAME: &str = "tones";
    /// A tone's pitch and level are smoothed over many frames, which must reach past a join.
    const CONTEXT_SECONDS: f64 = 2.0;

    /// The tones to remove.
    type Config = Vec<Tone>;

    fn config(task: &Task) -> Vec<Tone> {
        task.survey.tones(true, task.settings)
    }
}

impl Edit for Tones {
    fn apply(clip: &Clip, tones: &Vec<Tone>, _: u64, _: &mut Marks) -> Option<Clip> {
        (!tones.is_empty()).then(|| subtract(clip, tones))
    }
}
