//! Proposes tones that drift: slow paths through the votes of each frame's peaks.

use std::ops::Range;

use super::frames::ToneFrames;
use super::grid::{Grid, STEP, peaks};
use super::path;
use super::stats::ToneStats;
use crate::audio::order::sort_by;

/// The harmonics that vote.
pub(super) const VOTERS: usize = 12;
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

/// A pitch that may be a drifting tone's.
#[derive(Debug)]
pub(super) struct Glide {
    pub hertz: Range<f64>,
    /// How many of its harmonics vote.
    pub voters: usize,
}

impl Glide {
    /// A tone whose fundamental has been followed for a part of its way.
    pub fn around(part: &ToneStats) -> Self {
        let ratio = 1.01 + 2.0 * part.drift;
        Self { hertz: part.hertz / ratio..part.hertz * ratio, voters: VOTERS }
    }
}

/// The likeliest motor, and the likeliest lone whine.
pub(super) fn propose(frames: &ToneFrames) -> Vec<Glide> {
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
                *votes -= if *votes > MOST_VOTES { 0.8 * (*votes - MOST_VOTES) } else { 0.0 }
            });
        }
        let moves = grid.moves(stride * frames.hop());
        let mut path = path::best(&mut votes, grid.width, &moves);
        let mean = votes[votes.len() - grid.width + path[path.len() - 1]] / peaks.len() as f32;
        sort_by(&mut path, |&place| place as f64);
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
