//! What the result must sound like, measured on synthetic signals.
#![cfg(not(target_arch = "wasm32"))]

mod estimation;
mod faults;
mod measures;
mod profiles;
mod signals;
mod solving;
mod tones;
