//! Audio in memory, and what can be said of it without knowing its noise.

mod clip;
mod fault;
mod harm;
pub(crate) mod measure;
pub(crate) mod order;
mod room;
pub(crate) mod samples;
pub(crate) mod silence;
pub(crate) mod spectrum;
mod synthetic;

pub use clip::Clip;
pub use fault::Fault;
pub use harm::Harm;
pub use synthetic::Noise;
