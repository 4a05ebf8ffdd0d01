//! The pilot: the mean of three estimates, with a short, a middling and a long window. Each multiplies
//! a coefficient by `max(0, 1 − θ/e)`, where `e` is the power over the noise's, averaged over its
//! neighbours. This is the persistent empirical Wiener shrinkage of Siedenburg and Dörfler.

use multiversion::multiversion;

use super::noise_stft::NoiseStft;
use super::scaled_noise::ScaledNoise;
use crate::solver::Operator;
use crate::stft::window;
use crate::vector::{self, greater, rough_log2};

/// The middling window. The others are four times shorter and longer.
pub(super) const SECONDS: f64 = 0.045;
/// The `θ` that leaves the least error.
pub(super) const THRESHOLD: f64 = 1.9;
/// A window of twice the length may cost this share more. Where it is all one, longer ones warble less.
const LONGER: f64 = 0.004;
/// The frames that a neighbourhood spans.
const DEPTH: usize = 5;

pub(super) struct Pilot {
    pub signal: Vec<f32>,
    /// The window length in which the recording is sparsest.
    pub best_window: usize,
}

impl Pilot {
    pub fn new(u: &[f32], noise: &ScaledNoise, sensitivity: f32, threshold: f32) -> Self {
        let middle = window::len_for(SECONDS, noise.estimate.rate);
        let mut signal = vec![0.0; u.len()];
        let [short, mid, long] = [middle / 4, middle, middle * 4].map(|size| {
            add_estimate(NoiseStft::new(noise, sensitivity, size), u, threshold, &mut signal)
        });
        // A parabola through the three costs stands for the lengths between them.
        let cost = |octaves: i32| {
            let t = f64::from(octaves) / 2.0;
            let bias = LONGER * noise.estimate.channels.len() as f64 * f64::from(octaves);
            (t * (long - short) + t * t * (long + short - 2.0 * mid)) / 2.0 - bias
        };
        let best = (-1..=2).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        Self { signal, best_window: (middle / 2) << (best + 1) }
    }
}

/// Adds a third of one window's estimate to `out`, and returns the logarithm of the window's cost: how
/// much of the plane the sound fills, since noise passes wherever it does. Bins count by the amplitude of
/// their noise; by its power, rumble alone would decide. Every channel has the same say.
#[multiversion(targets("x86_64+avx2"))]
fn add_estimate(mut frames: NoiseStft, u: &[f32], threshold: f32, out: &mut [f32]) -> f64 {
    let (bins, count, groups) = (frames.stft.bins(), frames.stft.frames(), frames.groups());
    let mut blocks = vec![vec![0.0; frames.stft.block_len()]; DEPTH];
    let mut ratios = vec![vec![0.0; groups.len() * bins]; DEPTH];
    let (mut columns, mut masks) = (vec![0.0; bins + 2], vec![0.0; groups.len() * bins]);
    let (mut noise, mut costs) = (vec![0.0; bins], vec![0.0; groups.len()]);
    for newest in 0..count + DEPTH / 2 {
        if newest < count {
            let ratios = &mut ratios[newest % DEPTH];
            frames.measure(newest, u, &mut blocks[newest % DEPTH], ratios);
            // Overlapping frames hold the same sound, so every second one tells the cost.
            for ((group, cost), ratio) in
                groups.iter().zip(&mut costs).zip(ratios.chunks(bins)).filter(|_| newest % 2 == 1)
            {
                frames.noise(newest, group, &mut noise);
                *cost += vector::sum(ratio, &noise, |ratio, noise| {
                    rough_log2(1.0 + ratio / 4.0) * noise.sqrt()
                });
            }
        }
        let Some(frame) = newest.checked_sub(DEPTH / 2) else { continue };

        for (group, mask) in masks.chunks_mut(bins).enumerate() {
            // Binomial weights: 1 4 6 4 1 along time, and 1 2 1 along frequency.
            let [a, b, c, d, e] = std::array::from_fn(|step| {
                let near = (frame + step).saturating_sub(DEPTH / 2).min(count - 1);
                &ratios[near % DEPTH][group * bins..][..bins]
            });
            for (i, column) in columns[1..=bins].iter_mut().enumerate() {
                *column = a[i] + e[i] + 4.0 * (b[i] + d[i]) + 6.0 * c[i];
            }
            (columns[0], columns[bins + 1]) = (columns[2], columns[bins - 1]);
            for (gain, near) in mask.iter_mut().zip(columns.windows(3)) {
                let ratio = (near[0] + 2.0 * near[1] + near[2]) / 64.0;
                *gain = (1.0 - threshold / greater(ratio, threshold)) / 3.0;
            }
        }
        frames.add_masked(frame, &mut blocks[frame % DEPTH], &masks, out);
    }
    let cells = ((count / 2).max(1) * (bins - 1)) as f64;
    groups
        .iter()
        .zip(costs)
        .map(|(group, cost)| group.len() as f64 * (cost / cells).max(1e-30).ln())
        .sum()
}
