//! The guide: a small trained network, the same for every band. From the [features](super::features) it gives the
//! terms of a line in Studio's own evidence, whose value is the SNR of a coefficient, in doublings. So the
//! net says how much of a band is speech, and Studio where in the band it lies.

use super::features::{FEATURES, GuideFeatures};
use super::levels::BANDS;
use crate::net::{Activation, Dense};
use crate::survey::speech::Track;
use crate::vector::{clip, greater, rough_log2};

/// Rises whenever the features change their meaning. It is the first byte of the weights.
pub(super) const VERSION: u8 = 2;
/// A constant, and a factor on each piece of [`evidence`].
pub(super) const TERMS: usize = 4;
const HIDDEN: [usize; 2] = [48, 24];
/// What one step of a stored weight is worth.
const STEP: f32 = 1.0 / 4096.0;

pub(super) struct Guide([Dense; 3]);

impl Guide {
    /// Takes the weights off the front of `bytes`. Each layer has a row of 16-bit numbers for each input,
    /// and then a row of biases.
    pub fn read(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off_first().filter(|&&version| version == VERSION)?;
        let mut layer = |inputs: usize, outputs: usize, activation| {
            let (pairs, _) = bytes.split_off(..2 * (inputs + 1) * outputs)?.as_chunks();
            let table: Vec<f32> =
                pairs.iter().map(|&pair| f32::from(i16::from_le_bytes(pair)) * STEP).collect();
            Some(Dense::new(&table, outputs, 0..outputs, activation))
        };
        Some(Self([
            layer(FEATURES, HIDDEN[0], Activation::Rectifier)?,
            layer(HIDDEN[0], HIDDEN[1], Activation::Rectifier)?,
            layer(HIDDEN[1], TERMS, Activation::Linear)?,
        ]))
    }

    /// Each term by frame and band.
    pub fn terms(&self, features: &GuideFeatures) -> [Track; TERMS] {
        let (mut first, mut second, mut last) = ([0.0; HIDDEN[0]], [0.0; HIDDEN[1]], [0.0; TERMS]);
        let mut terms = [const { Vec::new() }; TERMS];
        for band in (0..features.snr.frames()).flat_map(|frame| features.at(frame)) {
            self.0[0].apply(&band, &mut first);
            self.0[1].apply(&first, &mut second);
            self.0[2].apply(&second, &mut last);
            terms.iter_mut().zip(last).for_each(|(term, value)| term.push(value));
        }
        terms.map(|values| Track::new(values, BANDS))
    }
}

/// What Studio knows of one coefficient, from the `sound` that it expects there and the power that it
/// `found`, both over the steady noise. `band` is the power of its band over that noise, in doublings.
#[inline(always)]
pub(super) fn evidence(sound: f32, found: f32, band: f32) -> [f32; TERMS - 1] {
    [
        clip(rough_log2(sound + 0.01), 10.0),
        clip(rough_log2(sound + 1.0) - greater(band, 0.0), 6.0),
        clip(rough_log2(found + 0.1), 10.0),
    ]
}
