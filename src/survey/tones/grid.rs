//! A grid of pitches. Each peak of a frame votes for those that it may be a harmonic of.

use std::ops::Range;

use super::frames::ToneFrames;
use super::path::Moves;
use super::salience;

/// A peak is compared with this many bins on either side.
const SURROUND: usize = 10;
/// A peak's vote is its salience above the first of these, up to the second.
const SALIENT: Range<f32> = 1.0..3.0;
/// The error of a peak's frequency, in bins.
pub(super) const BLUR: f64 = 0.3;
/// The fastest change of a machine's pitch, as a share a second. Vibrato is ten times as fast.
const FASTEST: f64 = 0.04;
/// What a path pays to change its pitch by 1%, in votes.
const PRICE: f64 = 4.0;
/// The step of the coarsest grid of pitches, as a share.
pub(super) const STEP: f64 = 0.002;

/// Pitches in equal ratios.
pub(super) struct Grid {
    pub lowest: f64,
    pub step: f64,
    pub width: usize,
}

impl Grid {
    pub fn new(hertz: Range<f64>, step: f64) -> Self {
        Self {
            lowest: hertz.start,
            step,
            width: ((hertz.end / hertz.start).ln() / step) as usize + 1,
        }
    }

    pub fn hertz(&self, column: usize) -> f64 {
        self.lowest * (column as f64 * self.step).exp()
    }

    /// For rows that are `seconds` apart.
    pub fn moves(&self, seconds: f64) -> Moves {
        let reach = (FASTEST * seconds / self.step).ceil() as usize;
        Moves { reach, step: (PRICE * self.step / 0.01) as f32, jump: f32::INFINITY }
    }

    /// Adds to `row` the votes of `peaks` as harmonic `k`.
    pub fn vote(&self, row: &mut [f32], peaks: &[Peak], k: usize, weight: f32) {
        let (origin, scale) = ((self.lowest * k as f64).ln() as f32, (1.0 / self.step) as f32);
        let from = peaks.partition_point(|peak| peak.log_hertz < origin);
        for peak in &peaks[from..] {
            let (centre, reach) = ((peak.log_hertz - origin) * scale, 1.0 + peak.blur * scale);
            if centre >= self.width as f32 {
                break;
            }
            let slope = weight * peak.vote / reach;
            let columns =
                (centre - reach + 1.0) as usize..self.width.min((centre + reach + 1.0) as usize);
            for column in columns {
                row[column] += slope * (reach - (column as f32 - centre).abs());
            }
        }
    }
}

pub(super) struct Peak {
    log_hertz: f32,
    /// As a share of the frequency.
    blur: f32,
    vote: f32,
}

/// The peaks of a frame, in rising order.
pub(super) fn peaks(frames: &ToneFrames, frame: usize) -> Vec<Peak> {
    let (logs, salience) = salience::of(frames, frame, SURROUND);
    let salient = (3..logs.len() - 1).filter(|&bin| salience[bin] > SALIENT.start);
    let tops = salient.filter(|&bin| logs[bin] > logs[bin - 1] && logs[bin] >= logs[bin + 1]);
    let peak = |bin: usize| {
        let place = bin as f32 + salience::vertex(logs[bin - 1], logs[bin], logs[bin + 1]);
        Peak {
            log_hertz: (place * frames.spacing() as f32).ln(),
            blur: BLUR as f32 / place,
            vote: salience[bin].min(SALIENT.end) - SALIENT.start,
        }
    };
    tops.map(peak).collect()
}
