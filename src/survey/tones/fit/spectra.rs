//! Between a fit and the frames: reads the harmonics, and takes them out.

use std::f64::consts::TAU;

use num_complex::Complex32;

use super::super::frames::ToneFrames;
use super::super::lobe;
use super::Fit;

/// Power this far below the recording's is rounding error.
const FAINTEST: f32 = 1e-12;

impl Fit {
    /// The place of each harmonic in a frame's bins and its phase, as far as the bins go.
    fn places(
        &self,
        frames: &ToneFrames,
        frame: usize,
    ) -> impl Iterator<Item = (f32, Complex32)> + use<> {
        let (sin, cos) = ((TAU * self.phase[frame].fract()) as f32).sin_cos();
        let (bin, mut turn) = ((self.pitch[frame] / frames.spacing()) as f32, Complex32::ONE);
        let fitting = if bin >= 1.0 { ((frames.size / 2 - 2) as f32 / bin) as usize } else { 0 };
        (1..=self.harmonics.min(fitting)).map(move |k| {
            turn *= Complex32::new(cos, sin);
            (k as f32 * bin, turn)
        })
    }

    /// Reads every harmonic at the present pitch, in the frames that are whole.
    pub(super) fn read(&mut self, frames: &ToneFrames) {
        self.beside.fill(f32::INFINITY);
        for t in 0..frames.len() {
            for c in (0..self.channels).filter(|&c| frames.is_whole(t, c)) {
                let row = frames.row(t, c);
                for (cell, (bin, turn)) in self.cells(t, c).zip(self.places(frames, t)) {
                    let (seen, beside) = lobe::read(row, bin);
                    (self.seen[cell], self.beside[cell]) = (seen * turn.conj(), beside + FAINTEST);
                }
            }
        }
    }

    /// Takes the tone out of `row`, a spectrum of one frame's channel.
    pub fn subtract(
        &self,
        frames: &ToneFrames,
        frame: usize,
        channel: usize,
        row: &mut [Complex32],
    ) {
        self.subtract_at(self.places(frames, frame), frame, channel, row);
    }

    /// Takes the tone out of the frames, so that the next is fitted to what is left.
    pub fn erase(&self, frames: &mut ToneFrames) {
        for t in 0..frames.len() {
            for c in 0..self.channels {
                self.subtract_at(self.places(frames, t), t, c, frames.row_mut(t, c));
            }
        }
    }

    fn subtract_at(
        &self,
        places: impl Iterator<Item = (f32, Complex32)>,
        frame: usize,
        channel: usize,
        row: &mut [Complex32],
    ) {
        for ((bin, turn), amplitude) in places.zip(self.amplitudes(frame, channel)) {
            if amplitude != Complex32::ZERO {
                lobe::add(row, bin, -amplitude * turn);
            }
        }
    }
}
