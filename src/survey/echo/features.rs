//! What the echo net is told of each frame. None of it depends on the gain or the sample rate.

use num_complex::Complex32;

use crate::audio::Clip;
use crate::stft::{RealFft, window};
use crate::survey::speech::{Mono, pitch};
use crate::vector::{self, dot, norm_squared};

pub(crate) const FRAMES_A_SECOND: f64 = 50.0;
/// The signal is brought near this rate, in hertz, which holds every band.
const RATE: f64 = 10_000.0;
/// Long enough to part a voice's harmonics, and short enough to show how a word ends.
const WINDOW_SECONDS: f64 = 0.032;
/// In hertz. They lie within a telephone's band, so that every recording of a voice has them.
const EDGES: [f64; 9] = [120.0, 250.0, 420.0, 650.0, 950.0, 1400.0, 2000.0, 2800.0, 3700.0];
const BANDS: usize = EDGES.len() - 1;
/// A frame is compared with the one so many before it. In a room, the old pitch still sounds.
const LAG: usize = 3;
/// A band's level is not followed below this share of its mean power: −50 dB.
const DEEPEST: f32 = 1e-5;

/// In a room that stands still, a frame keeps its phase against those so many before it, from word to word.
const LATE: [usize; 3] = [3, 4, 5];
/// For that measure, no frame counts as quieter than this share of its bin's mean power.
const QUIETEST: f32 = 0.1;
/// A coherence under this is chance, in a few seconds.
const CHANCE: f32 = 0.002;

/// For each band: its level, how like the earlier frame it is, how flat it is, and its coherence.
const OF_A_BAND: usize = 4;
pub(super) const FEATURES: usize = OF_A_BAND * BANDS;

/// A row for each frame of a `signal` with an RMS of 1. Frame `i` is centred on `i` fiftieths of a second.
pub(super) fn of(signal: &[f32], rate: u32) -> Vec<f32> {
    let (spectra, edges) = spectra(signal, rate);
    let mut rows = vec![0.0; spectra.len() * FEATURES];
    for (band, bins) in edges.windows(2).map(|edges| edges[0]..edges[1]).enumerate() {
        let sizes = |spectrum: &Vec<Complex32>| {
            spectrum[bins.clone()].iter().map(|c| c.norm_sqr().sqrt()).collect()
        };
        let sizes: Vec<Vec<f32>> = spectra.iter().map(sizes).collect();
        let powers: Vec<f32> =
            sizes.iter().map(|frame| norm_squared(frame) as f32 + 1e-12).collect();
        let (mean, width) =
            (powers.iter().sum::<f32>() / powers.len() as f32, bins.len().max(1) as f32);
        let coherence = bins.map(|bin| coherence(&spectra, bin)).sum::<f32>() / width;
        for (frame, row) in rows.chunks_mut(FEATURES).enumerate() {
            let (earlier, power) = (frame.saturating_sub(LAG), powers[frame]);
            let likeness =
                dot(&sizes[frame], &sizes[earlier]) as f32 / (power * powers[earlier]).sqrt();
            let flatness = sizes[frame].iter().sum::<f32>().powi(2) / (power * width);
            row[OF_A_BAND * band..][..OF_A_BAND].copy_from_slice(&[
                (power / mean + DEEPEST).log10() + 1.0,
                4.0 * likeness - 3.0,
                4.0 * flatness - 3.0,
                2.0 * (coherence.max(0.0) + CHANCE).log10() + 4.0,
            ]);
        }
    }
    rows
}

/// Each frame's bins up to the last band's end, and the bins at the bands' edges.
fn spectra(signal: &[f32], rate: u32) -> (Vec<Vec<Complex32>>, [usize; BANDS + 1]) {
    let (low, rate) = pitch::decimated(signal, rate, RATE);
    let window: Vec<f32> =
        window::hann((WINDOW_SECONDS * rate) as usize).iter().map(|&w| w as f32).collect();
    let size = window.len().next_power_of_two();
    let edges = EDGES.map(|hertz| ((hertz / rate * size as f64).round() as usize).min(size / 2));
    let mut fft = RealFft::<f32>::new(size);
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0; size / 2 + 1]);
    let spectrum = |frame: usize| {
        let start = (frame as f64 / FRAMES_A_SECOND * rate) as isize - window.len() as isize / 2;
        fft.frame().fill(0.0);
        let samples = &mut fft.frame()[..window.len()];
        pitch::copy_around(&low, start, samples);
        vector::blend(samples, &window, |v, weight| v * weight);
        fft.forward(&mut re, &mut im);
        re[..edges[BANDS]].iter().zip(&im).map(|(&re, &im)| Complex32::new(re, im)).collect()
    };
    ((0..=(low.len() as f64 / rate * FRAMES_A_SECOND) as usize).map(spectrum).collect(), edges)
}

/// The share of a bin's power that the late frames predict, beyond what they would by chance.
fn coherence(spectra: &[Vec<Complex32>], bin: usize) -> f32 {
    let series: Vec<Complex32> = spectra.iter().map(|spectrum| spectrum[bin]).collect();
    let least = QUIETEST * series.iter().map(Complex32::norm_sqr).sum::<f32>()
        / series.len() as f32
        + 1e-12;
    let series: Vec<Complex32> = series.iter().map(|c| c / (c.norm_sqr() + least).sqrt()).collect();
    let all = series.iter().map(Complex32::norm_sqr).sum::<f32>() + 1.0;
    let at = |lag: &usize| {
        let products =
            series.iter().skip(*lag).zip(&series).map(|(now, earlier)| now * earlier.conj());
        let (sum, chance) = products
            .fold((Complex32::ZERO, 0.0), |(sum, chance), it| (sum + it, chance + it.norm_sqr()));
        (sum.norm_sqr() - chance) / (all * all)
    };
    LATE.iter().map(at).sum()
}

/// The echo net's features of a mono clip, for `scripts/training/echo.py`.
pub fn echo_features(clip: &Clip) -> Vec<f32> {
    Mono::mixed(clip, &[0]).map(|signal| of(&signal, clip.rate())).unwrap_or_default()
}
