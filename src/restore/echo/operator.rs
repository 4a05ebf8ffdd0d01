//! The operator of the echo's program: from the filters to what they fail to predict.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::band::Band;
use super::lanes::{Complexes, LANES, Reals, conjugate, difference, scaled};
use crate::restore::rounds::{ROWS, RUN};
use crate::solver::Operator;
use crate::stft::blocks;
use crate::vector;

/// `x ↦ Ax − u`. The penalty is on that difference, and DPFS asks only for the operator's values and the
/// adjoint of its linear part, so the recording `u` is kept here and the penalty stays as repair has it.
///
/// A block is one channel of one band, in a table whose columns are the runs of each bin.
#[derive(Clone)]
pub(super) struct PredictionError {
    bands: Arc<[Band]>,
    blocks: Arc<[Block]>,
    /// The grid of runs is shifted by so many frames.
    shift: usize,
}

struct Block {
    band: usize,
    /// Which of the band's channels.
    member: usize,
    /// Its filter's place in `x`.
    filter: Range<usize>,
}

impl PredictionError {
    /// There must be a band.
    pub fn new(bands: Vec<Band>) -> Self {
        let (mut blocks, mut end) = (Vec::new(), 0);
        for (index, band) in bands.iter().enumerate() {
            for member in 0..band.channels.len() {
                let start = end;
                end += 2 * LANES * band.filter_len();
                blocks.push(Block { band: index, member, filter: start..end });
            }
        }
        Self { bands: bands.into(), blocks: blocks.into(), shift: 0 }
    }

    pub fn shifted(&self, shift: usize) -> Self {
        Self { shift: shift % RUN, ..self.clone() }
    }

    /// For each block, its band and member, and the echo that the filters `x` predict there.
    pub fn echoes(&self, x: &[f32]) -> impl Iterator<Item = (&Band, usize, Vec<Complexes>)> {
        self.blocks.iter().map(|block| {
            let band = &self.bands[block.band];
            (band, block.member, band.predict(cast_slice(&x[block.filter.clone()])))
        })
    }

    fn runs(&self) -> usize {
        self.bands[0].weights.len() / RUN + 1
    }

    /// Where a frame's real and imaginary parts lie in a block.
    fn places(&self, frame: usize) -> [usize; 2] {
        let (run, row) = ((frame + self.shift) / RUN, 2 * ((frame + self.shift) % RUN));
        [row * self.runs() + run, (row + 1) * self.runs() + run]
    }
}

impl Operator<f32> for PredictionError {
    fn input_len(&self) -> usize {
        self.blocks[self.blocks.len() - 1].filter.end
    }

    fn output_len(&self) -> usize {
        self.blocks.len() * self.block_len()
    }

    fn norm_squared(&self) -> f64 {
        1.0
    }

    fn apply(&mut self, x: &[f32], out: &mut [f32]) {
        blocks::apply(self, x, out);
    }

    fn add_adjoint(&mut self, c: &[f32], out: &mut [f32]) {
        blocks::add_adjoint(self, c, out);
    }

    fn block_len(&self) -> usize {
        ROWS * self.runs() * LANES
    }

    fn apply_block(&mut self, index: usize, x: &[f32], out: &mut [f32]) {
        let Block { band, member, filter } = &self.blocks[index];
        let band = &self.bands[*band];
        let predicted = band.predict(cast_slice(&x[filter.clone()]));
        out.fill(0.0);
        let out: &mut [Reals] = cast_slice_mut(out);
        let frames = predicted.iter().zip(band.frames(*member)).zip(&band.weights);
        for (frame, ((predicted, heard), weight)) in frames.enumerate() {
            let [re, im] = self.places(frame);
            [out[re], out[im]] = scaled(&difference(predicted, heard), weight);
        }
    }

    fn add_adjoint_block(&mut self, index: usize, c: &[f32], out: &mut [f32]) {
        let Block { band, filter, .. } = &self.blocks[index];
        let (band, c): (_, &[Reals]) = (&self.bands[*band], cast_slice(c));
        let weighed = |(frame, weight)| {
            let [re, im] = self.places(frame);
            scaled(&conjugate(&[c[re], c[im]]), weight)
        };
        let frames: Vec<Complexes> = band.weights.iter().enumerate().map(weighed).collect();
        vector::blend(&mut out[filter.clone()], cast_slice(&band.adjoint(&frames)), |a, b| a + b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::{Clip, Noise};
    use crate::restore::echo::band::Reach;

    fn random(len: usize, seed: u32) -> Vec<f32> {
        let silence = Clip::new(vec![0.0; len], 1, 8000).unwrap();
        Noise::Pink.added_to(&silence, 1.0, seed).unwrap().into_samples()
    }

    #[test]
    fn its_linear_part_has_orthonormal_columns_and_the_adjoint_that_it_claims() {
        let spectrum = |seed| (0, cast_slice(&random(2 * LANES * 90, seed)).to_vec());
        let reach = Reach { delay: 2, taps: 6 };
        let band = Band::new(0, vec![spectrum(1), spectrum(2)], &[1.0; 90], reach);
        let mut a = PredictionError::new(vec![band]).shifted(2);
        let x = random(a.input_len(), 3);
        let [mut image, mut offset] = [(); 2].map(|()| vec![0.0; a.output_len()]);
        a.apply(&x, &mut image);
        a.apply(&vec![0.0; x.len()], &mut offset);
        vector::blend(&mut image, &offset, |image, offset| image - offset);
        let mut back = vec![0.0; x.len()];
        a.add_adjoint(&image, &mut back);
        assert!((vector::dot(&back, &x) / vector::norm_squared(&image) - 1.0).abs() < 1e-4);
        assert!(vector::distance_squared(&back, &x) < 1e-3 * vector::norm_squared(&x));
    }
}
