//! A pause in one place speaks for the rest of the recording, where sound may hide the noise throughout.

use super::bands::{self, Band};
use super::curve::{geometric_mean, mean, without_scatter};
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use super::trust::{RIPPLE, without_lines};
use crate::audio::spectrum::Spectrum;

/// A pause lasts at least this long, and has at most this share of the mean energy.
const SHORTEST_SECONDS: f32 = 0.4;
const DEPTH: f32 = 0.2;
/// In this share of the bands it is flat, and within this many deviations of its mean level.
const STEADY_SHARE: f32 = 0.85;
const STEADY_DEVIATIONS: f32 = 2.5;
/// A floor within this factor of the pause's power is the same noise.
const ALIKE: f32 = 2.0;
/// The pause's noise is present if this share of the bins have its floor, and fewer than that a lower one.
const SHARE: f32 = 0.1;
/// Floors are compared as means over this many bins to each side.
const REACH: usize = 8;
/// They are compared up to this frequency, above which codecs leave little.
const HIGHEST_HERTZ: f32 = 10_000.0;

/// The spectrum of the quietest pause in some excerpts of one channel, if they have one.
pub(super) fn quietest_pause(excerpts: &[Spectrogram]) -> Option<Spectrum> {
    let energies =
        |heard: &Spectrogram| -> Vec<f32> { heard.rows().map(|row| row.iter().sum()).collect() };
    let views: Vec<_> =
        excerpts.iter().map(|heard| (heard, bands::split(heard), energies(heard))).collect();
    let total: f64 =
        views.iter().map(|(heard, _, e)| heard.unit() * f64::from(e.iter().sum::<f32>())).sum();
    let usual = total / excerpts.iter().map(Spectrogram::frames).sum::<usize>() as f64;

    let mut pauses = Vec::new();
    for (heard, bands, energies) in &views {
        let length = (SHORTEST_SECONDS / heard.frame_seconds()) as usize;
        for (first, window) in energies.windows(length).enumerate().step_by(2) {
            let energy = heard.unit() * f64::from(mean(window));
            if energy < f64::from(DEPTH) * usual && is_steady(bands, first..first + length) {
                pauses.push((energy, *heard, first..first + length));
            }
        }
    }
    let least = pauses.iter().map(|pause| pause.0).reduce(f64::min)?;
    pauses.retain(|pause| pause.0 < f64::from(ALIKE) * least);
    let parts = excerpts.iter().map(|heard| {
        let own = || pauses.iter().filter(|pause| std::ptr::eq(pause.1, heard));
        let is_paused = |frame: usize| own().any(|pause| pause.2.contains(&frame));
        let count = (0..heard.frames()).filter(|&frame| is_paused(frame)).count() as f32;
        (heard.spectrum(&without_scatter(&heard.mean(is_paused), |_| count)), f64::from(count))
    });
    let parts: Vec<_> = parts.collect();
    Some(Spectrum::mean(parts.iter().map(|(spectrum, count)| (spectrum, *count))))
}

fn is_steady(bands: &[Band], frames: std::ops::Range<usize>) -> bool {
    let holds = |band: &Band| {
        let levels = &band.levels[frames.clone()];
        let (centre, reach) = (mean(levels), STEADY_DEVIATIONS * band.scatter);
        let rests =
            |(level, &flat): (&f32, &bool)| usize::from(flat && (level - centre).abs() < reach);
        levels.iter().zip(&band.is_flat[frames.clone()]).map(rests).sum::<usize>()
    };
    let count: usize = bands.iter().map(holds).sum();
    count as f32 > STEADY_SHARE * (bands.len() * frames.len()) as f32
}

/// Raises `noise` to that of a `pause`, if the floor bears that out.
pub(super) fn heed(noise: &mut [f32], pause: &[f32], spectrogram: &Spectrogram, floor: &Floor) {
    let [heard, lowest] = [pause, &floor.level].map(|power| geometric_mean(power, REACH));
    let judged = 0..spectrogram.bin(HIGHEST_HERTZ);
    let share_below = |factor: f32| {
        judged.clone().filter(|&bin| lowest[bin] < factor * heard[bin]).count() as f32
            / judged.len() as f32
    };
    if share_below(ALIKE.recip()) < SHARE && share_below(ALIKE) > SHARE {
        for (bin, broad) in without_lines(pause).iter().enumerate() {
            noise[bin] = noise[bin].max(pause[bin].min(RIPPLE * broad).min(floor.level[bin]));
        }
    }
}
