//! Where a recording is speech and nothing else that is wanted, so that the voice model may clean it.

mod beat;
mod classifier;
mod features;
mod mono;
pub(crate) mod pitch;
mod track;

pub(crate) use beat::beat;
pub(crate) use classifier::{Presence, plain_speech};
pub use features::speech_features;
pub(crate) use mono::Mono;
pub(crate) use track::Track;
