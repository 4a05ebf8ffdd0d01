//! The weight of each reading, and the weighted means that are the amplitudes.

use num_complex::Complex32;

use super::Fit;
use crate::vector::greater;

/// An amplitude counts only as far as its power exceeds this many times its nominal variance.
const DOUBT: f32 = 2.0;
/// A harmonic may be this many times as strong as it usually is, apart from the gain.
const HEADROOM: f32 = 2.0;
/// The shares of a harmonic's power that no reading is expected to match: before the fit, and in it.
const MISFITS: [f32; 2] = [0.05, 0.003];

impl Fit {
    /// Weighs each reading by the inverse power of what else is there, in its frame and the two next
    /// to it. Until the tone is `known`, a reading is held against its usual magnitude.
    pub(super) fn weigh(&mut self, known: bool) {
        let width = self.usual.len();
        let mut rest = vec![0.0; self.seen.len()];
        for (row, rest) in rest.chunks_mut(self.harmonics).enumerate() {
            let (gain, cells) = (self.gain[row], self.cells(0, row));
            let readings = rest.iter_mut().zip(&self.seen[cells.clone()]);
            let usual = &self.usual[self.cells(0, row % self.channels)];
            if known {
                // A silence before the tone starts must not outweigh all the readings of it.
                for (((rest, seen), amplitude), usual) in
                    readings.zip(&self.amplitude[cells]).zip(usual)
                {
                    let power = greater((amplitude * gain).norm_sqr(), usual * usual);
                    *rest = (seen - amplitude * gain).norm_sqr() + MISFITS[1] * power;
                }
            } else {
                for ((rest, seen), usual) in readings.zip(usual) {
                    *rest =
                        2.0 * (seen.norm_sqr().sqrt() - usual).powi(2) + MISFITS[0] * usual * usual;
                }
            }
        }
        rest.iter_mut().zip(&self.beside).for_each(|(rest, beside)| *rest += beside);
        let rows: Vec<&[f32]> = rest.chunks(width).collect();
        for (t, weights) in self.weight.chunks_mut(width).enumerate() {
            let (before, after) = (rows[t.saturating_sub(1)], rows[(t + 1).min(rows.len() - 1)]);
            for (((weight, &now), &before), &after) in
                weights.iter_mut().zip(rows[t]).zip(before).zip(after)
            {
                let or_now = |other: f32| if other < f32::INFINITY { other } else { now };
                *weight = 8.0 / (2.0 * now + or_now(before) + or_now(after));
            }
        }
    }

    /// Sets the amplitudes to weighted means, under a window that falls by `e` in `frames`.
    pub(super) fn average(&mut self, frames: f64) {
        let (width, count, keep) =
            (self.usual.len(), self.joined.len(), (-1.0 / frames).exp() as f32);
        self.run_forward(keep);
        let (mut sums, mut totals) = (vec![Complex32::ZERO; width], vec![0.0; width]);
        for t in (0..count).rev() {
            let keep = if self.joined.get(t + 1) == Some(&true) { keep } else { 0.0 };
            let amplitude = &mut self.amplitude[t * width..][..width];
            let (support, usual) = (&mut self.support[t * width..][..width], &self.usual[..width]);
            for (line, (sum, total)) in sums.iter().zip(&totals).enumerate() {
                support[line] += keep * total;
                let mean = (amplitude[line] + sum * keep) * (1.0 / (support[line] + 1e-9));
                let power = mean.norm_sqr() + 1e-30;
                let sure = 1.0 - DOUBT / (power * support[line] + 1e-9);
                // What is louder than the tone can be is something else.
                let bound = (HEADROOM * usual[line]).powi(2) / power;
                let share =
                    if sure > 0.0 { sure } else { 0.0 } * if bound < 1.0 { bound } else { 1.0 };
                amplitude[line] = mean * share;
            }
            self.gather(t, keep, &mut sums, &mut totals);
        }
    }

    /// Leaves in `amplitude` and `support` the weighted sums of all readings up to each frame.
    pub(super) fn run_forward(&mut self, keep: f32) {
        let width = self.usual.len();
        let (mut sums, mut totals) = (vec![Complex32::ZERO; width], vec![0.0; width]);
        for t in 0..self.joined.len() {
            self.gather(t, if self.joined[t] { keep } else { 0.0 }, &mut sums, &mut totals);
            self.amplitude[t * width..][..width].copy_from_slice(&sums);
            self.support[t * width..][..width].copy_from_slice(&totals);
        }
    }

    /// Fades running sums by `keep`, and adds a frame's readings.
    pub(super) fn gather(
        &self,
        frame: usize,
        keep: f32,
        sums: &mut [Complex32],
        totals: &mut [f32],
    ) {
        let rows = sums.chunks_mut(self.harmonics).zip(totals.chunks_mut(self.harmonics));
        for (c, (sums, totals)) in rows.enumerate() {
            let (gain, cells) = (self.gain[frame * self.channels + c], self.cells(frame, c));
            let readings = self.seen[cells.clone()].iter().zip(&self.weight[cells]);
            for ((sum, total), (seen, weight)) in sums.iter_mut().zip(totals).zip(readings) {
                // A sum that has faded away is dropped before it becomes denormal.
                let keep = if *total > 1e-12 { keep } else { 0.0 };
                *sum = *sum * keep + seen * (weight * gain);
                *total = *total * keep + weight * gain * gain;
            }
        }
    }
}
