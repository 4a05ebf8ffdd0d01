//! How much work a region gets, and how its level `λ` falls.

use std::ops::Range;

use super::region::Region;

/// The steps of the standard quality for clicks alone, and for the least of other damage.
const CLICK_STEPS: f64 = 48.0;
const LEAST_STEPS: f64 = 80.0;
/// So many are added as the share of lost samples goes to 1.
const ADDED_STEPS: f64 = 380.0;
/// Light clipping in dense or noisy sound gains all that it can in this share of the steps. The share falls to
/// that over this range of the density.
const DENSE_EFFORT: f64 = 0.5;
const DENSE: Range<f64> = 3.6..4.3;
/// `λ` begins near the size of what is lost, and ends near the error that will remain. Each range runs from
/// the least damage to the most, where the sound has an RMS of 1.
const FIRST: Range<f64> = 0.3..1.3;
const LAST: Range<f64> = 0.001..0.025;
/// `log λ` falls as the elapsed share to this power: slowly at first, while the strong partials settle.
const EXPONENT: f64 = 1.5;
/// Momentum averages over about `1/(1 − θ)` steps. A descent lasts this many times as long.
const AVERAGING_SPANS: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Continuation {
    pub steps: u32,
    first: f64,
    last: f64,
}

impl Continuation {
    /// `window` is the length of the best window, and `effort` is 1 for the standard quality.
    /// `level_factor` is a factor on the first `λ`.
    pub fn new(region: &Region, window: usize, effort: f64, level_factor: f64) -> Self {
        let lost = region.clipped.max(region.longest_gap() as f64 / window as f64).min(1.0);
        let between = |Range::<f64> { start, end }, share: f64| start + share * (end - start);
        // A pop is larger than the sound, however few samples it takes.
        let has_pops = region.near_clicks.iter().any(|&(_, is_dull)| is_dull);
        let dense = ((region.density - DENSE.start) / (DENSE.end - DENSE.start)).clamp(0.0, 1.0);
        let is_hurried = region.gaps.is_empty() && region.near_clicks.is_empty();
        let effort = effort * if is_hurried { between(1.0..DENSE_EFFORT, dense) } else { 1.0 };
        Self {
            steps: (effort
                * if lost > 0.0 { LEAST_STEPS + lost * ADDED_STEPS } else { CLICK_STEPS })
                as u32,
            first: level_factor * between(FIRST, if has_pops { 1.0 } else { lost.sqrt() }),
            last: between(LAST, lost),
        }
    }

    /// `θ`. A longer descent can afford a longer memory.
    pub fn inertia(&self) -> f64 {
        (1.0 - AVERAGING_SPANS / f64::from(self.steps)).clamp(0.8, 0.99)
    }

    pub fn level(&self, step: u32) -> f64 {
        let share = (f64::from(step + 1) / f64::from(self.steps)).powf(EXPONENT);
        self.first * (self.last / self.first).powf(share)
    }
}
