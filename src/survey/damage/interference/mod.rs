//! The buzz that a GSM phone induces in a cable or a microphone.
//!
//! The phone sends one burst in each frame of 120/26 ms, and none in every 26th frame. The standard fixes both,
//! so harmonics of that rate show where to look, and the [`train`] of bursts must then have its idle frame.

mod train;

use std::ops::Range;

use super::disturbance::{Detector, Disturbance, Excess, runs_of};
use super::{quantile, samples_in};
use crate::audio::Clip;
use crate::stft::{RealFft, window};
use crate::vector;

/// Frames a second.
const PITCH: f64 = 26.0 / 0.12;
/// The harmonics are looked for in blocks of about so many seconds, one in every two.
const BLOCK: f64 = 0.186;
/// Of the first so many, this many must have this many times the power around them.
const HARMONICS: usize = 16;
const FEWEST: usize = 7;
const PROMINENT: f32 = 8.0;
/// "Around" is so many bins to either side.
const AROUND: usize = 12;
/// Speech may hide the buzz for so many seconds.
const HIDDEN: f64 = 1.5;
/// The shape and the rate of the bursts are taken to hold for so many seconds.
const PIECE: f64 = 3.0;
/// A buzz lasts so many seconds at least. A vowel can hold the same pitch for nearly as long.
const SHORTEST: f64 = 0.6;

pub(crate) struct Interference;

impl Detector for Interference {
    const KIND: Disturbance = Disturbance::Interference;

    fn find(clip: &Clip) -> Vec<Excess> {
        let (mut found, rate) = (Vec::new(), clip.rate());
        for channel in 0..clip.channels() {
            let signal = clip.channel(channel);
            for stretch in suspects(signal, rate) {
                let (mut own, count) =
                    (Vec::new(), stretch.len().div_ceil(samples_in(PIECE, rate)));
                let edge = |piece: usize| stretch.start + stretch.len() / count * piece;
                for piece in (0..count).map(|piece| edge(piece)..edge(piece + 1)) {
                    let buzz = train::fit(&signal[piece.clone()], f64::from(rate) / PITCH);
                    let excess =
                        |(at, samples)| Excess { channel, start: piece.start + at, samples };
                    own.extend(buzz.map(excess));
                }
                if own.iter().map(|it| it.samples.len()).sum::<usize>()
                    >= samples_in(SHORTEST, rate)
                {
                    found.append(&mut own);
                }
            }
        }
        found
    }
}

/// The stretches in which the harmonics show, and as far around as they may be hidden.
fn suspects(signal: &[f32], rate: u32) -> Vec<Range<usize>> {
    let size = window::len_for(BLOCK, rate);
    let spacing = PITCH * size as f64 / f64::from(rate);
    let bins = (1..=HARMONICS).map(|harmonic| (harmonic as f64 * spacing).round() as usize);
    let bins: Vec<usize> = bins.filter(|bin| bin + AROUND < size / 2).collect();
    let window: Vec<f32> = window::hann(size).into_iter().map(|w| w as f32).collect();
    let (mut fft, mut re) = (RealFft::new(size), vec![0.0; size / 2 + 1]);
    let mut im = re.clone();
    let shows = |block: &[f32]| {
        vector::combine(fft.frame(), block, &window, |v, w| v * w);
        fft.forward(&mut re, &mut im);
        let power = |bin: usize| re[bin] * re[bin] + im[bin] * im[bin];
        let is_prominent = |&&bin: &&usize| {
            let around: Vec<f32> = (bin - AROUND..=bin + AROUND).map(power).collect();
            power(bin) > PROMINENT * quantile(&around, 0.5)
        };
        bins.iter().filter(is_prominent).count() >= FEWEST
    };
    let shown: Vec<bool> = signal.chunks_exact(size).step_by(2).map(shows).collect();
    let reach = samples_in(HIDDEN, rate).div_ceil(2 * size);
    let is_near =
        |n: usize| shown[n.saturating_sub(reach)..shown.len().min(n + reach + 1)].contains(&true);
    let edge = |n: usize| if n == shown.len() { signal.len() } else { 2 * size * n };
    runs_of(shown.len(), is_near).into_iter().map(|run| edge(run.start)..edge(run.end)).collect()
}
