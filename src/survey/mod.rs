//! What is wrong with a recording.

pub(crate) mod damage;
mod excerpts;
mod findings;
pub(crate) mod noise;
pub(crate) mod offset;
pub(crate) mod sample;
pub(crate) mod speech;
pub(crate) mod tones;
mod whole;

pub use excerpts::Excerpts;
pub use findings::{Finding, FindingKind, Findings};
pub use whole::Survey;
