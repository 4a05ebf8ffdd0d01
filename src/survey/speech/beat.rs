//! Whether onsets keep time, as drums do and typing does not.

use super::Track;
use crate::vector::{dot, greater};

/// The frames from one beat or bar to the next, in those of the pitch.
const BEATS: std::ops::Range<usize> = 20..125;

/// For each frame of the pitch, how well the `onsets` around it match those one and two beats on, at the
/// best tempo: from 0 for no beat to 1.
pub(crate) fn beat(onsets: &Track) -> Track {
    /// Onsets are summed in blocks of a quarter second, and those over four seconds to each side.
    const BLOCK: usize = 25;
    const REACH: usize = 16;
    let onsets = onsets.zip(&onsets.mean(BLOCK), |own, around| own - around);
    let (all, width, len) = (onsets.values(), onsets.row(0).len(), onsets.frames());
    let lags = 2 * BEATS.end;
    let products = (0..len).step_by(BLOCK).flat_map(|start| {
        (0..lags).map(move |lag| {
            // Half of the lag to each side keeps the evidence centred.
            let first = start.saturating_sub(lag / 2);
            let end = (start + BLOCK).saturating_sub(lag / 2).min(len.saturating_sub(lag));
            let span = |shift: usize| &all[(first + shift) * width..(end + shift) * width];
            if first < end { dot(span(0), span(lag)) as f32 } else { 0.0 }
        })
    });
    let best = Track::new(products.collect(), lags).smoothed(REACH).by_row(&|sums| {
        BEATS.map(|lag| sums[lag].midpoint(sums[2 * lag])).fold(0.0, greater) / (sums[0] + 1e-9)
    });
    best.resampled(-0.5, (BLOCK as f32).recip(), len)
}
