//! Repair of clipping, clicks and dropouts. With `T` a Parseval STFT, and `g` and `f` as in
//! [`rounds`](super::rounds), with a `λ` that falls step by step:
//!
//! ```text
//! A = K = T    S = the signals that agree with the recording    φ = a pull towards it in the tails of clicks
//! ```
//!
//! The [`stage`] has one [`solver`] for its clip. That groups the [`defects`] of each channel into
//! [regions](region), and runs a [`descent`] on each, or [several](multi_start).

mod continuation;
mod defects;
mod descent;
mod fidelity;
mod multi_start;
mod operator;
mod options;
mod peaks;
mod region;
mod solver;
mod stage;
mod windows;

pub(super) use operator::{GroupedStft, unit};
pub(crate) use options::RepairOptions;
pub(crate) use solver::RepairSolver;
pub(crate) use stage::Repair;
