//! The stages that change the sound.

mod cache;
mod change;
mod echo;
mod editing;
mod erase;
mod method;
mod offset;
mod paper;
mod problem;
mod repair;
mod rounds;
mod solving;
mod stage;
mod studio;
mod subtracting;
mod tones;
pub(crate) mod voice;

pub(crate) use change::{Change, Patch};
pub(crate) use echo::{Echo, EchoSolver, Presence, Tail};
pub(crate) use editing::{Edit, Editing};
pub(crate) use erase::Erase;
pub(crate) use offset::Offset;
pub(crate) use paper::Paper;
pub(crate) use problem::{Assumptions, Formulation, Problem};
pub(crate) use repair::{Repair, RepairOptions, RepairSolver};
pub(crate) use solving::Solving;
pub use stage::Progress;
pub(crate) use stage::{Declaration, Stage, Task};
pub use studio::training::guide_inputs;
pub(crate) use studio::{Guess, Studio};
pub(crate) use subtracting::Subtracting;
pub(crate) use tones::Tones;
