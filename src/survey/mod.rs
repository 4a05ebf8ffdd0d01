//! What is wrong with a recording.

pub(crate) mod noise;
pub(crate) mod sample;
pub(crate) mod tones;
