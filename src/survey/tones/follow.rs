//! Follows a drifting pitch from frame to frame, closely enough for a fit to lock on.

use std::ops::Range;

use super::frames::ToneFrames;
use super::glides::Glide;
use super::grid::{BLUR, Grid, STEP, peaks};
use super::{lobe, path, salience};

/// The most pitches that are tried in a frame.
const WIDEST: f64 = 300.0;
/// The share of a harmonic's power that even the right pitch leaves unexplained.
const MISFIT: f32 = 0.01;

/// The pitch in each frame, within `hertz`, of a tone whose harmonics reach up to number `top`.
/// `score` fills a frame's row.
fn best(
    frames: &ToneFrames,
    hertz: Range<f64>,
    top: usize,
    score: impl Fn(&Grid, usize, &mut [f32]),
) -> Vec<f64> {
    let finest = (hertz.end / hertz.start).ln() / WIDEST;
    let step = (BLUR * frames.spacing() / (top as f64 * hertz.end)).min(STEP).max(finest);
    let grid = Grid::new(hertz, step);
    let mut scores = vec![0.0; frames.len() * grid.width];
    scores.chunks_mut(grid.width).enumerate().for_each(|(frame, row)| score(&grid, frame, row));
    let moves = grid.moves(frames.hop());
    let paths = frames.takes.iter().flat_map(|take| {
        path::best(&mut scores[take.start * grid.width..take.end * grid.width], grid.width, &moves)
    });
    paths.map(|column| grid.hertz(column)).collect()
}

/// Follows a glide by the votes of the peaks.
pub(super) fn unknown(frames: &ToneFrames, glide: &Glide) -> Vec<f64> {
    best(frames, glide.hertz.clone(), glide.voters, |grid, frame, row| {
        let peaks = peaks(frames, frame);
        (1..=glide.voters).for_each(|k| grid.vote(row, &peaks, k, 1.0));
    })
}

/// Follows a tone by how much its `harmonics` would explain: each a channel, a number and an
/// amplitude. A note of another height then says nothing, and a gap rules a pitch out.
pub(super) fn known(
    frames: &ToneFrames,
    hertz: Range<f64>,
    harmonics: &[(usize, usize, f32)],
) -> Vec<f64> {
    let top = harmonics.iter().map(|harmonic| harmonic.1).max().unwrap_or(1);
    best(frames, hertz, top, |grid, frame, row| {
        let (mut bin, ratio) = ((grid.lowest / frames.spacing()) as f32, grid.step.exp() as f32);
        for score in row {
            for &(channel, k, usual) in
                harmonics.iter().filter(|h| h.1 as f32 * bin < (frames.size / 2) as f32)
            {
                let (seen, beside) = lobe::read(frames.row(frame, channel), k as f32 * bin);
                let (power, rest) = (seen.norm_sqr(), beside + MISFIT * usual * usual);
                *score += salience::ln((power + rest) / ((power.sqrt() - usual).powi(2) + rest));
            }
            bin *= ratio;
        }
    })
}
