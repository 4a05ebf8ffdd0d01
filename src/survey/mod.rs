//! What is wrong with a recording.

pub(crate) mod damage;
pub(crate) mod echo;
mod excerpts;
mod findings;
mod kind;
pub(crate) mod noise;
pub(crate) mod offset;
pub(crate) mod sample;
pub(crate) mod speech;
pub(crate) mod tones;
mod whole;

pub use excerpts::Excerpts;
pub use findings::{Finding, Findings};
pub use kind::FindingKind;
pub use whole::Survey;
