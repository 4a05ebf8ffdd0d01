//! Corrects the phase of the fundamental from all harmonics at once.

use std::f64::consts::TAU;

use super::super::frames::ToneFrames;
use super::Fit;
use super::phase::{self, Reading};

impl Fit {
    /// A quick error in the phase shows between the readings and the amplitudes. A slow one turns
    /// the amplitudes themselves.
    pub(super) fn follow_pitch(&mut self, frames: &ToneFrames) {
        let width = self.usual.len();
        let mut slow = 0.0;
        let mut reading = |t: usize| {
            let (mut across, mut precision, mut turned, mut inertia) = (0.0, 1e-9, 0.0, 1e-9);
            let back = if self.joined[t] { width } else { 0 };
            for c in 0..self.channels {
                let gain = self.gain[t * self.channels + c];
                for (k, cell) in (1..).zip(self.cells(t, c)) {
                    let (k, amplitude) = (k as f32, self.amplitude[cell]);
                    let (weight, support) = (k * self.weight[cell] * gain, k * self.support[cell]);
                    across += weight * (self.seen[cell] * amplitude.conj()).im;
                    precision += weight * k * gain * amplitude.norm_sqr();
                    let turn = amplitude * self.amplitude[cell - back].conj();
                    turned += support * turn.im;
                    inertia += support * k * turn.norm_sqr().sqrt();
                }
            }
            slow += f64::from(turned / inertia);
            let turns = self.phase[t] + (slow + f64::from(across / precision)) / TAU;
            Reading { turns, precision: TAU * TAU * f64::from(precision), joined: self.joined[t] }
        };
        let readings: Vec<Reading> = (0..frames.len()).map(&mut reading).collect();
        let smooth = phase::smooth(&readings, self.pitch[0] * frames.hop());
        for (t, [phase, speed]) in smooth.into_iter().enumerate() {
            (self.phase[t], self.pitch[t]) = (phase, speed / frames.hop());
        }
    }
}
