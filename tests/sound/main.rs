//! What the result must sound like, measured on synthetic signals.
#![cfg(not(target_arch = "wasm32"))]

mod climb;
mod echo;
mod estimation;
mod faults;
mod findings;
mod measures;
mod places;
mod profiles;
mod publishing;
mod repair;
mod signals;
mod situations;
mod solving;
mod stereo;
mod tones;
mod voice;
mod worn;
