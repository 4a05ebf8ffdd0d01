//! The levels at which a channel was clipped.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::disturbance::runs_of;
use super::mound::{self, Mound};
use super::pile::Histogram;
use crate::audio::samples;

/// A ceiling that is not exact must be reached this often, lest one odd peak pass for it.
const FEWEST_RUNS: usize = 8;
/// A half-wave is round if its mean is below this share of its peak. A sine has 0.64, a square 1.
const ROUND: f32 = 0.8;
/// A half-wave below this share of the ceiling may be noise around zero.
const FAINT: f32 = 0.1;
/// Of the half-waves at the ceiling, this share must be round, or have a round one close by.
const ACCOMPANIED: f64 = 0.005;
/// A sample counts as clipped within this many times the ripple, plus this share of the ceiling.
const RIPPLE_MARGIN: f32 = 2.0;
const CEILING_MARGIN: f32 = 0.002;
/// Ripple stays within this share of the ceiling.
const RIPPLE: f32 = 0.3;
/// A ceiling from elsewhere holds unless more than this share of the samples at it are well beyond it.
const BEYOND: f64 = 0.02;
/// So many samples show that a side keeps to the other's ceiling.
const MIRRORED: f64 = 200.0;
/// A mound that is spread by less than this share of its level is left to the rules for a pile.
const SPREAD_OUT: f32 = 0.003;
/// In a mound, a sample counts as clipped within this many times the spread, plus this share of the level for
/// the codec's rare large errors, but never beyond the last share.
const MOUND_SPREADS: f32 = 2.5;
const MOUND_MARGIN: f32 = 0.08;
const WIDEST_MARGIN: f32 = 0.24;

/// The magnitudes from which on a positive and a negative sample count as clipped.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ceilings {
    pub upper: Option<f32>,
    pub lower: Option<f32>,
    /// Whether a lossy codec has spread them out, so that they lie well under the true ceilings.
    pub is_spread: bool,
}

impl Ceilings {
    /// A side that shows no ceiling by itself takes the `known` one, if it keeps to that.
    pub fn find(signal: &[f32], known: Self) -> Self {
        let peak = samples::peak(signal);
        if !peak.is_normal() {
            return Self::default();
        }
        let histogram = Histogram::new(signal, peak);
        let [upper, lower] = [1.0, -1.0]
            .map(|sign| histogram.pile(sign).and_then(|pile| confirmed(signal, sign, pile)));
        if let Some(mounds @ [Mound { level, spread }, _]) = mound::find(signal, &histogram, peak)
            && (spread > SPREAD_OUT * level || upper.or(lower).is_none())
            && has_round_neighbours(signal, 1.0, level)
        {
            let [upper, lower] = mounds.map(|Mound { level, spread }| {
                Some(
                    level
                        - (MOUND_SPREADS * spread + MOUND_MARGIN * level)
                            .min(WIDEST_MARGIN * level),
                )
            });
            return Self { upper, lower, is_spread: true };
        }
        // A spread ceiling lies so low that any music which stays under the true one would seem to reach it.
        let kept = |sign: f32, level: Option<f32>| {
            level.filter(|&level| !known.is_spread && keeps_to(signal, sign, level))
        };
        let upper = upper.or_else(|| kept(1.0, known.upper));
        let lower = lower.or_else(|| kept(-1.0, known.lower));
        // With a ceiling on the other side, less evidence will do: an exact match, or a steep end.
        let mirrored = |sign: f32, level: Option<f32>| {
            level.filter(|&level| {
                let reaching = count_from(signal, sign, level);
                reaching > 0.0 && count_from(signal, sign, level.next_up()) == 0.0
                    || reaching >= MIRRORED && keeps_to(signal, sign, level)
            })
        };
        Self {
            upper: upper.or_else(|| mirrored(1.0, Some(lower?))),
            lower: lower.or_else(|| mirrored(-1.0, Some(upper?))),
            is_spread: false,
        }
    }

