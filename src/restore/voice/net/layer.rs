//! The two kinds of layer in RNNoise, read from the format of the crate `nnnoiseless`.

use multiversion::multiversion;

use crate::vector::{clip, greater};

/// The outputs that are summed together, in SIMD registers.
const TILE: usize = 24;
/// What one step of a stored weight is worth.
const STEP: f32 = 1.0 / 256.0;
/// A memory that has faded to this is 0, so that it never becomes denormal.
const FADED: f32 = 1e-12;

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
    /// Takes a layer of the given size off the front of `bytes`.
    pub fn read(bytes: &mut &[u8], inputs: usize, outputs: usize) -> Option<Self> {
        let activation = read_header(bytes, inputs, outputs)?;
        let table = read_table(bytes, (inputs + 1) * outputs)?;
        Some(Self::new(&table, outputs, 0..outputs, activation))
    }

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

/// A gated recurrent unit.
pub(super) struct Recurrent {
    /// How much of the memory is kept, and then how much of it the candidate sees.
    gates: Dense,
    candidate: Dense,
}

impl Recurrent {
    pub fn read(bytes: &mut &[u8], inputs: usize, units: usize) -> Option<Self> {
        let activation = read_header(bytes, inputs, units)?;
        let table = &read_table(bytes, (inputs + units + 1) * 3 * units)?;
        Some(Self {
            gates: Dense::new(table, 3 * units, 0..2 * units, Activation::Sigmoid),
            candidate: Dense::new(table, 3 * units, 2 * units..3 * units, activation),
        })
    }

    /// Updates `memory` from the `parts` of the input.
    #[inline(never)]
    pub fn step(&self, parts: &[&[f32]], memory: &mut [f32], scratch: &mut Vec<f32>) {
        let units = memory.len();
        scratch.resize(3 * units, 0.0);
        parts.iter().for_each(|part| scratch.extend_from_slice(part));
        scratch.extend_from_slice(memory);
        let (gates, rest) = scratch.split_at_mut(2 * units);
        let (candidate, input) = rest.split_at_mut(units);
        self.gates.apply(input, gates);
        let ((kept, seen), start) = (gates.split_at(units), input.len() - units);
        input[start..].iter_mut().zip(seen).for_each(|(memory, seen)| *memory *= seen);
        self.candidate.apply(input, candidate);
        for ((memory, kept), candidate) in memory.iter_mut().zip(kept).zip(candidate) {
            let new = kept * *memory + (1.0 - kept) * *candidate;
            *memory = if new.abs() < FADED { 0.0 } else { new };
        }
        scratch.clear();
    }
}

fn read_table(bytes: &mut &[u8], len: usize) -> Option<Vec<f32>> {
    Some(bytes.split_off(..len)?.iter().map(|&byte| f32::from(byte as i8) * STEP).collect())
}

fn read_header(bytes: &mut &[u8], inputs: usize, outputs: usize) -> Option<Activation> {
    let header = bytes.split_off(..3)?;
    let kinds = [Activation::Tanh, Activation::Sigmoid, Activation::Rectifier];
    let fits = header[..2] == [inputs as u8, outputs as u8];
    kinds.get(usize::from(header[2])).copied().filter(|_| fits)
}
