//! Which channels share their gains.
//!
//! Pooled evidence is surer, and the same gains hold the image still. But a gain `G` that suits one
//! channel leaves another, whose SNR is `ξ`, an error of `G² + (1 − G)²ξ` times its noise, where its own
//! would leave `ξ/(1 + ξ)`. So channels share only where that costs each of them next to nothing.

use super::noise_stft::NoiseStft;
use super::pilot;
use super::scaled_noise::ScaledNoise;
use crate::solver::Operator;
use crate::stft::window;

/// A cell spans this many frames and this many bins. Cells are taken `STRIDE` frames apart.
const CELL: usize = 3;
const STRIDE: usize = 12;
/// A cell of noise alone seldom has more than this multiple of its mean power.
const NOISE_CEILING: f32 = 1.7;
/// The error that any gain leaves, as a share of the noise, for the faint sound that it misses.
const LEAST_ERROR: f32 = 0.03;
/// Sharing may seem to add this share to a channel's error, which is what the surer evidence wins back.
const TOLERANCE: f64 = 0.07;

#[derive(Clone, Copy)]
struct Cell {
    snr: f32,
    noise: f32,
}

/// `noise` must have a group for each channel.
pub(super) fn group(u: &[f32], noise: &ScaledNoise) -> Vec<Vec<usize>> {
    let mut groups = vec![vec![0]];
    if noise.groups.len() == 1 {
        return groups;
    }
    let cells = cells(u, noise);
    for channel in 1..cells.len() {
        let suits = |a: usize, b: usize| cost_of_sharing(&cells[a], &cells[b]) <= TOLERANCE;
        match groups.iter_mut().find(|group| suits(channel, group[0]) && suits(group[0], channel)) {
            Some(group) => group.push(channel),
            None => groups.push(vec![channel]),
        }
    }
    groups
}

/// The cells of each channel.
fn cells(u: &[f32], noise: &ScaledNoise) -> Vec<Vec<Cell>> {
    let mut frames =
        NoiseStft::new(noise, 1.0, window::len_for(pilot::SECONDS, noise.estimate.rate));
    let (bins, count, channels) = (frames.stft.bins(), frames.stft.frames(), noise.groups.len());
    let (mut block, mut power) = (vec![0.0; frames.stft.block_len()], vec![0.0; bins]);
    let [mut ratios, mut sums] = [(); 2].map(|()| vec![0.0; channels * bins]);
    let mut cells = vec![Vec::new(); channels];
    for first in (0..count.saturating_sub(CELL - 1)).step_by(STRIDE.min(count / STRIDE).max(1)) {
        sums.fill(0.0);
        for frame in first..first + CELL {
            frames.measure(frame, u, &mut block, &mut ratios);
            sums.iter_mut().zip(&ratios).for_each(|(sum, ratio)| *sum += ratio);
        }
        for (channel, sums) in sums.chunks(bins).enumerate() {
            frames.noise(first + CELL / 2, &[channel], &mut power);
            cells[channel].extend(sums.chunks_exact(CELL).zip(power.chunks(CELL)).map(
                |(sums, power)| {
                    let ratio = sums.iter().sum::<f32>() / (CELL * CELL) as f32;
                    Cell { snr: (ratio - NOISE_CEILING).max(0.0), noise: power[CELL / 2] }
                },
            ));
        }
    }
    cells
}

/// The share by which the error in one channel grows if it shares its gains with another.
fn cost_of_sharing(own: &[Cell], other: &[Cell]) -> f64 {
    let (mut alone, mut added) = (f64::MIN_POSITIVE, 0.0);
    for (own, other) in own.iter().zip(other) {
        let [lost_alone, lost] =
            [own.snr, own.snr.midpoint(other.snr)].map(|snr| (1.0 + snr).recip());
        alone += f64::from(own.noise) * f64::from(1.0 - lost_alone + LEAST_ERROR);
        added += f64::from(own.noise) * f64::from((1.0 + own.snr) * (lost - lost_alone).powi(2));
    }
    added / alone
}
