//! What Studio is told of its clip besides the steady noise: by a prior for speech, and of an echo.

use crate::restore::Task;
use crate::restore::voice::{Reviser, Voice};

/// For each group of channels, its revisers in order.
pub(super) struct Adviser<'a>(Vec<Vec<Reviser<'a>>>);

impl<'a> Adviser<'a> {
    /// For a transform with so many `bins`, which begins at sample `first` of the clip.
    pub fn new(
        voice: &'a Voice,
        task: &Task<'a>,
        first: usize,
        bins: usize,
        sensitivity: f32,
    ) -> Self {
        let of_echo = || -> Option<Reviser<'a>> {
            let mut revise = task.tail?.reviser(task.first + first as u64, bins, sensitivity);
            Some(Box::new(move |frame, _, sound| revise(frame, sound)))
        };
        let of_voice = voice.revisers(first, bins, sensitivity);
        Self(of_voice.map(|own| own.into_iter().chain(of_echo()).collect()).collect())
    }

    pub fn is_used(&self) -> bool {
        self.0.iter().any(|revisers| !revisers.is_empty())
    }

    /// Revises the `sound` that Studio expects in a frame, in which it `found` some power. Both are over
    /// the noise, by group and bin. The frames must come in order.
    pub fn revise(&mut self, frame: usize, found: &[f32], sound: &mut [f32]) {
        let bins = sound.len() / self.0.len();
        let groups = found.chunks(bins).zip(sound.chunks_mut(bins));
        for (revisers, (found, sound)) in self.0.iter_mut().zip(groups) {
            revisers.iter_mut().for_each(|revise| revise(frame, found, sound));
        }
    }
}
