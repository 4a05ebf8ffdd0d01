//! The model's transform: windows of 20 ms that overlap by half.
//!
//! It was trained at 48 kHz. The same duration at another rate has the same bins, 50 Hz apart, and only
//! more or fewer of them. So nothing is resampled.

use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex32;
use realfft::RealFftPlanner;

const FRAMES_A_SECOND: f64 = 100.0;

pub(super) struct Frames {
    window: Vec<f32>,
}

impl Frames {
    pub fn new(rate: u32) -> Self {
        let size = 2 * (f64::from(rate) / FRAMES_A_SECOND).round() as usize;
        // Vorbis's window, whose squares add up to 1.
        let weight = |n| (FRAC_PI_2 * (PI * (n as f64 + 0.5) / size as f64).sin().powi(2)).sin();
        Self { window: (0..size).map(|n| weight(n) as f32).collect() }
    }

    /// The spectra that cover `signal`, and so many `more`. The first ends one hop into it.
    pub fn analyse(&self, signal: &[f32], more: usize) -> Vec<Vec<Complex32>> {
        let (size, hop) = (self.window.len(), self.window.len() / 2);
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let mut padded = [&vec![0.0; hop], signal].concat();
        padded.resize((signal.len().div_ceil(hop) + 2 + more) * hop, 0.0);
        let spectrum = |samples: &[f32]| {
            let weighed = samples.iter().zip(&self.window).map(|(v, w)| v * w / size as f32);
            let (mut frame, mut spectrum): (Vec<f32>, _) =
                (weighed.collect(), fft.make_output_vec());
            fft.process(&mut frame, &mut spectrum).expect("the lengths are the plan's");
            spectrum
        };
        padded.windows(size).step_by(hop).map(spectrum).collect()
    }

    /// The `len` samples that have these spectra.
    pub fn synthesise(
        &self,
        spectra: impl Iterator<Item = Vec<Complex32>>,
        len: usize,
    ) -> Vec<f32> {
        let (size, hop) = (self.window.len(), self.window.len() / 2);
        let fft = RealFftPlanner::new().plan_fft_inverse(size);
        let (mut padded, mut frame) = (vec![0.0; len + 2 * size], fft.make_output_vec());
        for (index, mut spectrum) in spectra.enumerate() {
            (spectrum[0].im, spectrum[hop].im) = (0.0, 0.0);
            fft.process(&mut spectrum, &mut frame).expect("the lengths are the plan's");
            for ((sum, v), w) in padded[index * hop..].iter_mut().zip(&frame).zip(&self.window) {
                *sum += v * w;
            }
        }
        padded[hop..][..len].to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_its_input_back_at_any_rate_and_length() {
        for (rate, len) in [(8000, 1), (11_025, 2001), (44_100, 4410), (192_000, 9999)] {
            let signal: Vec<f32> = (0..len).map(|n| (n as f32).powi(2).cos()).collect();
            let frames = Frames::new(rate);
            let back = frames.synthesise(frames.analyse(&signal, 0).into_iter(), len);
            assert!(signal.iter().zip(&back).all(|(a, b)| (a - b).abs() < 1e-4), "{rate} Hz");
        }
    }
}
