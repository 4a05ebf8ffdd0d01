//! What RNNoise measures in a frame of 20 ms. It was trained at 48 kHz, but its bands are set in hertz,
//! so here they are measured at the recording's own rate, and nothing is resampled.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{BANDS, Bands, FRAMES_A_SECOND, PEAKS};
use crate::restore::voice::bands::Triangles;
use crate::stft::{RealFft, window};
use crate::survey::speech::pitch::Pitch;
use crate::survey::speech::pitch::copy_around;
use crate::vector;

/// The corner of RNNoise's high-pass filter, in hertz, and its damping `1/Q`.
const CORNER: f64 = 24.2;
const DAMPING: f32 = 1.26;

#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub powers: Bands,
    /// Each band's correlation with itself one period before.
    pub periodicity: Bands,
    /// In seconds.
    pub period: f32,
}

/// Measures frame after frame. Frame `i` is centred on `i` hundredths of a second.
pub(super) fn measure(
    mut signal: Vec<f32>,
    pitch: &Pitch,
    rate: u32,
) -> impl Iterator<Item = Measures> {
    high_pass(&mut signal, rate);
    let hop = f64::from(rate) / FRAMES_A_SECOND;
    let len = (2.0 * hop).round() as usize;
    let size = len.next_power_of_two();
    // The transform doubles its bins, and padding adds to their number.
    let scale = ((len * size) as f64).sqrt().recip();
    let vorbis = |hann: f64| ((FRAC_PI_2 * hann).sin() * scale) as f32;
    let window: Vec<f32> = window::hann(len).into_iter().map(vorbis).collect();
    let (mut fft, bins) = (RealFft::new(size), size / 2 + 1);
    let triangles = Triangles::new(&PEAKS, bins, rate);
    let [mut now, mut before] = [(); 2].map(|()| vec![0.0; 2 * bins]);
    let mut products = vec![0.0; 2 * bins];

    pitch.octaves.values().iter().enumerate().map(move |(frame, octaves)| {
        let period = (-octaves).exp2();
        let start = (frame as f64 * hop) as isize - len as isize / 2;
        let lag = (period * rate as f32).round() as isize;
        for (start, out) in [(start, &mut now), (start - lag, &mut before)] {
            let (samples, padding) = fft.frame().split_at_mut(len);
            copy_around(&signal, start, samples);
            vector::blend(samples, &window, |x, w| x * w);
            padding.fill(0.0);
            let (re, im) = out.split_at_mut(bins);
            fft.forward(re, im);
        }
        let [powers, earlier, shared] =
            [(&now, &now), (&before, &before), (&now, &before)].map(|(a, b)| {
                vector::combine(&mut products, a, b, |a, b| a * b);
                let (re, im) = products.split_at_mut(bins);
                vector::blend(re, im, |re, im| re + im);
                let mut sums = triangles.gather(re);
                // The two outer bands are half triangles.
                [0, BANDS - 1].into_iter().for_each(|band| sums[band] *= 2.0);
                sums
            });
        let periodicity =
            std::array::from_fn(|i| shared[i] / (1e-3 + powers[i] * earlier[i]).sqrt());
        Measures { powers, periodicity, period }
    })
}

/// A state-variable filter, which stays precise in `f32` at any rate.
fn high_pass(signal: &mut [f32], rate: u32) {
    /// Keeps both memories from becoming denormal in silence.
    const SPECK: f32 = 1e-9;
    let step = (TAU * CORNER / f64::from(rate)) as f32;
    let drag = step * (DAMPING + step);
    let (mut low, mut band) = (signal.first().copied().unwrap_or(0.0), 0.0);
    for sample in signal {
        // In this order, each sample waits least for the one before.
        let (driven, held) = (step * (*sample + SPECK), (DAMPING + step) * band);
        let next = (band + driven) - (step * low + drag * band);
        *sample = (*sample - low) - held;
        (low, band) = (low + step * band, next);
    }
}
