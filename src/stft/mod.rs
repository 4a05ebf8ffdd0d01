//! The short-time Fourier transform, as a linear operator.

mod real_fft;
#[cfg(feature = "web")]
pub(crate) mod spectrogram;
mod transform;
pub(crate) mod window;

pub(crate) use real_fft::{RealFft, Sample};
pub(crate) use transform::Stft;

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
