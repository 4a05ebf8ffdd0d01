//! The gain that a channel's harmonics share. It holds still unless the readings insist.

use super::super::path::{self, Moves};
use super::Fit;

/// The gains are 0, and powers of two in this many steps an octave.
const STEPS: f32 = 4.0;
/// So many steps lie below 1, and as many above: 36 dB either way, which spans a gate.
const SIDE: usize = 24;
/// In nats.
const MOVES: Moves = Moves { reach: 2, step: 4.0, jump: 20.0 };
/// What a frame pays for any gain but 1, in nats.
const HABIT: f32 = 0.1;

impl Fit {
    pub(super) fn follow_gain(&mut self) {
        let mut gains: [f32; 2 * SIDE + 1] =
            std::array::from_fn(|i| ((i as f32 - SIDE as f32) / STEPS).exp2());
        gains[0] = 0.0;
        for c in 0..self.channels {
            let mut scores = Vec::with_capacity(self.joined.len() * gains.len());
            let ceilings = &self.usual[self.cells(0, c)];
            for t in 0..self.joined.len() {
                let (mut along, mut power, mut most) = (0.0, 0.0, 0.0);
                for (cell, ceiling) in self.cells(t, c).zip(ceilings) {
                    let (weight, amplitude) = (self.weight[cell], self.amplitude[cell]);
                    along += weight * (self.seen[cell] * amplitude.conj()).re;
                    power += weight * amplitude.norm_sqr();
                    most += if amplitude.re != 0.0 { weight * ceiling * ceiling } else { 0.0 };
                }
                let best = along / (power + 1e-9);
                scores.extend(gains.map(|gain| {
                    let barred = gain > 1.0 && gain * gain * power > most * self.headroom.powi(2);
                    let habit = if gain == 1.0 { 0.0 } else { HABIT };
                    let misfit = power * (gain - best) * (gain - best);
                    -habit - if barred || misfit > 1e3 { 1e3 } else { misfit }
                }));
            }
            for (t, step) in path::best(&mut scores, gains.len(), &MOVES).into_iter().enumerate() {
                self.gain[t * self.channels + c] = gains[step];
            }
        }
    }
}
