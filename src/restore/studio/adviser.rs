//! What Studio is told of its clip besides the steady noise: by the priors for speech, and of an echo.

use super::expectation::Expectation;
use super::scaled_noise::ScaledNoise;
use crate::restore::Task;
use crate::restore::voice::{Cells, Reviser, Voice};

pub(super) struct Adviser<'a> {
    /// For each group of channels, in order.
    revisers: Vec<Vec<Reviser<'a>>>,
    groups: &'a [Vec<usize>],
}

impl<'a> Adviser<'a> {
    /// For a transform of the inner frames that has so many `bins`.
    pub fn new(
        voice: &'a Voice,
        task: &Task<'a>,
        noise: &'a ScaledNoise,
        bins: usize,
        sensitivity: f32,
    ) -> Self {
        let first = noise.estimate.inner.start;
        let of_echo = || -> Option<Reviser<'a>> {
            let mut revise = task.tail?.reviser(task.first + first as u64, bins, sensitivity);
            Some(Box::new(move |frame, cells| revise(frame, cells.pilot, cells.sound)))
        };
        // The strong prior comes last, as it weighs its own result against all the rest.
        let in_order = |[built_in, strong]: [_; 2]| {
            [built_in, of_echo(), strong].into_iter().flatten().collect()
        };
        Self {
            revisers: voice.revisers(first, bins, sensitivity).map(in_order).collect(),
            groups: &noise.groups,
        }
    }

    pub fn is_used(&self) -> bool {
        self.revisers.iter().any(|revisers| !revisers.is_empty())
    }

    /// Revises what Studio expects of a frame. The frames must come in order.
    pub fn revise(
        &mut self,
        frame: usize,
        Expectation { block, found, near, sound, .. }: &mut Expectation,
    ) {
        let bins = sound.len() / self.groups.len();
        let powers = found.chunks_mut(bins).zip(sound.chunks_mut(bins)).zip(near.chunks(bins));
        for ((revisers, channels), ((found, sound), pilot)) in
            self.revisers.iter_mut().zip(self.groups).zip(powers)
        {
            let mut cells = Cells { block, channels, found, pilot, sound };
            revisers.iter_mut().for_each(|revise| revise(frame, &mut cells));
        }
    }
}
