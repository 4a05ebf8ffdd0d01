//! Hum that is too brief, too crowded or too faint to show as lines.
//!
//! The mains keep their phase for seconds, so over that time their harmonics add up where all else
//! averages out. A sampled loop has lines too, but so close together that none tops its neighbours.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use super::family::Family;
use super::frames::ToneFrames;
use super::lobe;
use super::mains::MAINS;
use crate::stft::RealFft;
use crate::vector::{self, greater};

/// The harmonics that are weighed.
const HARMONICS: usize = 12;
/// A power grid keeps within this many hertz of its frequency. So many steps are tried to each side.
const DEVIATION_HERTZ: f64 = 0.15;
const STEPS: i32 = 15;
/// The phase is taken to hold for up to this many frames, about seven seconds. Their transform has this size.
const BLOCK: usize = 160;
const PADDED: usize = 512;
/// A harmonic is held against the highest peak that is so many hertz away.
const NEIGHBOURS_HERTZ: Range<f64> = 0.6..4.2;
/// It earns a point for each doubling of power over that peak, up to this many. The fundamental is no
/// note of the usual tuning, and earns twice that.
const MOST_POINTS: f32 = 6.0;
/// The points that prove a hum. About one excerpt of game music in 200 has as many.
const PROOF: f32 = 15.0;

/// The hums that are proven.
pub(super) fn find(frames: &ToneFrames) -> Vec<Family> {
    let split = |take: &Range<usize>| {
        let (length, end) = (take.len().div_ceil(take.len().div_ceil(BLOCK)), take.end);
        take.clone().step_by(length).map(move |first| first..end.min(first + length))
    };
    let blocks: Vec<Range<usize>> = frames.takes.iter().flat_map(split).collect();
    MAINS.into_iter().filter_map(|mains| proven(frames, &blocks, mains)).collect()
}

fn proven(frames: &ToneFrames, blocks: &[Range<usize>], mains: f64) -> Option<Family> {
    let held = (1..=HARMONICS).filter(|&k| (k + 1) as f64 * mains < frames.rate / 2.0);
    let of_block = |block: &Range<usize>| -> Vec<f32> {
        held.clone().flat_map(|k| zoomed(frames, block.clone(), k as f64 * mains)).collect()
    };
    let spectra: Vec<Vec<f32>> = blocks.iter().map(of_block).collect();
    let mut all = vec![0.0; spectra[0].len()];
    spectra.iter().for_each(|one| vector::blend(&mut all, one, |sum, power| sum + power));

    let step = (frames.hop() * PADDED as f64).recip();
    let deviations = (-STEPS..=STEPS).map(|n| DEVIATION_HERTZ * f64::from(n) / f64::from(STEPS));
    let scored = deviations.map(|deviation| (deviation, points(&all, deviation, step)));
    let (deviation, _) =
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 >= PROOF)?;
    let scored = blocks.iter().zip(spectra.iter().map(|one| points(one, deviation, step)));
    let (clearest, _) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let during = [clearest.start, clearest.end].map(|frame| frame as f64 / frames.len() as f64);
    Some(Family::proven_hum(mains + deviation, during))
}

/// The evidence for a hum that is `deviation` hertz off the mains, in the `spectra` around its harmonics.
fn points(spectra: &[f32], deviation: f64, step: f64) -> f32 {
    let of_harmonic = |(index, spectrum): (usize, &[f32])| {
        let place = (PADDED / 2) as f64 + (index + 1) as f64 * deviation / step;
        let points = prominence(spectrum, place, step).log2().clamp(0.0, MOST_POINTS);
        if index == 0 { 2.0 * points } else { points }
    };
    spectra.chunks(PADDED).enumerate().map(of_harmonic).sum()
}

/// The power at a `place` of a spectrum whose bins are `step` hertz apart, over that of its neighbours.
fn prominence(spectrum: &[f32], place: f64, step: f64) -> f32 {
    let is_near = |bin: usize| NEIGHBOURS_HERTZ.contains(&((bin as f64 - place).abs() * step));
    let neighbours = spectrum.iter().enumerate().filter(|near| is_near(near.0));
    spectrum[place.round() as usize] / neighbours.map(|near| *near.1).fold(1e-20, greater)
}

/// A fine power spectrum of a `block` of frames, with `hertz` in its middle. A frame counts less the more
/// it holds, so that notes do not drown the hum, and every block and channel has the same say.
fn zoomed(frames: &ToneFrames, block: Range<usize>, hertz: f64) -> Vec<f32> {
    let (mut fft, mut spectrum) = (RealFft::<f32>::new(PADDED), vec![0.0; PADDED]);
    for channel in 0..frames.channels() {
        let read = |frame: usize| {
            let turns = (hertz * frames.hop() * frame as f64).fract();
            let (seen, _) =
                lobe::read(frames.row(frame, channel), (hertz / frames.spacing()) as f32);
            seen * Complex32::cis(-(TAU * turns) as f32)
                * f32::from(frames.is_whole(frame, channel))
        };
        let seen: Vec<Complex32> = block.clone().map(read).collect();
        let weighted = |at: usize| {
            let near = &seen[at.saturating_sub(2)..seen.len().min(at + 3)];
            seen[at] / (near.iter().map(Complex32::norm_sqr).sum::<f32>() + 1e-12)
        };
        let weighted: Vec<Complex32> = (0..seen.len()).map(weighted).collect();
        let scale = (weighted.iter().map(Complex32::norm_sqr).sum::<f32>() + 1e-12).recip();
        // The transforms of the real and of the imaginary parts.
        let [a, b] = [Complex32::ONE, -Complex32::I].map(|part| {
            let [mut re, mut im] = [(); 2].map(|()| vec![0.0; PADDED / 2 + 1]);
            fft.frame().fill(0.0);
            fft.frame().iter_mut().zip(&weighted).for_each(|(out, v)| *out = (v * part).re);
            fft.forward(&mut re, &mut im);
            re.into_iter().zip(im).map(|(re, im)| Complex32::new(re, im)).collect::<Vec<_>>()
        });
        for bin in 0..PADDED / 2 {
            spectrum[PADDED / 2 + bin] += scale * (a[bin] + Complex32::I * b[bin]).norm_sqr();
            spectrum[PADDED / 2 - bin] += scale * (a[bin] - Complex32::I * b[bin]).norm_sqr();
        }
    }
    spectrum
}
