//! The gain of the whole result, from moment to moment. Every peak is known beforehand, so the limiter
//! looks ahead without delaying the sound.

use super::gate::{BLOCKS_A_STEP, integrated};
use super::levels::Levels;
use crate::audio::Clip;
use crate::vector::{greater, lesser};

/// The most by which the limiter's gain falls from one block to the next, which is 2 dB.
const ATTACK: f32 = 1.259;
/// The most by which it rises, which is 0.5 dB. That is slow beside the pitch of a voice, and over before
/// the next syllable.
const RELEASE: f32 = 1.059;
/// The limiter is said to act where it lowers the gain by more than 0.1 dB.
const NOTICEABLE: f32 = 0.9886;

/// A gain at each edge of the blocks, with straight lines between. The last holds to the end.
#[derive(Clone)]
pub(super) struct Curve {
    block: usize,
    gains: Vec<f32>,
}

/// How much the limiter does.
#[derive(Clone, Copy)]
pub(super) struct Limiting {
    /// Its least gain.
    pub deepest: f32,
    /// The share of the time in which it acts.
    pub share: f64,
}

impl Curve {
    pub fn constant(gain: f32) -> Self {
        Self { block: 1, gains: vec![gain] }
    }

    /// From `gains` that lie `block` frames apart.
    pub fn new(block: usize, gains: Vec<f32>) -> Self {
        Self { block, gains }
    }

    fn edge(&self, index: usize) -> f32 {
        self.gains[index.min(self.gains.len() - 1)]
    }

    /// This curve times `gain`, and lower wherever a peak of `levels` would pass `ceiling`. It must be
    /// constant or have the blocks of `levels`.
    pub fn limited(&self, levels: &Levels, gain: f32, ceiling: f32) -> (Self, Option<Limiting>) {
        let peak = |block: usize| levels.peaks.get(block).copied().unwrap_or(0.0);
        let room = |edge: usize| {
            let highest = greater(peak(edge.saturating_sub(1)), peak(edge));
            (ceiling / highest / (gain * self.edge(edge))).clamp(f32::MIN_POSITIVE, 1.0)
        };
        let mut gains: Vec<f32> = (0..=levels.peaks.len()).map(room).collect();
        for edge in (1..gains.len()).rev() {
            gains[edge - 1] = lesser(gains[edge - 1], ATTACK * gains[edge]);
        }
        let (mut last, mut deepest, mut acting) = (1.0, 1.0, 0);
        for (edge, value) in gains.iter_mut().enumerate() {
            last = lesser(*value, RELEASE * last);
            deepest = lesser(deepest, last);
            acting += usize::from(last < NOTICEABLE);
            *value = last * gain * self.edge(edge);
        }
        let share = acting as f64 / gains.len() as f64;
        (Self::new(levels.block, gains), (acting > 0).then_some(Limiting { deepest, share }))
    }

    /// The loudness that the sound of `levels` has under this curve.
    pub fn loudness(&self, levels: &Levels) -> Option<f64> {
        let under = |(block, &power): (usize, &f32)| {
            let gain = f64::from(self.edge(block) + self.edge(block + 1)) / 2.0;
            f64::from(power) * gain * gain
        };
        integrated(&mut levels.powers.iter().enumerate().map(under), BLOCKS_A_STEP)
    }

    /// The most that its peak can be.
    pub fn peak(&self, levels: &Levels) -> f32 {
        let under = |(block, peak)| greater(self.edge(block), self.edge(block + 1)) * peak;
        levels.peaks.iter().enumerate().map(under).fold(0.0, greater)
    }

    /// Applies it, times `trim`, to a piece that begins at frame `first`.
    pub fn apply(&self, piece: Clip, first: u64, trim: f32) -> Clip {
        if self.gains == [1.0] && trim == 1.0 {
            return piece;
        }
        let block = if self.gains.len() == 1 { u64::from(u32::MAX) } else { self.block as u64 };
        let mut gains = Vec::with_capacity(piece.frames());
        while gains.len() < piece.frames() {
            let frame = first + gains.len() as u64;
            let (index, within) = ((frame / block) as usize, frame % block);
            let count = (block - within).min((piece.frames() - gains.len()) as u64);
            let (from, to) = (trim * self.edge(index), trim * self.edge(index + 1));
            let slope = (to - from) / block as f32;
            gains.extend((within..within + count).map(|n| from + slope * n as f32));
        }
        let empty = piece.with_samples(Vec::new());
        let mut samples = piece.into_samples();
        for channel in samples.chunks_mut(gains.len().max(1)) {
            channel.iter_mut().zip(&gains).for_each(|(sample, gain)| *sample *= gain);
        }
        empty.with_samples(samples)
    }
}