    /// The runs of clipped samples.
    pub fn runs(self, signal: &[f32]) -> Vec<Range<usize>> {
        if self.upper.or(self.lower).is_none() {
            return Vec::new();
        }
        let [upper, lower] = [self.upper, self.lower].map(|level| level.unwrap_or(f32::INFINITY));
        runs(signal, upper, lower)
    }
}

/// The runs of samples that reach `upper` or `-lower`.
fn runs(signal: &[f32], upper: f32, lower: f32) -> Vec<Range<usize>> {
    runs_of(signal.len(), |n| (signal[n] >= upper) | (signal[n] <= -lower))
}

fn count_from(signal: &[f32], sign: f32, level: f32) -> f64 {
    signal.iter().filter(|&&v| sign * v >= level).count() as f64
}

fn keeps_to(signal: &[f32], sign: f32, level: f32) -> bool {
    count_from(signal, sign, (1.0 + RIPPLE) * level) <= BEYOND * count_from(signal, sign, level)
}

/// The ceiling that a pile stands for, unless the sound is flat-topped by nature.
fn confirmed(signal: &[f32], sign: f32, [foot, top]: [f32; 2]) -> Option<f32> {
    // The histogram's edges are rounded.
    let band = foot * (1.0 - 1e-6)..=top * (1.0 + 1e-6);
    let pile: Vec<f32> = signal.iter().map(|v| sign * v).filter(|v| band.contains(v)).collect();
    let middle = super::quantile(&pile, 0.5);
    let share_equal = pile.iter().filter(|&&v| v == middle).count() as f64 / pile.len() as f64;
    // Dither leaves at most three samples in four at one value.
    let (level, fewest) = if share_equal > 0.8 {
        (middle, 2)
    } else {
        (foot.min(lowest_ripple(signal, sign, middle)), FEWEST_RUNS)
    };

    let [upper, lower] = [sign, -sign].map(|side| if side > 0.0 { level } else { f32::INFINITY });
    let runs = runs(signal, upper, lower);
    // A tone whose period is a whole number of samples repeats its peak, but never three times in a row.
    let is_flat = runs.iter().any(|run| run.len() >= 3);
    (runs.len() >= fewest && is_flat && has_round_neighbours(signal, sign, level)).then_some(level)
}

/// Ripple reaches as far below a ceiling as above it. A clipped sample that is missed is held fixed, and
/// keeps its whole peak down, while one that is freed needlessly costs little. So this errs low.
fn lowest_ripple(signal: &[f32], sign: f32, ceiling: f32) -> f32 {
    let ripple = signal.iter().map(|v| sign * v - ceiling);
    let above: Vec<f32> = ripple.filter(|v| (0.0..RIPPLE * ceiling).contains(v)).collect();
    ceiling * (1.0 - CEILING_MARGIN) - RIPPLE_MARGIN * super::quantile(&above, 0.99)
}

/// Whether some half-waves at the ceiling, or next to those, are round. A square wave has
/// none, even while it fades.
fn has_round_neighbours(signal: &[f32], sign: f32, level: f32) -> bool {
    let mean = (signal.iter().map(|&v| f64::from(v)).sum::<f64>() / signal.len() as f64) as f32;
    let height = level - sign * mean;
    let (mut clipped, mut accompanied, mut since_clipped) = (0.0, 0.0, usize::MAX);
    let is_round = |half: &[f32]| {
        let peak = half.iter().fold(0.0_f32, |peak, v| peak.max((v - mean).abs()));
        let average = || half.iter().map(|v| (v - mean).abs()).sum::<f32>() / half.len() as f32;
        peak > FAINT * height && average() < ROUND * peak.min(height)
    };
    for half in signal.chunk_by(|a, b| (*a > mean) == (*b > mean)) {
        since_clipped = since_clipped.saturating_add(1);
        if half.iter().any(|v| sign * v >= level) {
            (clipped, since_clipped) = (clipped + 1.0, 0);
        }
        if since_clipped <= 4 && is_round(half) {
            (accompanied, since_clipped) = (accompanied + 1.0, usize::MAX);
        }
    }
    accompanied >= f64::max(1.0, ACCOMPANIED * clipped)
}
