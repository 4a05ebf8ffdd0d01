//! Lines that hold through pauses. Under speech, a faint one shows nowhere else.

use std::f64::consts::TAU;

use num_complex::Complex32;

use super::frames::ToneFrames;
use super::lines::{FAINTEST, LOWEST_HERTZ, Line};
use super::lobe::REACH;
use super::salience;
use crate::audio::order::quantile;

/// Pauses are judged in the band of a voice.
const TOP_HERTZ: f64 = 4000.0;
/// A pause has at most this share of the mean power.
const DEPTH: f32 = 0.1;
/// Its mean log power is at most this far above that of the quietest twentieth of the frames.
const SLACK: f32 = 0.7;
/// Fewer frames than this say too little, and more than that are not needed.
const FEWEST: usize = 8;
const MOST: usize = 64;
/// A line is compared with this many bins on either side.
const SURROUND: usize = 10;
/// The mean salience that a line needs, in the earlier pauses and in the later ones.
const SALIENT: f32 = 1.2;

/// The lines in `pauses`, in rising order.
pub(super) fn lines(frames: &ToneFrames, pauses: &[usize]) -> Vec<Line> {
    if pauses.is_empty() {
        return Vec::new();
    }
    let pauses: Vec<usize> = pauses.iter().copied().step_by(pauses.len().div_ceil(MOST)).collect();
    let rows: Vec<_> = pauses.iter().map(|&t| salience::of(frames, t, SURROUND)).collect();
    let line = |bin: usize| {
        let salient = |rows: &[(_, Vec<f32>)]| mean(rows.iter().map(|row| row.1[bin])) > SALIENT;
        let (early, late) = rows.split_at(rows.len() / 2);
        if !salient(early) || !salient(late) {
            return None;
        }
        let [left, top, right] =
            [bin - 1, bin, bin + 1].map(|bin| mean(rows.iter().map(|row| row.0[bin])));
        // From frame to frame, a line turns by half a turn for each bin of its frequency.
        let steps = pauses.iter().flat_map(|&t| (0..frames.channels()).map(move |c| (t, c)));
        let at = |t: usize, c: usize| frames.row(t, c)[REACH + bin];
        let turn: Complex32 = steps.map(|(t, c)| at(t, c) * at(t - 1, c).conj()).sum();
        let offset = (2.0 * f64::from(turn.arg()) / TAU - bin as f64 + 1.0).rem_euclid(2.0) - 1.0;
        (top > left && top >= right && top > FAINTEST).then(|| Line {
            hertz: (bin as f64 + offset) * frames.spacing(),
            power: f64::from(top).exp() / 2.0 / frames.channels() as f64,
            during: [0.0, 1.0],
            level: true,
        })
    };
    ((LOWEST_HERTZ / frames.spacing()).ceil() as usize..frames.size / 2 - 1)
        .filter_map(line)
        .collect()
}

/// The frames that are pauses, and follow one.
pub(super) fn find(frames: &ToneFrames) -> Vec<usize> {
    let band = REACH..REACH + (frames.size / 2).min((TOP_HERTZ / frames.spacing()) as usize);
    let measure = |t: usize| {
        let whole = (0..frames.channels()).filter(|&c| frames.is_whole(t, c));
        let powers =
            whole.flat_map(|c| &frames.row(t, c)[band.clone()]).step_by(2).map(|v| v.norm_sqr());
        // The powers of a channel add up to 3, less those that are skipped.
        let (power, height) = (
            mean(powers.clone()) * band.len() as f32 / 3.0,
            mean(powers.map(|p| salience::ln(p + 1e-20))),
        );
        if power < DEPTH { height } else { f32::INFINITY }
    };
    let heights: Vec<f32> = (0..frames.len()).map(measure).collect();
    let limit = quantile(&mut heights.clone(), 0.05) + SLACK;
    let pauses: Vec<usize> =
        (1..frames.len()).filter(|&t| heights[t - 1] < limit && heights[t] < limit).collect();
    // The end of a last note is no pause: there must be others, far from it.
    let recur = pauses.len() >= FEWEST && 3 * (pauses[pauses.len() - 1] - pauses[0]) > frames.len();
    if recur { pauses } else { Vec::new() }
}

/// NaN if there are no values, which fails every comparison.
fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), v| (sum + v, count + 1.0));
    sum / count
}
