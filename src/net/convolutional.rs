//! A residual network of dilated convolutions along a sequence, such as frequency bands or frames.
//! `scripts/training/network.py` is its twin, and writes its weights.
//!
//! ```text
//! h = entry(x)
//! for each block:  a = max(h, 0)
//!                  hᵢ += back(max(near([aᵢ₋d, aᵢ, aᵢ₊d]) + whole(mean of a), 0))
//! y = exit(h)
//! ```

use super::{Activation, Dense};
use crate::vector::{self, greater};

pub(crate) struct ConvNet {
    inputs: usize,
    width: usize,
    outputs: usize,
    entry: Dense,
    blocks: Vec<Block>,
    exit: Dense,
}

struct Block {
    /// `d`: how far its two outer taps are from the middle one.
    dilation: usize,
    near: Dense,
    /// Absent from a net whose answer at one place must not depend on all the others.
    whole: Option<Dense>,
    back: Dense,
}

impl ConvNet {
    /// `None` unless `bytes` hold weights of this `version`, for so many `inputs` and `outputs`.
    ///
    /// They begin with a byte each for the version, the inputs, the width, the outputs, whether blocks
    /// see the whole sequence, and the number of blocks. Then come the blocks' dilations, and the layers.
    pub fn read(mut bytes: &[u8], version: u8, inputs: usize, outputs: usize) -> Option<Self> {
        let bytes = &mut bytes;
        let header: [u8; 6] = bytes.split_off(..6)?.try_into().ok()?;
        let [its_version, its_inputs, width, its_outputs, sees_whole, blocks] =
            header.map(usize::from);
        if [its_version, its_inputs, its_outputs] != [version.into(), inputs, outputs] {
            return None;
        }
        let dilations = bytes.split_off(..blocks)?;
        let entry = read_layer(bytes, inputs, width)?;
        let block = |&dilation: &u8| {
            Some(Block {
                dilation: dilation.into(),
                near: read_layer(bytes, 3 * width, width)?,
                whole: if sees_whole == 1 { Some(read_layer(bytes, width, width)?) } else { None },
                back: read_layer(bytes, width, width)?,
            })
        };
        let blocks = dilations.iter().map(block).collect::<Option<_>>()?;
        let exit = read_layer(bytes, width, outputs)?;
        bytes.is_empty().then_some(Self { inputs, width, outputs, entry, blocks, exit })
    }

    /// A row of outputs for each row of `features`.
    pub fn apply(&self, features: &[f32]) -> Vec<f32> {
        let (len, width) = (features.len() / self.inputs, self.width);
        let mut hidden = vec![0.0; len * width];
        for (row, hidden) in features.chunks(self.inputs).zip(hidden.chunks_mut(width)) {
            self.entry.apply(row, hidden);
        }
        self.blocks.iter().for_each(|block| block.add_to(&mut hidden, width));
        let mut answers = vec![0.0; len * self.outputs];
        for (hidden, row) in hidden.chunks(width).zip(answers.chunks_mut(self.outputs)) {
            self.exit.apply(hidden, row);
        }
        answers
    }
}

impl Block {
    fn add_to(&self, hidden: &mut [f32], width: usize) {
        let margin = self.dilation * width;
        let mut active = vec![0.0; hidden.len() + 2 * margin];
        vector::blend(&mut active[margin..][..hidden.len()], hidden, |_, h| greater(h, 0.0));

        let [mut shared, mut middle, mut change] = [(); 3].map(|()| vec![0.0; width]);
        if let Some(whole) = &self.whole {
            let share = width as f32 / hidden.len() as f32;
            for row in active.chunks(width) {
                vector::blend(&mut middle, row, |mean, a| mean + share * a);
            }
            whole.apply(&middle, &mut shared);
        }
        let mut taps = vec![0.0; 3 * width];
        for (place, row) in hidden.chunks_mut(width).enumerate() {
            for (tap, values) in taps.chunks_mut(width).enumerate() {
                values.copy_from_slice(&active[place * width + tap * margin..][..width]);
            }
            self.near.apply(&taps, &mut middle);
            vector::blend(&mut middle, &shared, |own, shared| greater(own + shared, 0.0));
            self.back.apply(&middle, &mut change);
            vector::blend(row, &change, |h, change| h + change);
        }
    }
}

/// A layer is stored as a scale for each output and then a bias, both little-endian `f32`, and a row of
/// signed bytes for each input.
fn read_layer(bytes: &mut &[u8], inputs: usize, outputs: usize) -> Option<Dense> {
    let floats = bytes.split_off(..8 * outputs)?.as_chunks().0;
    let floats: Vec<f32> = floats.iter().map(|&four| f32::from_le_bytes(four)).collect();
    let (scales, biases) = floats.split_at(outputs);
    let steps = bytes.split_off(..inputs * outputs)?.iter().zip(scales.iter().cycle());
    let weights = steps.map(|(&step, scale)| f32::from(step as i8) * scale);
    let table: Vec<f32> = weights.chain(biases.iter().copied()).collect();
    Some(Dense::new(&table, outputs, 0..outputs, Activation::Linear))
}

#[cfg(test)]
impl ConvNet {
    /// The largest difference from the trainer's answers. `check` has its inputs and then those
    /// answers, as little-endian `f32`.
    pub fn error_on(&self, check: &[u8]) -> f32 {
        let all: Vec<f32> = check.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)).collect();
        let rows = all.len() / (self.inputs + self.outputs);
        assert!(rows > 0);
        let (features, expected) = all.split_at(rows * self.inputs);
        self.apply(features).iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    }
}
