use std::fmt::Debug;

use num_traits::{Float, NumAssign};

/// The number type of the iterates: `f32` or `f64`. Settings and sums are always `f64`.
pub trait Real: Float + NumAssign + Debug + Send + Sync + 'static + sealed::Sealed {
    /// The nearest value to `value`.
    fn of(value: f64) -> Self;
    /// The same value as an `f64`.
    fn wide(self) -> f64;
}

impl Real for f32 {
    #[inline]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline]
    fn wide(self) -> f64 {
        self.into()
    }
}

impl Real for f64 {
    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn wide(self) -> f64 {
        self
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}
