use crate::solver::{Real, Set};
use crate::vector;

/// The box `S = {x : low ≤ x ≤ high}`. An entry whose two bounds are equal is held fixed.
#[derive(Debug, Clone)]
pub struct Bounds<T> {
    low: Vec<T>,
    high: Vec<T>,
}

impl<T: Real> Bounds<T> {
    /// The box between two corners. Panics unless they have one length and `low ≤ high` throughout.
    pub fn new(low: Vec<T>, high: Vec<T>) -> Self {
        let ordered = low.iter().zip(&high).fold(true, |ok, (low, high)| ok & (low <= high));
        assert!(ordered && low.len() == high.len(), "a box needs low ≤ high in every entry");
        Self { low, high }
    }
}

impl<T: Real> Set<T> for Bounds<T> {
    fn project(&self, x: &mut [T]) {
        vector::fold_in(x, &self.low, &self.high, |x, low, high| {
            let below = if high < x { high } else { x };
            if below < low { low } else { below }
        });
    }
}
