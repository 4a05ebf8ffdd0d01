//! A seeded room, for experiments.

use super::Clip;
use super::measure::from_decibels;
use super::synthetic::{gaussian, mix};
use crate::stft::RealFft;

/// The echo begins so many seconds after the sound, so the clean recording is just what a listener wants.
const LATE_SECONDS: f64 = 0.05;
/// It falls by 60 dB in so many seconds, as in a lecture hall.
const DECAY_SECONDS: f64 = 0.9;

/// `clean` with an echo that lies about `snr` dB below it. Each channel has echoes of its own.
pub(super) fn echoing(clean: &Clip, snr: f64, seed: u32) -> Clip {
    let rate = f64::from(clean.rate());
    let len = (DECAY_SECONDS * rate) as usize;
    let size = (2 * len).next_power_of_two();
    let mut fft = RealFft::<f32>::new(size);
    let spectrum = |fft: &mut RealFft<f32>, signal: &[f32]| {
        let [mut re, mut im] = [(); 2].map(|()| vec![0.0; size / 2 + 1]);
        fft.frame().fill(0.0);
        fft.frame()[..signal.len()].copy_from_slice(signal);
        fft.forward(&mut re, &mut im);
        [re, im]
    };
    let mut samples = clean.samples().to_vec();
    for (channel, heard) in samples.chunks_mut(clean.frames().max(1)).enumerate() {
        let stream = mix(!u64::from(seed) << 32 | channel as u64);
        let tap = |n: usize| match n as f64 / rate {
            ..LATE_SECONDS => 0.0,
            time => gaussian(stream, n as u64) * from_decibels(-60.0 * time / DECAY_SECONDS) as f32,
        };
        let response: Vec<f32> = (0..len).map(tap).collect();
        let norm = crate::vector::norm_squared(&response).sqrt();
        // Each transform doubles the bins, and the adjoint multiplies by twice the size.
        let gain = (from_decibels(-snr) / norm / (4 * size) as f64) as f32;
        let [a, b] = spectrum(&mut fft, &response);
        for (index, part) in clean.channel(channel).chunks(size - len).enumerate() {
            let [mut re, mut im] = spectrum(&mut fft, part);
            for (((re, im), a), b) in re.iter_mut().zip(&mut im).zip(&a).zip(&b) {
                (*re, *im) = (gain * (*re * a - *im * b), gain * (*re * b + *im * a));
            }
            // The two edge bins carry a factor of √2 where the others carry 2.
            [0, size / 2].into_iter().for_each(|edge| re[edge] *= std::f32::consts::SQRT_2);
            fft.adjoint(&re, &im);
            for (v, echo) in heard[index * (size - len)..].iter_mut().zip(fft.frame()) {
                *v = Some(*v + *echo).filter(|sum| sum.is_finite()).unwrap_or(*v);
            }
        }
    }
    clean.with_samples(samples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_echo_of_a_tick_has_its_level_and_comes_late() {
        let mut tick = vec![0.0; 24_000];
        tick[9000] = 1.0;
        let heard = echoing(&Clip::new(tick, 1, 8000).unwrap(), 6.0, 1);
        let energy = |frames| crate::vector::norm_squared(heard.excerpt(frames).samples());
        assert!(energy(0..9000) + energy(9001..9400) < 1e-9);
        assert!((energy(9400..24_000) / 0.251 - 1.0).abs() < 0.01);
    }
}
