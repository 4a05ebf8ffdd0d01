//! Repair of clipping, clicks and dropouts. With `T` a Parseval STFT and `r` the norm of a frequency's
//! coefficients in three neighbouring frames,
//!
//! ```text
//! A = K = T    g = Σ λr    f = Σ λ(r − λ) − λ² ln(r/λ), over r > λ
//! S = the signals that agree with the recording    φ = a pull towards it in the tails of clicks
//! ```
//!
//! DPFS smooths `g`, so that `g − f` is `r²/2` up to `λ` and logarithmic beyond. `λ` falls step by step.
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
mod region;
mod solver;
mod stage;
mod windows;

pub(crate) use options::RepairOptions;
pub(crate) use solver::RepairSolver;
pub(crate) use stage::Repair;
