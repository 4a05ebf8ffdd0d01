//! What an autoregressive model of the sound around each sample fails to predict of it.

use std::ops::Range;

use super::{quantile, samples_in, short_dot};
use crate::audio::samples::flushed;
use crate::stft::window;
use crate::vector;

/// Enough to whiten a spectrum's outline, and short enough not to smear a click.
const ORDER: usize = 16;
/// The length of a cell in seconds: about that of the briefest clicks.
const CELL: f64 = 0.000_36;
/// The cells in a block, which has one model. That makes about 12 ms.
pub(super) const BLOCK: usize = 32;
/// A model rests on this many blocks to either side of its own.
const REACH: usize = 2;
/// White noise of this relative power is assumed, so that an empty band is not raised without limit.
const FLOOR: f64 = 1e-5;

type Predictor = [f32; ORDER + 1];

pub(super) struct Innovation {
    /// The signal's first difference, over its peak, with [`ORDER`] zeros at either end.
    slope: Vec<f32>,
    models: Vec<Predictor>,
    /// The samples in a cell.
    pub cell: usize,
    /// The mean square of the forward prediction's error in each cell.
    pub energy: Vec<f32>,
}

impl Innovation {
    pub fn new(signal: &[f32], rate: u32, peak: f32) -> Self {
        let cell = samples_in(CELL, rate).max(4);
        let block = BLOCK * cell;
        let mut slope = vec![0.0; signal.len().next_multiple_of(block) + 2 * ORDER];
        let (scale, inner) = (peak.recip(), &mut slope[ORDER + 1..][..signal.len() - 1]);
        vector::combine(inner, &signal[1..], &signal[..signal.len() - 1], |now, before| {
            let slope = now * scale - before * scale;
            // Their squares would be denormal, and slow.
            flushed(slope)
        });
        let models = models(&slope[ORDER..slope.len() - ORDER], block);

        let mut this = Self { slope, models, cell, energy: Vec::new() };
        for start in (0..signal.len()).step_by(block) {
            let errors = this.errors(start..start + block, false);
            let mean_square = |cell: &[f32]| short_dot(cell, cell) / cell.len() as f32;
            this.energy.extend(errors.chunks(cell).map(mean_square));
        }
        this.energy.truncate(signal.len() / cell);
        this
    }

    pub fn slope(&self) -> &[f32] {
        &self.slope[ORDER..]
    }

    /// The errors of predicting `samples` from those before them or, `backward`, after them. The first
    /// rise exactly where a click begins, and the second fall exactly where it ends.
    pub fn errors(&self, samples: Range<usize>, backward: bool) -> Vec<f32> {
        let model = &self.models[samples.start.midpoint(samples.end) / (BLOCK * self.cell)];
        let mut errors = self.slope()[samples.clone()].to_vec();
        for (lag, pair) in (1..).step_by(2).zip(model[1..].chunks(2)) {
            let [near, far] = [lag, lag + 1].map(|lag| {
                let shift = if backward { ORDER + lag } else { ORDER - lag };
                &self.slope[samples.start + shift..samples.end + shift]
            });
            let (a, b) = (pair[0], pair[1]);
            vector::fold_in(&mut errors, near, far, |e, near, far| e + a * near + b * far);
        }
        errors
    }
}

/// A model for each block. Blocks that are louder than their neighbours count for less, so that a model
/// does not learn the click that it is to show up.
fn models(slope: &[f32], block: usize) -> Vec<Predictor> {
    let window: Vec<f32> = window::hann(block).into_iter().map(|w| w as f32).collect();
    let mut frame = vec![0.0; block + ORDER];
    let correlate = |samples: &[f32]| -> [f64; ORDER + 1] {
        vector::combine(&mut frame[..block], samples, &window, |v, w| v * w);
        std::array::from_fn(|lag| vector::dot(&frame[..block], &frame[lag..][..block]))
    };
    let correlations: Vec<_> = slope.chunks(block).map(correlate).collect();
    let roughness: Vec<f32> = correlations.iter().map(|r| (r[0] - r[1]).abs() as f32).collect();
    let model = |index: usize| {
        let near = index.saturating_sub(REACH)..correlations.len().min(index + REACH + 1);
        let usual = quantile(&roughness[near.clone()], 0.5);
        let mut sum = [0.0; ORDER + 1];
        for other in near {
            let weight = if roughness[other] > usual { usual / roughness[other] } else { 1.0 };
            for (sum, r) in sum.iter_mut().zip(&correlations[other]) {
                *sum += f64::from(weight * weight) * r;
            }
        }
        levinson(&sum)
    };
    (0..correlations.len()).map(model).collect()
}

/// The filter that leaves the least error of a signal with the autocorrelation `r`.
fn levinson(r: &[f64; ORDER + 1]) -> Predictor {
    let (mut filter, mut error) = ([0.0; ORDER + 1], r[0] * (1.0 + FLOOR));
    filter[0] = 1.0;
    for order in 1..=ORDER {
        let reflection = -(0..order).map(|i| filter[i] * r[order - i]).sum::<f64>() / error;
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            break;
        }
        let before = filter;
        (1..=order).for_each(|i| filter[i] += reflection * before[order - i]);
        error *= 1.0 - reflection * reflection;
    }
    filter.map(|a| a as f32)
}
