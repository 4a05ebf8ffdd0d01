//! What the tone net sees of a tone. None of it depends on the gain. After any change here, raise the net's
//! version and train it again.
//!
//! A machine hums on whatever the music does, and a note comes and goes with it. So most features say how
//! steady the tone is, and what becomes of it when all else is quiet.

use super::candidate::Candidate;
use super::fit::{Fit, Reading};
use super::frames::ToneFrames;
use super::lobe::REACH;
use super::mains::MAINS;
use super::salience::ln;
use super::stats::{STRONG, ToneStats};
use crate::audio::order::quantile;
use crate::vector::clip;

pub(super) const FEATURES: usize = 49;
pub(super) type Features = [f32; FEATURES];

/// The quantiles that describe a distribution over the frames.
const SHARES: [f32; 5] = [0.02, 0.1, 0.3, 0.6, 0.95];
/// So much of the time counts as quiet.
const QUIET_SHARE: f32 = 0.08;
/// The loudness of a frame is read up to this frequency, which every rate from 8 kHz has.
const TOP_HERTZ: f64 = 4000.0;

/// What the searches have found of the whole recording.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    pub paused: bool,
    /// The number of steady lines. An organ or a pad has many.
    pub lines: usize,
    pub takes: usize,
}

pub(super) fn of(
    tone: &Candidate,
    fit: &Fit,
    frames: &ToneFrames,
    around: Surroundings,
) -> Features {
    let mut row = Vec::with_capacity(FEATURES);
    row.extend([tone.mains, tone.proven, fit.wavers, around.paused].map(f32::from));
    row.extend([around.lines, around.takes].map(|count| ln(1.0 + count as f32) / 2.0));
    row.extend(summary(&tone.stats));
    add_course(&mut row, fit, frames, tone.stats.hertz);
    debug_assert_eq!(row.len(), FEATURES);
    std::array::from_fn(|index| clip(row[index], 6.0))
}

/// Its pitch, its level and its harmonics.
fn summary(stats: &ToneStats) -> [f32; 15] {
    let ToneStats { hertz, drift, share, seconds, presence, swing, clarity, .. } = *stats;
    let (powers, strong) = (stats.powers(), stats.numbers(STRONG));
    let total: f64 = powers.iter().sum();
    let semitones = 12.0 * (hertz / 440.0).log2();
    let off_mains = MAINS.iter().map(|mains| (hertz / mains - 1.0).abs()).fold(0.1, f64::min);
    let log = |value: f64| ln(value as f32 + 1e-12);
    [
        log(hertz / 500.0),
        6.0 * (semitones - semitones.round()).abs() as f32 - 1.5,
        log(off_mains / 0.005 + 0.04),
        log(drift / 0.002 + 0.05),
        log(share / 0.01) / 2.0,
        log(seconds / 8.0),
        log(1.03 - presence) + 2.0,
        log(f64::from(swing).min(100.0) - 0.95),
        log(f64::from(clarity[0]) / 10.0 + 0.01) / 2.0,
        log(f64::from(clarity[1]) / 50.0 + 0.01) / 2.0,
        2.0 * (powers[0] / total) as f32 - 1.0,
        2.0 * (powers.iter().step_by(2).sum::<f64>() / total) as f32 - 1.0,
        log(strong.len().max(1) as f64) - 1.0,
        log(*strong.last().unwrap_or(&1) as f64) - 1.0,
        log(stats.numbers(0.0).len().max(1) as f64) - 1.0,
    ]
}

/// How its strongest harmonic fares over time.
fn add_course(row: &mut Vec<f32>, fit: &Fit, frames: &ToneFrames, hertz: f64) {
    let (times, readings): (Vec<usize>, Vec<Reading>) =
        (0..frames.len()).filter_map(|t| Some((t, fit.strongest_in(t)?))).unzip();
    let each = |value: &dyn Fn(usize) -> f32| (0..times.len()).map(value).collect::<Vec<f32>>();
    let usual = quantile(&mut each(&|at| readings[at].fitted), 0.85) + 1e-20;
    let level = |power: f32| ln(power / usual + 1e-4) / 2.0;
    let seen = each(&|at| level(readings[at].seen));
    let fitted = each(&|at| level(readings[at].fitted));
    let misfit = each(&|at| level(readings[at].misfit));
    let beside = each(&|at| level(readings[at].beside));
    let loudness = each(&|at| loudness_of(frames, times[at]));

    let spread = |values: &[f32]| SHARES.map(|share| quantile(&mut values.to_vec(), share));
    let over_time = [&seen, &fitted, &misfit].into_iter().flat_map(|values| spread(values));
    row.extend(over_time.map(|level| 3.0 * level / (1.0 + level.abs()).sqrt()));
    // Around a machine's line, the fit leaves no more than lies beside it.
    let [_, low, _, middle, _] = spread(&each(&|at| misfit[at] - beside[at]));
    let strays = each(&|at| (fit.pitch[times[at]] / hertz - 1.0).abs() as f32);
    let cuts = readings.iter().filter(|reading| !reading.is_joined).count();
    row.extend([low, middle, ln(spread(&strays)[3] / 0.001 + 0.03), ln(1.0 + cuts as f32)]);

    let [quiet, typical] = [QUIET_SHARE, 0.5].map(|share| quantile(&mut loudness.clone(), share));
    let when_quiet = |values: &Vec<f32>| {
        let some = values.iter().zip(&loudness).filter(|(_, loudness)| **loudness <= quiet);
        let mut some: Vec<f32> = some.map(|(&value, _)| value).collect();
        [0.2, 0.6].map(|share| quantile(&mut some, share))
    };
    row.extend([&seen, &misfit].into_iter().flat_map(when_quiet));
    row.extend([when_quiet(&beside)[1], typical - quiet]);
    row.extend([&seen, &fitted, &misfit].map(|values| 3.0 * correlation(values, &loudness)));
}

/// The mean log power of a frame, which a few lines hardly move.
fn loudness_of(frames: &ToneFrames, frame: usize) -> f32 {
    let bins = (frames.size / 2).min((TOP_HERTZ / frames.spacing()) as usize);
    let rows = (0..frames.channels()).flat_map(|c| &frames.row(frame, c)[REACH..][..bins]);
    rows.map(|value| ln(value.norm_sqr() + 1e-14)).sum::<f32>() / (bins * frames.channels()) as f32
}

/// Pearson's, but near 0 if either hardly varies.
fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let count = a.len().max(1) as f32;
    let covariance = |a: &[f32], b: &[f32]| {
        let [mean_a, mean_b] = [a, b].map(|values| values.iter().sum::<f32>() / count);
        a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f32>() / count
    };
    covariance(a, b) / ((covariance(a, a) + 0.003) * (covariance(b, b) + 0.003)).sqrt()
}
