//! The stages in order: on one clip, and on a recording of any length in segments and threads.

mod chain;
mod cutter;
mod denoiser;
mod finish;
mod inspect;
mod job;
mod mix;
mod queue;
mod reference;
pub(crate) mod segments;
mod spare;
mod stages;
mod started;
#[cfg(test)]
mod tests;
mod trace;
mod view;

pub(crate) use chain::Pipeline;
pub use cutter::Input;
pub use denoiser::Denoiser;
#[cfg(feature = "web")]
pub(crate) use finish::Forecast;
pub use finish::{Destination, Finisher, Levels, Meter, Report, Route, Storage};
pub use inspect::{inspect, inspect_stream};
pub use job::{Job, Output, denoise, repair};
#[cfg(feature = "web")]
pub(crate) use mix::remix;
