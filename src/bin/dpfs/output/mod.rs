//! From cleaned sound to files in their places.

mod mark;
mod replace;
mod sink;
mod spool;
mod staged;

pub use replace::Consent;
pub use sink::{Order, Sink};
pub use staged::{Staged, commit, scratch_for};
