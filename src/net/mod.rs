//! Inference for small trained networks.

mod convolutional;
mod dense;

pub(crate) use convolutional::ConvNet;
pub(crate) use dense::{Activation, Dense};
