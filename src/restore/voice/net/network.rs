//! RNNoise's three recurrent layers, which turn the features of each frame into gains.

use super::layer::{Recurrent, read_dense};
use super::{BANDS, Bands, FEATURES};
use crate::net::Dense;

// The sizes of the layers.
const ENTRY: usize = 24;
const VOICE: usize = 24;
const NOISE: usize = 48;
const GAINS: usize = 96;

pub(crate) struct Network {
    entry: Dense,
    voice: Recurrent,
    noise: Recurrent,
    gains: Recurrent,
    gains_out: Dense,
    voice_out: Dense,
}

/// What the network says of one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prediction {
    /// The root of the share of each band's power that is speech.
    pub gains: Bands,
    /// The probability that someone speaks.
    pub voice: f32,
}

impl Network {
    /// Takes the weights off the front of `bytes`, if they have exactly this shape.
    pub fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self {
            entry: read_dense(bytes, FEATURES, ENTRY)?,
            voice: Recurrent::read(bytes, ENTRY, VOICE)?,
            noise: Recurrent::read(bytes, ENTRY + VOICE + FEATURES, NOISE)?,
            gains: Recurrent::read(bytes, VOICE + NOISE + FEATURES, GAINS)?,
            gains_out: read_dense(bytes, GAINS, BANDS)?,
            voice_out: read_dense(bytes, VOICE, 1)?,
        })
    }

    /// A function to call on consecutive frames. It starts with no memory.
    pub fn start(&self) -> impl FnMut(&[f32; FEATURES]) -> Prediction {
        let (mut voice, mut noise, mut gains) = ([0.0; VOICE], [0.0; NOISE], [0.0; GAINS]);
        let mut scratch = Vec::new();
        move |features| {
            let (mut entry, mut prediction) = ([0.0; ENTRY], Prediction::default());
            self.entry.apply(features, &mut entry);
            self.voice.step(&[&entry], &mut voice, &mut scratch);
            self.noise.step(&[&entry, &voice, features], &mut noise, &mut scratch);
            self.gains.step(&[&voice, &noise, features], &mut gains, &mut scratch);
            self.gains_out.apply(&gains, &mut prediction.gains);
            self.voice_out.apply(&voice, std::slice::from_mut(&mut prediction.voice));
            prediction
        }
    }
}
