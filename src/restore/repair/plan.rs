//! How much work a stretch gets, and how its level `λ` falls.

use super::stretch::Stretch;

/// The steps of the standard quality: for clicks alone, for the least of other damage, and those that
/// are added as the share of lost samples goes to 1.
const STEPS: [f64; 3] = [48.0, 80.0, 380.0];
/// `λ` begins near the size of what is lost, and ends near what can be known of it. Both are given for
/// the least damage and for the most, where the sound has an RMS of 1.
const FIRST: [f64; 2] = [0.3, 1.3];
const LAST: [f64; 2] = [0.001, 0.025];
/// `λ` lingers at first by this power, while the strong partials that decide the most find their size.
const LINGER: f64 = 1.5;
/// Momentum is forgotten this many times over in a descent.
const MEMORIES: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub steps: u32,
    first: f64,
    last: f64,
}

impl Plan {
    /// `window` is the length of the best window, and `effort` is 1 for the standard quality.
    /// `boldness` is a factor on the first `λ`.
    pub fn new(stretch: &Stretch, window: usize, effort: f64, boldness: f64) -> Self {
        let lost = stretch.clipped.max(stretch.longest_gap() as f64 / window as f64).min(1.0);
        let between = |[least, most]: [f64; 2], share: f64| least + share * (most - least);
        // A pop is larger than the sound, however few samples it takes.
        let has_pops = stretch.doubted.iter().any(|&(_, is_dull)| is_dull);
        Self {
            steps: (effort * if lost > 0.0 { STEPS[1] + lost * STEPS[2] } else { STEPS[0] }) as u32,
            first: boldness * between(FIRST, if has_pops { 1.0 } else { lost.sqrt() }),
            last: between(LAST, lost),
        }
    }

    /// `θ`. A longer descent can afford a longer memory.
    pub fn inertia(&self) -> f64 {
        (1.0 - MEMORIES / f64::from(self.steps)).clamp(0.8, 0.99)
    }

    pub fn level(&self, step: u32) -> f64 {
        let share = (f64::from(step + 1) / f64::from(self.steps)).powf(LINGER);
        self.first * (self.last / self.first).powf(share)
    }
}
