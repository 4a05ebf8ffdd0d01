//! A first guess at each harmonic's amplitude, from a histogram of its readings.

use std::ops::Range;

use super::super::path::highest;
use super::{Fit, ln};

/// The columns of log power, each half a nat (2 dB) wide, and the one of the recording's power.
const COLUMNS: usize = 64;
const UNITY: f32 = 58.0;
/// Other sound seldom cancels a tone, so no more than this share of the readings lie below it.
const BELOW: f32 = 0.4;

/// A peak further down than so many columns is the tone behind a shut gate.
const ALIKE: usize = 7;

impl Fit {
    /// The amplitude that each harmonic has most often `during` these frames, when it is heard alone.
    pub(super) fn modes(&self, during: Range<usize>) -> Vec<f32> {
        let width = self.channels * self.harmonics;
        let (mut all, mut clear) = (vec![[0.0; COLUMNS]; width], vec![[0.0; COLUMNS]; width]);
        let cells = during.start * width..(during.end * width).min(self.seen.len());
        for (cell, line) in
            cells.zip((0..width).cycle()).filter(|&(cell, _)| self.beside[cell].is_finite())
        {
            let power = self.seen[cell].norm_sqr() + f32::MIN_POSITIVE;
            let place = (2.0 * ln(power) + UNITY).clamp(0.0, (COLUMNS - 2) as f32);
            let (column, clarity) = (place as usize, power / (power + 10.0 * self.beside[cell]));
            all[line][column] += 1.0;
            clear[line][column] += clarity * (column as f32 + 1.0 - place);
            clear[line][column + 1] += clarity * (place - column as f32);
        }
        let mode = |(all, clear): (&[f32; COLUMNS], &[f32; COLUMNS])| {
            let mut left = BELOW * all.iter().sum::<f32>();
            let reached = all.iter().position(|count| {
                left -= count;
                left < 0.0
            });
            // Notes only add, so of two peaks that are much alike, the lower is the tone.
            let clear = &clear[..reached.unwrap_or(0) + 2];
            let top = highest(clear);
            let is_peak = |&column: &usize| {
                clear[column] > 0.5 * clear[top] && clear[column] > clear[column + 1]
            };
            (((top.saturating_sub(ALIKE)..top).find(is_peak).unwrap_or(top) as f32 - UNITY) / 4.0)
                .exp()
        };
        all.iter().zip(&clear).map(mode).collect()
    }
}
