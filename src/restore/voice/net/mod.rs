//! RNNoise, Jean-Marc Valin's recurrent network for speech in noise. `weights.rnn` is the file of that
//! name in the crate `nnnoiseless` 0.5.2, under the licence in `COPYING`.
//!
//! That crate keeps the gains to itself, needs 48 kHz, and would bring the weights and a second FFT into
//! the page's first download. So the network is run here, and the tests hold it to the crate's.

mod features;
mod layer;
mod network;
mod spectrum;

pub(super) use crate::survey::speech::pitch::FRAMES_A_SECOND;
use crate::survey::speech::pitch::Pitch;
use features::Features;
pub(super) use network::{Network, Prediction};
pub(super) use spectrum::Measures;

pub(super) const BANDS: usize = 22;
const FEATURES: usize = 42;
/// Where each band peaks, in hertz.
pub(super) const PEAKS: Bands = [
    0.0, 200.0, 400.0, 600.0, 800.0, 1000.0, 1200.0, 1400.0, 1600.0, 2000.0, 2400.0, 2800.0,
    3200.0, 4000.0, 4800.0, 5600.0, 6800.0, 8000.0, 9600.0, 12000.0, 15600.0, 20000.0,
];

pub(super) type Bands = [f32; BANDS];

/// Runs the network over a signal in the units of 16-bit samples. Frame `i` is centred on `i` hundredths
/// of a second. The network passes over the frames that are not `heard`, and all in those counts as speech.
pub(super) fn predict(
    network: &Network,
    signal: Vec<f32>,
    pitch: &Pitch,
    rate: u32,
    heard: &dyn Fn(usize) -> bool,
) -> Vec<(Measures, Prediction)> {
    let (mut features, mut judge) = (Features::new(), network.start());
    let predicted = |(index, frame): (usize, Measures)| match features.next(&frame) {
        None => (frame, Prediction::default()),
        Some(seen) if heard(index) => (frame, judge(&seen)),
        Some(_) => (frame, Prediction { gains: [1.0; BANDS], voice: 1.0 }),
    };
    spectrum::measure(signal, pitch, rate).enumerate().map(predicted).collect()
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
