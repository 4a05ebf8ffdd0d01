//! Pauses, in which the noise is heard alone.
//!
//! Babble and traffic waver, so their floor is blunt and lies well below their mean. A pause shows them
//! as they are.

use std::ops::Range;

use super::curve::{geometric_mean, mean, moving_mean, ramp, without_scatter};
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use super::trust::{RIPPLE, without_lines};
use crate::audio::order::quantile;

/// The mean depth in dB of a spectrum below its local mean: 2.5 for Gaussian noise, and more with notes.
const FLAT: f32 = 4.5;
/// A pause has at most this share of the mean energy.
const DEPTH: f32 = 1.0 / 9.0;
/// The most by which the power of wavering noise is taken to exceed its floor.
const WAVER: f32 = 5.0;
/// Frames are judged in the band of a voice.
const VOICE_HERTZ: [f32; 2] = [100.0, 4000.0];
/// Below this frequency the ear weighs all hertz alike, and above it all octaves.
const MEL_CORNER_HERTZ: f32 = 500.0;
/// The reach in bins of the mean that smooths the floor, and of the one that dips are measured from.
const FLOOR_REACH: usize = 15;
const DIP_REACH: usize = 12;
/// The search for the quiet frames starts at this quantile, and takes those within a factor in each round.
const QUIETEST: f32 = 0.05;
const GATHERED: f32 = 2.0;
const ROUNDS: usize = 4;
/// Noise is steady if the floor's sharpness at the first quantile is past the range that follows.
const SHARPEST: f32 = 0.75;
const STEADY: [f32; 2] = [0.5, 0.6];
/// A bin holds if its pauses are within the factor of its floor, and it is quiet in the share of frames.
const HOLDS_WITHIN: f32 = 1.3;
const HOLDS_SHARE: f32 = 0.35;
/// A line that holds is noise up to this share of the recording's power. A louder one is left to the
/// survey of tones, since it may be a wanted drone.
const FAINT_LINE: f32 = 1e-4;
/// Pauses are doubted and believed at these lengths of the longest, in frames, and at these shares of
/// pitched frames among the loud ones.
const LONGEST: [f32; 2] = [2.0, 4.0];
const PITCHED: [f32; 2] = [0.3, 0.5];

#[derive(Clone, Copy, PartialEq)]
enum Frame {
    /// Close to the floor, far below the mean, and free of notes.
    Pause,
    /// Above the mean, with the peaks and dips of a voice or of notes.
    Pitched,
    /// Above the mean, and as flat as noise.
    Percussive,
    Other,
}

/// Raises `noise` towards the mean of the pauses, if there are true ones.
pub(super) fn raise(noise: &mut [f32], spectrogram: &Spectrogram, floor: &Floor) {
    let band = spectrogram.bin(VOICE_HERTZ[0])..spectrogram.bin(VOICE_HERTZ[1]);
    let frames = classify(spectrogram, floor, band.clone());
    let confidence = confidence(&frames);
    if confidence == 0.0 {
        return;
    }
    let count = frames.iter().filter(|&&frame| frame == Frame::Pause).count() as f32;
    let heard = without_scatter(&spectrogram.mean(|at| frames[at] == Frame::Pause), |_| count);
    let broad = without_lines(&heard);

    // Steady noise has a sharp floor somewhere, and that is the better measure of it, since the tails
    // of words reach into pauses.
    let sharpest = quantile(&mut floor.sharpness[band.clone()].to_vec(), SHARPEST);
    let wavering = 1.0 - ramp(sharpest, STEADY[0], STEADY[1]);
    let faint = FAINT_LINE * spectrogram.mean(|_| true).iter().sum::<f32>();
    for (bin, noise) in noise.iter_mut().enumerate() {
        // A hump that is the same in the pauses as through much of the rest is no note.
        let holds = heard[bin] < HOLDS_WITHIN * floor.level[bin]
            && floor.quiet[bin] > HOLDS_SHARE * frames.len() as f32;
        let (most, weight) = if holds { (1.0, confidence) } else { (WAVER, confidence * wavering) };
        let line = if holds { faint } else { 0.0 };
        let target = heard[bin].min(line.max(RIPPLE * broad[bin])).min(most * floor.level[bin]);
        *noise *= (target / *noise).max(1.0).powf(weight);
    }
}

/// Quiet frames are also found between drum beats and in the decay of a last note. True pauses recur,
/// at least one of them is long, and what lies between them has a pitch.
fn confidence(frames: &[Frame]) -> f32 {
    let count = |kind| frames.iter().filter(|&&frame| frame == kind).count() as f32;
    let stretches = frames.split(|&frame| frame == Frame::Pitched);
    let recur = stretches.filter(|stretch| stretch.contains(&Frame::Pause)).count() >= 2;
    let longest = frames.split(|&frame| frame != Frame::Pause).map(<[Frame]>::len).max();
    let pitched = count(Frame::Pitched) / (count(Frame::Pitched) + count(Frame::Percussive));
    if recur {
        ramp(longest.unwrap_or(0) as f32, LONGEST[0], LONGEST[1])
            * ramp(pitched, PITCHED[0], PITCHED[1])
    } else {
        0.0
    }
}

fn classify(spectrogram: &Spectrogram, floor: &Floor, band: Range<usize>) -> Vec<Frame> {
    let broad = geometric_mean(&floor.level[band.clone()], FLOOR_REACH);
    let whitened = |row: &[f32]| -> Vec<f32> {
        row[band.clone()].iter().zip(&broad).map(|(power, floor)| power / floor).collect()
    };
    // About equal weights on the mel scale.
    let weights: Vec<f32> = band
        .clone()
        .map(|bin| 1.0 / (bin as f32 * spectrogram.spacing() + MEL_CORNER_HERTZ))
        .collect();
    let total: f32 = weights.iter().sum();
    let average = |v: &[f32]| v.iter().zip(&weights).map(|(v, w)| v * w).sum::<f32>() / total;
    let is_flat = |row: &[f32]| {
        let power = whitened(row);
        let local = moving_mean(&power, DIP_REACH);
        let dips: Vec<f32> = power.iter().zip(local).map(|(p, m)| 10.0 * (m / p).log10()).collect();
        average(&dips) < FLAT
    };

    let heights: Vec<f32> = spectrogram.rows().map(|row| average(&whitened(row))).collect();
    // The height at which quiet frames gather, found from beneath like the floor itself.
    let mut usual = quantile(&mut heights.clone(), QUIETEST);
    for _ in 0..ROUNDS {
        usual =
            mean(&heights.iter().copied().filter(|&h| h <= GATHERED * usual).collect::<Vec<_>>());
    }
    let highest = GATHERED * usual.min(WAVER);
    let energies: Vec<f32> = spectrogram.rows().map(|row| row[band.clone()].iter().sum()).collect();
    let mean_energy = mean(&energies);
    let classify = |((row, height), energy): ((&[f32], f32), f32)| {
        if energy > mean_energy {
            if is_flat(row) { Frame::Percussive } else { Frame::Pitched }
        } else if height < highest && energy < DEPTH * mean_energy && is_flat(row) {
            Frame::Pause
        } else {
            Frame::Other
        }
    };
    spectrogram.rows().zip(heights).zip(energies).map(classify).collect()
}
