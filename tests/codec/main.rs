//! Reading and writing files.
#![cfg(all(feature = "codec", not(target_arch = "wasm32")))]

mod bad_input;
mod fuzz;
mod graft;
mod labels;
mod mpeg;
mod origin;
mod reading;
mod support;
mod time;
mod writing;
