//! The paper's experiments, for the page's Lab and for the `paper_tables` example. Each advances in
//! small steps, so that its caller can show progress and give up.

mod convergence;
mod counterexample;
mod declipping;
mod dereverberation;
mod error;
mod race;
mod statistics;
mod sweep;
mod trial;

pub use convergence::{Convergence, Limit, Rate, Search};
pub use counterexample::{Waypoint, counterexample};
pub use declipping::Declipping;
pub use dereverberation::Dereverberation;
pub use error::Error;
pub use race::{Lap, Race};
pub use statistics::mean_and_quartiles;
pub use sweep::{Axis, SWEEPS, Sweep};
pub use trial::Trial;
