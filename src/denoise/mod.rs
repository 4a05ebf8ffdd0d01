//! Noise removal for audio.

mod clip;
mod error;

pub use clip::Clip;
pub use error::Error;
