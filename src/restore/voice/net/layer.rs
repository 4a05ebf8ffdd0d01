//! The two kinds of layer in RNNoise, read from the format of the crate `nnnoiseless`.

use crate::net::{Activation, Dense};

/// What one step of a stored weight is worth.
const STEP: f32 = 1.0 / 256.0;
/// A memory that has faded to this is 0, so that it never becomes denormal.
const FADED: f32 = 1e-12;

/// Takes a dense layer of the given size off the front of `bytes`.
pub(super) fn read_dense(bytes: &mut &[u8], inputs: usize, outputs: usize) -> Option<Dense> {
    let activation = read_header(bytes, inputs, outputs)?;
    let table = read_table(bytes, (inputs + 1) * outputs)?;
    Some(Dense::new(&table, outputs, 0..outputs, activation))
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
