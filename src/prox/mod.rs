//! Ready-made parts for a [`Program`](crate::solver::Program): one function or set to a file.

mod ball;
mod bounds;
mod group_excess;
mod group_huber;
mod group_norm;
mod groups;
mod l1_norm;
mod l2_norm;
mod linear;
mod squared_distance;
mod zero;

pub use ball::Ball;
pub use bounds::Bounds;
pub use group_excess::GroupExcess;
pub(crate) use group_huber::GroupHuber;
pub use group_norm::GroupNorm;
pub use groups::Groups;
pub use l1_norm::L1Norm;
pub use l2_norm::L2Norm;
pub use linear::Linear;
pub use squared_distance::SquaredDistance;
pub use zero::Zero;

#[cfg(all(test, not(target_arch = "wasm32")))]
mod conformance;
