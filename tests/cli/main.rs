//! The `dpfs` command, as a user runs it.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod failures;
mod findings;
mod folder;
mod replacing;
mod results;
mod typing;
#[cfg(unix)]
mod unix;
