//! The gain that a channel's harmonics share. It holds still unless the readings insist.

use super::super::path::{self, Moves};
use super::Fit;

/// The gains are 0, and powers of two in this many steps an octave.
const STEPS: f32 = 4.0;
/// So many steps lie below 1, and as many above: 36 dB either way, which spans a gate.
const SIDE: usize = 24;
/// In nats.
const MOVES: Moves = Moves { reach: 2, step: 4.0, jump: 14.0 };
/// What a frame pays for any gain but 0 or 1, in nats.
const HABIT: f32 = 0.1;
/// What it pays besides for subtracting a known tone, in nats. Where other sound hides the tone for seconds on
/// end, as a podcast's intro may, it may be absent, and to subtract it would put it in.
const CAUTION: f32 = 0.1;
/// The most that a frame pays, so that sums keep their precision.
const BARRED: f32 = 1e3;

impl Fit {
    /// Sets each channel's gains to the likeliest path.
    pub(super) fn follow_gain(&mut self) {
        let mut gains: [f32; 2 * SIDE + 1] =
            std::array::from_fn(|i| ((i as f32 - SIDE as f32) / STEPS).exp2());
        gains[0] = 0.0;
        let caution = if self.headroom.is_finite() { CAUTION } else { 0.0 };
        for c in 0..self.channels {
            let mut scores = Vec::with_capacity(self.joined.len() * gains.len());
            let usual = &self.usual[self.cells(0, c)];
            for t in 0..self.joined.len() {
                let (mut along, mut power, mut most) = (0.0, 0.0, 0.0);
                for (cell, usual) in self.cells(t, c).zip(usual) {
                    let (weight, amplitude) = (self.weight[cell], self.amplitude[cell]);
                    along += weight * (self.seen[cell] * amplitude.conj()).re;
                    power += weight * amplitude.norm_sqr();
                    most += if amplitude.re != 0.0 { weight * usual * usual } else { 0.0 };
                }
                let best = along / (power + 1e-9);
                let highest = (most / (power + 1e-9)).sqrt() * self.headroom;
                let start = scores.len();
                scores.extend(gains.iter().map(|&gain| {
                    let misfit = power * (gain - best) * (gain - best);
                    let barred = (gain > 1.0) & (gain > highest) | (misfit > BARRED);
                    -if barred { BARRED } else { misfit }
                }));
                scores[start] += HABIT + caution;
                scores[start + SIDE] += HABIT;
            }
            for (t, step) in path::best(&mut scores, gains.len(), &MOVES).into_iter().enumerate() {
                self.gain[t * self.channels + c] = gains[step];
            }
        }
    }
}
