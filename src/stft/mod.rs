//! The short-time Fourier transform, as a linear operator.

pub(crate) mod blocks;
#[cfg(target_arch = "wasm32")]
mod lanes;
#[cfg(not(target_arch = "wasm32"))]
mod planned;
mod real_fft;
#[cfg(feature = "web")]
pub(crate) mod spectrogram;
mod transform;
pub(crate) mod window;

#[cfg(target_arch = "wasm32")]
use lanes::ComplexFft;
#[cfg(not(target_arch = "wasm32"))]
use planned::ComplexFft;
pub(crate) use real_fft::{RealFft, Sample};
pub(crate) use transform::Stft;

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
