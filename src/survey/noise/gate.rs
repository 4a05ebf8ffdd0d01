//! A gate, which has turned the pauses down and left the noise under the sound.
//!
//! The bands that the sound leaves empty then dwell at two levels. The upper is the noise's own, and the
//! pauses show its colour in the other bands too.

use super::curve::mean;
use super::level::Level;
use super::spectrogram::Spectrogram;
use super::wide_bands::Band;
use crate::audio::order::{quantile, sort_by};

/// A gate turns down by at least this many dB, and for this share of the time.
const LEAST_DEPTH: f32 = 6.0;
const CLOSED_SHARE: f32 = 0.02;
/// A plateau holds this share of the frames above the pauses, and lasts this long in all.
const PLATEAU_SHARE: f32 = 0.3;
const PLATEAU_SECONDS: f32 = 0.7;
/// It spans this many of its band's deviations.
const PLATEAU_DEVIATIONS: f32 = 3.0;
/// This share of the bands must have one, and no fewer than the least.
const BAND_SHARE: f32 = 0.15;
const LEAST_BANDS: usize = 3;
/// Within this many dB of either level, a frame is neither opening nor closing.
const SETTLED: f32 = 2.5;
/// Frames behind a closed gate have at most this share of the others' energy.
const EMPTY: f32 = 0.1;
/// Of the frames that are turned down, this share at least are shut, and hold no onset or tail.
const SHUT_SHARE: f32 = 0.3;
/// This share of the bands at either end may be turned down by another depth than the rest.
const ODD_SHARE: f32 = 0.2;
/// Pauses that differ from the plateau in colour are a gate's only if they are this many dB deep.
const DEEP: f32 = 20.0;

/// If there is a gate, undoes it in `spectrogram` and returns its gain.
pub(super) fn take_out(spectrogram: &mut Spectrogram, bands: &[Band]) -> Option<Level> {
    let least = (PLATEAU_SECONDS / spectrogram.frame_seconds()) as usize;
    let open: Vec<(&Band, f32)> =
        bands.iter().filter_map(|band| Some((band, plateau(band, least)?))).collect();
    if open.len() < LEAST_BANDS.max((BAND_SHARE * bands.len() as f32) as usize) {
        return None;
    }
    let gain = |frame: usize| {
        let mut gains: Vec<f32> =
            open.iter().map(|(band, level)| band.levels[frame] - level).collect();
        quantile(&mut gains, 0.5)
    };
    let gains: Vec<f32> = (0..spectrogram.frames()).map(gain).collect();
    let closed: Vec<usize> =
        (0..gains.len()).filter(|&frame| gains[frame] < -LEAST_DEPTH).collect();
    let usual = |values: &[f32], share| {
        quantile(&mut closed.iter().map(|&at| values[at]).collect::<Vec<_>>(), share)
    };
    let energies: Vec<f32> = spectrogram.rows().map(|row| row.iter().sum()).collect();
    if closed.is_empty() || usual(&energies, 1.0 - SHUT_SHARE) > EMPTY * mean(&energies) {
        return None;
    }
    let mut depths: Vec<f32> =
        open.iter().map(|(band, level)| level - usual(&band.levels, SHUT_SHARE)).collect();
    let same_colour =
        quantile(&mut depths, 1.0 - ODD_SHARE) - quantile(&mut depths, ODD_SHARE) < SETTLED;
    let shut = usual(&gains, SHUT_SHARE) + SETTLED;
    if !same_colour && shut > -DEEP {
        return None;
    }

    let factor = |&gain: &f32| if gain < -SETTLED { 10_f32.powf(gain / 10.0) } else { 1.0 };
    let level = Level::take_out(spectrogram, gains.iter().map(factor).collect());
    spectrogram.retain(|at| gains[at] >= -SETTLED || same_colour && gains[at] < shut);
    Some(level)
}

/// The level in dB at which a band dwells, well above its lowest.
fn plateau(band: &Band, least: usize) -> Option<f32> {
    let lowest = quantile(&mut band.levels.clone(), CLOSED_SHARE) + LEAST_DEPTH + band.scatter;
    let open = band.levels.iter().zip(&band.is_flat).filter(|&(&level, _)| level > lowest);
    let count = open.clone().count();
    let mut flat: Vec<f32> = open.filter_map(|(&level, &flat)| flat.then_some(level)).collect();
    sort_by(&mut flat, |&level| level.into());
    let width = PLATEAU_DEVIATIONS * band.scatter;
    let piles = (0..flat.len())
        .map(|first| first..flat.partition_point(|&level| level < flat[first] + width));
    let pile = piles.max_by_key(std::ops::Range::len)?;
    // Sound that thins out upwards is densest at the lowest level that is looked at, which is no plateau.
    let is_apart = flat[pile.start] > lowest + width / 2.0;
    (is_apart && pile.len() >= least.max((PLATEAU_SHARE * count as f32) as usize))
        .then(|| mean(&flat[pile]))
}

#[cfg(test)]
mod tests {
    use super::super::testing::{RATE, shaped_hiss, spectrogram_of};
    use super::super::wide_bands::split;
    use super::*;

    fn gate_in(gain: impl Fn(f32) -> f32) -> Option<Level> {
        let mut spectrogram = spectrogram_of(shaped_hiss(10.0, gain));
        let bands = split(&spectrogram);
        take_out(&mut spectrogram, &bands)
    }

    #[test]
    fn a_gate_is_measured_and_steady_noise_has_none() {
        let gate = gate_in(|time| if time % 2.0 < 1.0 { 1.0 } else { 0.1 }).unwrap();
        let [open, closed] = [9, 11].map(|halves| gate.at(halves * RATE as usize / 2));
        assert!(open == 1.0 && (closed / 0.01 - 1.0).abs() < 0.3, "{open}, {closed}");
        assert!(gate_in(|_| 1.0).is_none());
    }
}
