//! Estimates the noise in a recording, from a sample of it or blindly.

mod band_levels;
mod blind;
mod changes;
mod curve;
mod drift;
mod estimate;
mod estimator;
mod features;
mod gate;
mod histogram;
mod level;
mod network;
mod profiled;
mod quiet;
mod spectrogram;
mod stereo;
#[cfg(test)]
mod testing;
mod training;
mod white;
mod wide_bands;

pub(crate) use estimate::{ChannelNoise, Estimate};
pub(crate) use profiled::from_sample;
pub(crate) use quiet::QuietMoments;
pub use training::noise_examples;
pub(crate) use white::white_level;
