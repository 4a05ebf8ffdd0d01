//! Solvers for structured difference-of-convex (DC) programs,
//!
//! ```text
//! minimise  F(x) = g(Ax) + φ(x) − f(Kx)  over x in S,
//! ```
//!
//! after Boţ, Nenov and Tao, "A full splitting algorithm for structured difference-of-convex
//! programs". Describe the parts with [`Convex`], [`Operator`], [`Smooth`] and [`Set`] (or take them
//! from [`prox`](crate::prox)), join them in a [`Program`], and hand it to a [`Method`]: [`Dpfs`],
//! [`LineSearch`] or [`Fbdc`]. Then call [`Method::step`] yourself, or let [`Stop::run`] do it.
//! [`Dpfs`] can also take momentum, and go through a series of programs, a [`Round`] at a time.
//!
//! ```
//! use dpfs::prox::{Ball, L1Norm, L2Norm, SquaredDistance};
//! use dpfs::solver::{Dpfs, DpfsSettings, Identity, Method, Program, Start, Status, Stop};
//!
//! // ‖x‖₁ − ½‖x‖₂ + ½‖x − u‖² keeps the large entry of u and all but drops the small one.
//! let u = vec![5.0_f64, 0.3];
//! let program = Program::new(
//!     L1Norm::new(1.0),
//!     Identity(2),
//!     L2Norm::new(0.5),
//!     SquaredDistance::new(1.0, u.clone()),
//!     Ball::new(u.clone(), 10.0),
//! );
//! let mut settings = DpfsSettings::default();
//! settings.epsilon = 0.05;
//! let mut solver = Dpfs::adaptive(program, Start::at(u), &settings)?;
//! assert_eq!(Stop::after(10_000).or_within(1e-9).run(&mut solver), Status::Converged);
//! assert!((solver.x()[0] - 4.5).abs() < 1e-3 && solver.x()[1].abs() < 0.02);
//! # Ok::<(), dpfs::solver::Error>(())
//! ```

mod diagnostics;
mod dpfs;
mod error;
mod fbdc;
mod identity;
mod iterates;
mod line_search;
mod method;
mod momentum;
mod program;
mod radial;
mod round;
mod schedule;
mod stop;
mod traits;

pub use crate::vector::{Movement, Real};
pub use diagnostics::Diagnostics;
pub use dpfs::Dpfs;
pub use error::Error;
pub use fbdc::{Fbdc, FbdcSettings};
pub use identity::Identity;
pub use iterates::Start;
pub use line_search::{LineSearch, LineSearchSettings};
pub use method::{Method, Step};
pub use program::Program;
pub use radial::Radial;
pub use round::Round;
pub use schedule::DpfsSettings;
pub use stop::{Status, Stop, has_diverged};
pub use traits::{Convex, DualStep, Operator, Set, Smooth};
