//! Adaptive DPFS, a solver for difference-of-convex programs, and an audio noise remover built on it.
//!
//! - [`denoise`] cleans audio.
//! - [`solver`] solves any structured DC program, and [`prox`] has ready-made parts for one.

// Some of the pipeline serves the page alone. The lints run with every feature, and find what is dead.
#![cfg_attr(not(feature = "web"), allow(dead_code))]

mod audio;
#[cfg(feature = "codec")]
mod codec;
#[cfg(feature = "deep-filter")]
mod deep_filter;
pub mod denoise;
#[doc(hidden)]
pub mod internal;
mod lab;
mod net;
mod pipeline;
pub mod prox;
mod restore;
mod settings;
pub mod solver;
mod stft;
mod survey;
mod vector;
#[cfg(feature = "bindings")]
mod web;

/// Runs the manual's Rust examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/libraries.md")]
struct Manual;
