//! Repair of clipping, clicks and dropouts. With `T` a Parseval STFT and `r` the norm of a frequency's
//! coefficients in three neighbouring frames,
//!
//! ```text
//! A = K = T    g = Σ λr    f = Σ λ(r − λ) − λ² ln(r/λ), over r > λ
//! S = the signals that agree with the recording    φ = a pull towards it in the tails of clicks
//! ```
//!
//! DPFS smooths `g`, so that `g − f` is `r²/2` up to `λ` and logarithmic beyond. `λ` falls step by step.

mod attempts;
mod descent;
mod faults;
mod frames;
mod mending;
mod plan;
mod stage;
mod stretch;
mod trust;
mod windows;

pub(crate) use mending::{Mending, Recipe};
pub(crate) use stage::Repair;
