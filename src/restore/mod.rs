//! The stages that change the sound.

mod kept;
mod paper;
mod problem;
mod solving;
mod stage;
mod studio;
pub(crate) mod tones;

pub(crate) use paper::Paper;
pub(crate) use problem::Assumptions;
pub(crate) use solving::Solving;
pub use stage::Progress;
pub(crate) use stage::{Change, Stage};
pub(crate) use studio::Studio;
