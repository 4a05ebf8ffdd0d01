//! Pitches that drift. Each peak of each frame votes for the fundamentals that it may be a harmonic
//! of, and a slow path through the votes is a pitch.

use std::ops::Range;

use super::frames::Frames;
use super::lobe;
use super::path::{self, Moves};
use super::salience;

/// A peak is compared with this many bins on either side.
const SURROUND: usize = 10;
/// A peak's vote is its salience above the first of these, up to the second.
const SALIENT: Range<f32> = 1.0..3.0;
/// The error of a peak's frequency, in bins.
const BLUR: f64 = 0.3;
/// The fastest change of a machine's pitch, as a share a second. Vibrato is ten times as fast.
const FASTEST: f64 = 0.04;
/// What a path pays to change its pitch by 1%, in votes.
const PRICE: f64 = 4.0;
/// The step of the coarsest grid of pitches, as a share.
const STEP: f64 = 0.002;
/// The harmonics that vote.
pub(super) const VOTERS: usize = 12;

/// Pitches in equal ratios.
struct Grid {
    lowest: f64,
    step: f64,
    width: usize,
}

impl Grid {
    fn new(hertz: Range<f64>, step: f64) -> Self {
        Self {
            lowest: hertz.start,
            step,
            width: ((hertz.end / hertz.start).ln() / step) as usize + 1,
        }
    }

    fn hertz(&self, column: usize) -> f64 {
        self.lowest * (column as f64 * self.step).exp()
    }

    /// For rows that are `seconds` apart.
    fn moves(&self, seconds: f64, jump: f32) -> Moves {
        let reach = (FASTEST * seconds / self.step).ceil() as usize;
        Moves { reach, step: (PRICE * self.step / 0.01) as f32, jump }
    }

    /// Adds to `row` the votes of `peaks` as harmonic `k`.
    fn vote(&self, row: &mut [f32], peaks: &[Peak], k: usize, weight: f32) {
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

struct Peak {
    log_hertz: f32,
    /// As a share of the frequency.
    blur: f32,
    vote: f32,
}

fn peaks(frames: &Frames, frame: usize) -> Vec<Peak> {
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

/// The pitch in each frame, within `hertz`, of a tone whose harmonics reach up to number `top`.
/// `score` fills a frame's row.
fn follow(
    frames: &Frames,
    hertz: Range<f64>,
    top: usize,
    score: impl Fn(&Grid, usize, &mut [f32]),
) -> Vec<f64> {
    let finest = (hertz.end / hertz.start).ln() / 300.0;
    let step = (BLUR * frames.spacing() / (top as f64 * hertz.end)).min(STEP).max(finest);
    let grid = Grid::new(hertz, step);
    let mut scores = vec![0.0; frames.len() * grid.width];
    scores.chunks_mut(grid.width).enumerate().for_each(|(frame, row)| score(&grid, frame, row));
    let moves = grid.moves(frames.hop(), f32::INFINITY);
    let paths = frames.takes.iter().flat_map(|take| {
        path::best(&mut scores[take.start * grid.width..take.end * grid.width], grid.width, &moves)
    });
    paths.map(|column| grid.hertz(column)).collect()
}

/// Follows a glide by the votes of the peaks.
pub(super) fn follow_unknown(frames: &Frames, glide: &Glide) -> Vec<f64> {
    follow(frames, glide.hertz.clone(), glide.voters, |grid, frame, row| {
        let peaks = peaks(frames, frame);
        (1..=glide.voters).for_each(|k| grid.vote(row, &peaks, k, 1.0));
    })
}

/// Follows a tone by how much its `harmonics` would explain: each a channel, a number and an
/// amplitude. A note of another height then says nothing, and a gap rules a pitch out.
pub(super) fn follow_known(
    frames: &Frames,
    hertz: Range<f64>,
    harmonics: &[(usize, usize, f32)],
) -> Vec<f64> {
    let top = harmonics.iter().map(|harmonic| harmonic.1).max().unwrap_or(1);
    follow(frames, hertz, top, |grid, frame, row| {
        let (mut bin, ratio) = ((grid.lowest / frames.spacing()) as f32, grid.step.exp() as f32);
        for score in row {
            for &(channel, k, usual) in
                harmonics.iter().filter(|h| h.1 as f32 * bin < (frames.size / 2) as f32)
            {
                let (seen, beside) = lobe::read(frames.row(frame, channel), k as f32 * bin);
                let (power, rest) = (seen.norm_sqr(), beside + 0.01 * usual * usual);
                *score += salience::ln((power + rest) / ((power.sqrt() - usual).powi(2) + rest));
            }
            bin *= ratio;
        }
    })
}

/// A pitch that may be a drifting tone's.
#[derive(Debug)]
pub(super) struct Glide {
    pub hertz: Range<f64>,
    pub voters: usize,
}

/// Frames are looked at this many seconds apart.
const STRIDE_SECONDS: f64 = 0.14;
/// The fundamentals of motors, and the frequencies of lone whines.
const MOTORS: Range<f64> = 45.0..1500.0;
const WHINES: Range<f64> = 1000.0..20_000.0;
/// The mean votes in a frame that each needs.
const MOTOR_VOTES: f32 = 2.0;
const WHINE_VOTES: f32 = 0.9;
/// Votes in a frame beyond this count for little.
const MOST_VOTES: f32 = 3.0;
/// A drifting tone stays within this ratio.
const WIDEST: f64 = 1.15;

/// The likeliest motor, and the likeliest lone whine.
pub(super) fn propose(frames: &Frames) -> Vec<Glide> {
    let stride = (STRIDE_SECONDS / frames.hop()).round().max(1.0);
    let peaks: Vec<_> =
        (0..frames.len()).step_by(stride as usize).map(|t| peaks(frames, t)).collect();
    let weights: [f32; VOTERS] = std::array::from_fn(|k| (k as f32 + 1.0).powf(-0.25));
    let search = |(hertz, harmonics, needed): (Range<f64>, usize, f32)| {
        let grid = Grid::new(hertz, STEP);
        let mut votes = vec![0.0; peaks.len() * grid.width];
        for (row, peaks) in votes.chunks_mut(grid.width).zip(&peaks) {
            // Falling weights put a pitch ahead of the octave below it.
            (1..=harmonics).for_each(|k| grid.vote(row, peaks, k, weights[k - 1]));
            // A loud chord must not make up for a long absence.
            row.iter_mut().for_each(|votes| {
                *votes = if *votes < MOST_VOTES {
                    *votes
                } else {
                    MOST_VOTES + 0.2 * (*votes - MOST_VOTES)
                }
            });
        }
        let moves = grid.moves(stride * frames.hop(), f32::INFINITY);
        let mut path = path::best(&mut votes, grid.width, &moves);
        let mean = votes[votes.len() - grid.width + path[path.len() - 1]] / peaks.len() as f32;
        path.sort_unstable();
        let hertz =
            grid.hertz(path[0]) * (1.0 - STEP)..grid.hertz(path[path.len() - 1]) * (1.0 + STEP);
        (mean > needed && hertz.end < WIDEST * hertz.start)
            .then_some(Glide { hertz, voters: harmonics })
    };
    [(MOTORS, VOTERS, MOTOR_VOTES), (WHINES, 1, WHINE_VOTES)]
        .into_iter()
        .filter_map(search)
        .collect()
}
