//! Fits a tone to the frames. Harmonic `k` of a channel is
//!
//! `gain(t) · amplitude_k(t) · exp(2πi k phase(t))`
//!
//! The phase is common to all, and follows the pitch. The gain is common to a channel, and may jump,
//! as when a machine starts or a gate shuts. The amplitudes change only over seconds. Each reading
//! is weighed by how little else is heard beside it, so pauses and gaps between notes decide.

mod amplitude;
mod cuts;
mod gain;
mod phase;
mod pitch;
mod spectra;
mod usual;

use std::ops::Range;

use num_complex::Complex32;

use super::frames::ToneFrames;
use super::salience::ln;

/// The seconds over which amplitudes are averaged, round by round. A short mean survives an error
/// in the pitch and shows it, so that the next can be longer.
const LOCKING: [f64; 5] = [0.05, 0.1, 0.15, 0.25, 0.4];
/// The same, once the pitch is close enough for the gain to be judged.
const SETTLING: [f64; 3] = [0.8, 2.0, 3.0];
/// The same, on either side of an edit, and of a stretch in which the pitch was lost.
const CUTS: [f64; 2] = [0.3, 1.2];

/// The tables run by frame, channel and harmonic, and are in the units of the frames.
#[derive(Clone)]
pub(crate) struct Fit {
    /// Whether the pitch was followed from moment to moment.
    pub wavers: bool,
    pub harmonics: usize,
    channels: usize,
    /// Of the fundamental in each frame, in hertz and in turns.
    pub pitch: Vec<f64>,
    phase: Vec<f64>,
    /// Whether each frame continues the one before.
    joined: Vec<bool>,
    /// By frame and channel.
    gain: Vec<f32>,
    /// What the frames hold at each harmonic, with the phase taken out.
    seen: Vec<Complex32>,
    /// The power of what they hold beside it. It is infinite where nothing can be read.
    beside: Vec<f32>,
    /// The inverse variances of `seen` and of `amplitude`.
    weight: Vec<f32>,
    support: Vec<f32>,
    amplitude: Vec<Complex32>,
    /// By channel and harmonic, the amplitude that the tone usually has.
    usual: Vec<f32>,
    /// The most by which the gain may take it above that.
    headroom: f32,
}

/// The powers at one harmonic of one channel, in one frame.
pub(super) struct Reading {
    pub seen: f32,
    pub fitted: f32,
    /// Of what the fit leaves at the harmonic, and of what lies beside it.
    pub misfit: f32,
    pub beside: f32,
    /// Whether the tone goes on from the frame before with no edit.
    pub is_joined: bool,
}

impl Fit {
    /// Starts from a `pitch` for each frame. `usual` has the amplitude of each harmonic of each channel.
    pub(super) fn of_known(
        frames: &ToneFrames,
        pitch: Vec<f64>,
        usual: Vec<f32>,
        headroom: f32,
        wavers: bool,
    ) -> Self {
        let start = Self::start(frames, pitch, usual.len() / frames.channels());
        Self { usual, headroom, wavers, ..start }.refined(frames)
    }

    /// The same for a tone of which little is known, but that it is on `during` these frames.
    pub(super) fn of_unknown(
        frames: &ToneFrames,
        pitch: Vec<f64>,
        harmonics: usize,
        during: Range<usize>,
        wavers: bool,
    ) -> Self {
        let start = Self::start(frames, pitch, harmonics);
        Self { usual: start.modes(during), wavers, ..start }.refined(frames)
    }

    fn start(frames: &ToneFrames, pitch: Vec<f64>, harmonics: usize) -> Self {
        let channels = frames.channels();
        let cells = frames.len() * channels * harmonics;
        let mut phase = vec![0.0; pitch.len()];
        for t in 1..pitch.len() {
            phase[t] = phase[t - 1] + 0.5 * (pitch[t - 1] + pitch[t]) * frames.hop();
        }
        let mut joined = vec![true; frames.len()];
        frames.takes.iter().for_each(|take| joined[take.start] = false);
        let mut fit = Self {
            harmonics,
            wavers: false,
            gain: vec![1.0; frames.len() * channels],
            seen: vec![Complex32::ZERO; cells],
            beside: vec![0.0; cells],
            weight: vec![0.0; cells],
            support: vec![0.0; cells],
            amplitude: vec![Complex32::ZERO; cells],
            channels,
            pitch,
            phase,
            joined,
            usual: Vec::new(),
            headroom: f32::INFINITY,
        };
        fit.read(frames);
        fit
    }

    fn refined(mut self, frames: &ToneFrames) -> Self {
        let span = |seconds: f64| seconds / frames.hop();
        self.weigh(false);
        for &seconds in &LOCKING[if self.wavers { 0 } else { LOCKING.len() - 1 }..] {
            self.average(span(seconds));
            self.follow_pitch(frames);
            self.read(frames);
        }
        CUTS.into_iter().for_each(|seconds| self.find_cuts(span(seconds)));
        for (round, seconds) in SETTLING.into_iter().enumerate() {
            self.average(span(seconds));
            self.weigh(true);
            self.follow_gain();
            if round + 1 < SETTLING.len() {
                self.follow_pitch(frames);
                self.read(frames);
            }
        }
        self
    }

    /// Where the harmonics of a frame's channel are in the tables.
    fn cells(&self, frame: usize, channel: usize) -> Range<usize> {
        let start = (frame * self.channels + channel) * self.harmonics;
        start..start + self.harmonics
    }

    /// The amplitude of each harmonic in a frame's channel.
    pub fn amplitudes(&self, frame: usize, channel: usize) -> impl Iterator<Item = Complex32> {
        let gain = self.gain[frame * self.channels + channel];
        self.amplitude[self.cells(frame, channel)].iter().map(move |a| a * gain)
    }

    /// In a frame that can be read, the powers at the harmonic that is strongest over all frames.
    pub(super) fn strongest_in(&self, frame: usize) -> Option<Reading> {
        let (line, _) = self.usual.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let cell = frame * self.usual.len() + line;
        let (seen, beside) = (self.seen[cell], self.beside[cell]);
        let fitted = self.amplitude[cell] * self.gain[cell / self.harmonics];
        beside.is_finite().then(|| Reading {
            seen: seen.norm_sqr(),
            fitted: fitted.norm_sqr(),
            misfit: (seen - fitted).norm_sqr(),
            beside,
            is_joined: self.joined[frame],
        })
    }

    /// The negative log likelihood of what the tone leaves, in nats a frame.
    pub(super) fn cost(&self) -> f32 {
        let read = self.weight.iter().filter(|&&weight| weight > 0.0);
        -read.map(|&weight| f64::from(ln(weight))).sum::<f64>() as f32 / self.joined.len() as f32
    }

    /// The tone's power over that of all else at its harmonics, summed over them.
    pub fn clarity(&self, frame: usize) -> f32 {
        let of = |c| {
            self.amplitudes(frame, c)
                .zip(&self.weight[self.cells(frame, c)])
                .map(|(a, w)| w * a.norm_sqr())
                .sum()
        };
        (0..self.channels).map(of).fold(0.0, f32::max)
    }
}
