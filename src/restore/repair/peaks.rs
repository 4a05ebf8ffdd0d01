//! How high a clipped peak is likely to have been. The louder a sound was, the more of the samples around
//! a peak are at the ceiling too. So a peak with few of those cannot have been much higher than that.

use std::ops::Range;

/// The near neighbourhood of a sample and the far one reach this many seconds to each side.
const REACH_SECONDS: [f32; 2] = [0.001, 0.1];
/// Where a share `p` of the near one is clipped, the bound is `(ALONE + RISE · p) / (1 − p)` times the ceiling.
/// In music, speech, drums and claps that were clipped on purpose, about one peak in a thousand was higher.
/// A held note of brass has far higher pulses, so a clipped share `q` of the far one divides that by `(1 − q)²`.
const ALONE: f32 = 1.8;
const RISE: f32 = 3.5;
/// In a long flat top all is clipped, and the set must still be bounded. It is by this many times the ceiling.
const HIGHEST: f32 = 100.0;

pub(super) struct LikelyPeaks {
    /// For each sample and for the end, the number of clipped samples before it.
    before: Vec<u32>,
    reaches: [usize; 2],
    /// The number of ceilings: 2, or 1 if the signal is clipped on one side alone.
    sides: usize,
}

impl LikelyPeaks {
    /// For a signal of `len` samples, of which these `runs` are clipped at so many `sides`.
    pub fn new(
        runs: impl Iterator<Item = Range<usize>>,
        len: usize,
        rate: u32,
        sides: usize,
    ) -> Self {
        let mut before = vec![0; len + 1];
        runs.for_each(|run| before[1..][run].fill(1));
        (1..=len).for_each(|n| before[n] += before[n - 1]);
        Self { before, reaches: REACH_SECONDS.map(|it| (it * rate as f32).ceil() as usize), sides }
    }

    /// The most that a clipped `sample` may have been, as a multiple of its ceiling.
    pub fn over_ceiling(&self, sample: usize) -> f32 {
        let [near, far] = self.reaches.map(|reach| self.share_around(sample, reach));
        ((ALONE + RISE * near) / ((1.0 - near) * (1.0 - far).powi(2))).min(HIGHEST)
    }

    fn share_around(&self, sample: usize, reach: usize) -> f32 {
        let (start, end) =
            (sample.saturating_sub(reach), (sample + reach + 1).min(self.before.len() - 1));
        let share = (self.before[end] - self.before[start]) as f32 / (end - start) as f32;
        // A second ceiling would have clipped as many samples again.
        (share * 2.0 / self.sides as f32).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::survey::damage::Ceilings;

    #[test]
    fn a_lone_peak_stays_under_twice_its_ceiling() {
        let peaks = LikelyPeaks::new([0..1, 500..502, 999..1000].into_iter(), 1000, 44_100, 2);
        assert!([0, 500, 501, 999].iter().all(|&n| (1.5..2.0).contains(&peaks.over_ceiling(n))));
    }

    #[test]
    fn a_clipped_note_fits_however_deep_or_loud() {
        for (hertz, rate) in [(30.0, 44_100), (440.0, 8000), (1234.0, 48_000), (5011.0, 96_000)] {
            for height in [1.1, 2.0, 5.0, 15.0] {
                let turn = std::f32::consts::TAU * hertz / rate as f32;
                let note: Vec<f32> = (0..4000).map(|n| height * (turn * n as f32).sin()).collect();
                let runs =
                    Ceilings { upper: Some(1.0), lower: Some(1.0), is_spread: false }.runs(&note);
                let peaks = LikelyPeaks::new(runs.iter().cloned(), note.len(), rate, 2);
                let fits = |n: usize| note[n].abs() <= peaks.over_ceiling(n);
                assert!(runs.into_iter().flatten().all(fits), "{hertz} Hz at {height}");
            }
        }
    }
}
