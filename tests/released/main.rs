//! The released Rust interface. A release may add to these files, but a change to one of their
//! lines breaks somebody's program.
#![cfg(not(target_arch = "wasm32"))]
#![allow(clippy::type_complexity, reason = "signatures are spelt out to hold them fixed")]

/// Compiles only if each type has these traits, and those that the compiler gives to plain data.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+ + Send + Sync + Unpin + std::panic::UnwindSafe>() {}
        $(check::<$type>();)+
    }};
}

mod denoise;
mod findings;
mod programs;
mod rounds;
mod solver;
