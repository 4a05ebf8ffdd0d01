//! A fully connected layer.

use multiversion::multiversion;

use crate::vector::{clip, greater};

/// The outputs that are summed together, in SIMD registers.
const TILE: usize = 24;

/// Lambert's continued fraction, which is within 10⁻⁴ and vectorises.
fn tanh(x: f32) -> f32 {
    let x = clip(x, 4.97);
    let s = x * x;
    x * (135_135.0 + s * (17_325.0 + s * (378.0 + s)))
        / (135_135.0 + s * (62_370.0 + s * (3_150.0 + s * 28.0)))
}

#[derive(Clone, Copy)]
pub(crate) enum Activation {
    Linear,
    Tanh,
    Sigmoid,
    Rectifier,
}

/// `activation(Wx + b)`.
pub(crate) struct Dense {
    /// For each tile of outputs, its biases and then its weights for each input.
    tiles: Vec<[f32; TILE]>,
    activation: Activation,
}

impl Dense {
    /// From some `columns` of a table with a row for each input, and last a row of biases.
    pub fn new(
        table: &[f32],
        width: usize,
        columns: std::ops::Range<usize>,
        activation: Activation,
    ) -> Self {
        let rows = table.len() / width;
        let mut tiles = Vec::new();
        for first in columns.clone().step_by(TILE) {
            for row in (0..rows).map(|row| (row + rows - 1) % rows) {
                let mut tile = [0.0; TILE];
                let weights = &table[row * width..][first..columns.end.min(first + TILE)];
                tile[..weights.len()].copy_from_slice(weights);
                tiles.push(tile);
            }
        }
        Self { tiles, activation }
    }

    pub fn apply(&self, input: &[f32], out: &mut [f32]) {
        for (rows, out) in self.tiles.chunks(input.len() + 1).zip(out.chunks_mut(TILE)) {
            out.copy_from_slice(&weigh(rows, input)[..out.len()]);
        }
        match self.activation {
            Activation::Linear => {}
            Activation::Tanh => out.iter_mut().for_each(|v| *v = tanh(*v)),
            Activation::Sigmoid => out.iter_mut().for_each(|v| *v = 0.5 + 0.5 * tanh(0.5 * *v)),
            Activation::Rectifier => out.iter_mut().for_each(|v| *v = greater(*v, 0.0)),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn weigh(rows: &[[f32; TILE]], input: &[f32]) -> [f32; TILE] {
    // Two rows at a time, so that each sum waits for the one before half as often.
    let ((pairs, odd_row), (inputs, odd_input)) = (rows[1..].as_chunks(), input.as_chunks());
    let mut sums = rows[0];
    for ([first, second], [x, y]) in pairs.iter().zip(inputs) {
        for i in 0..TILE {
            sums[i] += first[i] * x + second[i] * y;
        }
    }
    for (row, x) in odd_row.iter().zip(odd_input) {
        for i in 0..TILE {
            sums[i] += row[i] * x;
        }
    }
    sums
}
