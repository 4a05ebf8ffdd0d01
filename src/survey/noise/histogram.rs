//! Quantiles of many levels, without sorting them.

use crate::vector::clip;

/// Levels are counted in cells of this many dB, up to this many cells to each side of 0.
const CELL: f32 = 0.5;
const REACH: usize = 100;

#[derive(Clone)]
pub(super) struct Histogram([u32; 2 * REACH + 1]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Histogram {
    /// Counts a level in dB. One that is out of reach counts as the nearest within it.
    pub fn add(&mut self, level: f32) {
        let place = clip(level / CELL, REACH as f32) + REACH as f32 + 0.5;
        self.0[(place as usize).min(2 * REACH)] += 1;
    }

    /// The levels below which the rising `shares` lie. It must have counted some.
    pub fn quantiles<const N: usize>(&self, shares: [f32; N]) -> [f32; N] {
        let total = self.0.iter().sum::<u32>() as f32;
        let (mut cell, mut below) = (0, 0.0);
        shares.map(|share| {
            while below + (self.0[cell] as f32) < share * total {
                below += self.0[cell] as f32;
                cell += 1;
            }
            let within = (share * total - below) / self.0[cell] as f32;
            (cell as f32 - REACH as f32 - 0.5 + within) * CELL
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_within_a_cell_of_the_true_ones() {
        let mut histogram = Histogram::default();
        (0..=1000).for_each(|n| histogram.add(n as f32 / 10.0 - 70.0));
        let [out_of_reach, middle, high] = histogram.quantiles([0.1, 0.5, 0.98]);
        assert!((out_of_reach + 50.0).abs() < CELL && (middle + 20.0).abs() < CELL);
        assert!((high - 28.0).abs() < CELL);
    }
}
