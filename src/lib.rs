//! Adaptive DPFS, and an audio noise remover built on it.

pub mod denoise;
