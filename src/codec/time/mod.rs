//! Where a track's sound falls in time: the silence that a file does not store, and its cuts.

mod clock;
mod splice;

pub use clock::Clock;
pub use splice::Splice;
