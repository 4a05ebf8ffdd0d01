//! What the clipping net sees: how a signal behaves at each height up to its mounds, and beyond. After any
//! change here, raise the net's version and train it again.
//!
//! At a ceiling the signal stands still, whatever else is playing. At the top of a bass note it curves, and
//! other instruments ride on it.

use super::Mound;
use crate::vector::{clip, rough_log2};

pub(super) const FEATURES: usize = 7 + 3 * LAGS.len();
/// So many bands of height reach up to a mound, and so many there are in all.
const BANDS_TO_MOUND: f32 = 16.5;
const BANDS: usize = 22;
/// A sample is compared with those so many before and after it.
const LAGS: [usize; 3] = [1, 5, 25];
/// So many samples are enough to look at.
const MOST_SAMPLES: usize = 40_000;

/// The sums over the samples in one band.
#[derive(Clone, Copy, Default)]
struct Band {
    /// Above 0 and below it.
    counts: [f32; 2],
    /// By lag: the size of the slope, the size of the bend, and the bend towards 0.
    motion: [[f32; 3]; LAGS.len()],
}

/// A row for each band.
pub(super) fn of(signal: &[f32], [upper, lower]: [Mound; 2]) -> Vec<f32> {
    let (mut bands, reach) = ([Band::default(); BANDS], LAGS[LAGS.len() - 1]);
    for near in signal.windows(2 * reach + 1).step_by(1 + signal.len() / MOST_SAMPLES) {
        let is_lower = near[reach] < 0.0;
        let level = if is_lower { -lower.level } else { upper.level };
        let height = near[reach] / level;
        let band = &mut bands[((BANDS_TO_MOUND * height) as usize).min(BANDS - 1)];
        band.counts[usize::from(is_lower)] += 1.0;
        for ([slope, bend, inwards], lag) in band.motion.iter_mut().zip(LAGS) {
            let [before, after] = [near[reach - lag] / level, near[reach + lag] / level];
            *slope += (after - before).abs();
            *bend += (2.0 * height - before - after).abs();
            *inwards += 2.0 * height - before - after;
        }
    }
    let total: f32 = bands.iter().flat_map(|band| band.counts).sum::<f32>() + 1.0;
    let whole = [
        rough_log2((upper.spread / upper.level).midpoint(lower.spread / lower.level) / 0.02 + 0.05),
        20.0 * (upper.level / lower.level - 1.0).abs(),
        rough_log2(total / MOST_SAMPLES as f32),
    ];
    let mut rows = Vec::with_capacity(BANDS * FEATURES);
    for (index, Band { counts, motion }) in bands.iter().enumerate() {
        let (count, height) = (counts[0] + counts[1] + 1.0, (index as f32 + 0.5) / BANDS_TO_MOUND);
        rows.extend(whole);
        rows.extend([3.0 * height - 2.0, 3.0 * (1.0 - 4.0 * (height - 1.0).abs()).max(0.0)]);
        rows.extend([
            rough_log2(20.0 * count / total + 0.01),
            3.0 * (counts[0] - counts[1]).abs() / count,
        ]);
        for ([slope, bend, inwards], lag) in motion.iter().zip(LAGS) {
            let size =
                |sum: f32| rough_log2(sum / count / (0.05 * (lag as f32).sqrt()) + 0.01) / 1.5;
            rows.extend([size(*slope), size(*bend), 2.0 * inwards / (bend + 1e-6)]);
        }
    }
    rows.iter().map(|&value| clip(value, 6.0)).collect()
}
