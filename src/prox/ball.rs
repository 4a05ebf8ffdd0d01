use std::sync::Arc;

use crate::solver::{Real, Set};
use crate::vector;

/// `S = {x : ‖x − centre‖₂ ≤ radius}`.
#[derive(Debug, Clone)]
pub struct Ball<T> {
    centre: Arc<[T]>,
    radius: f64,
}

impl<T> Ball<T> {
    /// The ball about `centre`. Panics if `radius` is negative or NaN.
    pub fn new(centre: impl Into<Arc<[T]>>, radius: f64) -> Self {
        assert!(radius >= 0.0, "the radius of a ball must not be negative");
        Self { centre: centre.into(), radius }
    }
}

impl<T: Real> Set<T> for Ball<T> {
    fn project(&self, x: &mut [T]) {
        let distance = vector::distance_squared(x, &self.centre).sqrt();
        if distance > self.radius {
            let share = T::of(self.radius / distance);
            vector::blend(x, &self.centre, |x, centre| centre + share * (x - centre));
        }
    }
}
