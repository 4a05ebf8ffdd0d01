//! Ready-made parts for a [`Program`](crate::solver::Program): one function or set to a file.

mod ball;
mod group_huber;
mod l1_norm;
mod l2_norm;
mod linear;
mod squared_distance;

pub use ball::Ball;
pub(crate) use group_huber::GroupHuber;
pub use l1_norm::L1Norm;
pub use l2_norm::L2Norm;
pub use linear::Linear;
pub use squared_distance::SquaredDistance;

#[cfg(all(test, not(target_arch = "wasm32")))]
mod conformance;
