//! A pause in one place speaks for the rest of the recording, where sound may hide the noise throughout.

use super::bands::{self, Band};
use super::curve::{geometric_mean, mean, quantile, without_scatter};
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
/// Cymbals fill the second of these bands, and hardly the first. No room, fan or tape does that.
const BODY_HERTZ: [f32; 2] = [300.0, 2000.0];
const SHEEN_HERTZ: [f32; 2] = [4000.0, 10_000.0];
/// A wash has at least this many times more power there than in the body, and than in a pause.
const WASH: f32 = 4.0;
/// The floor of the body is read in this share of its bins, between the notes.
const VALLEYS: f32 = 0.2;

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

/// Raises `noise` to that of a `pause` if the floor bears that out, and takes a cymbal wash out of it.
pub(super) fn heed(noise: &mut [f32], pause: &Spectrum, spectrogram: &Spectrogram, floor: &Floor) {
    let pause = spectrogram.bins_of(pause);
    let [heard, lowest] = [&pause, &floor.level].map(|power| geometric_mean(power, REACH));
    let band = |hertz: [f32; 2]| spectrogram.bin(hertz[0])..spectrogram.bin(hertz[1]);
    let (body, sheen) = (band(BODY_HERTZ), band(SHEEN_HERTZ));
    if !sheen.is_empty() {
        let least =
            quantile(&mut lowest[body.clone()].to_vec(), VALLEYS).max(mean(&heard[sheen.clone()]));
        if mean(&noise[sheen]) > WASH * least {
            let above = noise.iter_mut().zip(&heard).skip(body.end);
            above.for_each(|(noise, heard)| *noise = noise.min(*heard));
        }
    }

    let judged = band([0.0, SHEEN_HERTZ[1]]);
    let share_below = |factor: f32| {
        judged.clone().filter(|&bin| lowest[bin] < factor * heard[bin]).count() as f32
            / judged.len() as f32
    };
    if share_below(ALIKE.recip()) < SHARE && share_below(ALIKE) > SHARE {
        for (bin, broad) in without_lines(&pause).iter().enumerate() {
            noise[bin] = noise[bin].max(pause[bin].min(RIPPLE * broad).min(floor.level[bin]));
        }
    }
}
