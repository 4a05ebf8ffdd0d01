//! A cymbal wash, which is as steady as noise.
//!
//! It is as strong in the treble as in the midrange, which of noises only hiss is. But hiss is smooth, where
//! metal has countless partials, and no hiss is much stronger in the treble.

use std::ops::Range;

use super::curve::{geometric_mean, mean};
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use crate::audio::order::quantile;

const MIDRANGE_HERTZ: [f32; 2] = [300.0, 2000.0];
const TREBLE_HERTZ: [f32; 2] = [4000.0, 10_000.0];
/// The floor is smoothed over this many bins to each side.
const REACH: usize = 8;
/// The floor of the midrange is read in this share of its bins, between the notes.
const VALLEYS: f32 = 0.2;
/// A wash has at least the first of these times the midrange's power in the treble, and hiss at most
/// the second. That is also by how much a wash is stronger than a pause.
const BRIGHT: f32 = 0.1;
const BLUE: f32 = 4.0;
/// The floor of metal has half of its bins this many nepers from its smoothed self, which is 1.7 dB.
const RUGGED: f32 = 0.4;
/// With no pause to show the noise under a wash, it is taken to have this share of the floor's power.
const UNDER: f32 = 0.01;

/// Lowers `noise` to that of a `pause` if the floor is a wash.
pub(super) fn spare(
    noise: &mut [f32],
    pause: Option<&[f32]>,
    spectrogram: &Spectrogram,
    floor: &Floor,
) {
    let [midrange, treble] = [MIDRANGE_HERTZ, TREBLE_HERTZ]
        .map(|hertz| spectrogram.bin(hertz[0])..spectrogram.bin(hertz[1]));
    if treble.is_empty() {
        return;
    }
    let smooth = geometric_mean(&floor.level[..treble.end], REACH);
    let (below, above) =
        (quantile(&mut smooth[midrange].to_vec(), VALLEYS), mean(&smooth[treble.clone()]));
    // A codec's holes make a floor rugged too, but they wander, and even out over time.
    let is_metal = above > BRIGHT * below
        && is_rugged(&floor.level, &treble)
        && is_rugged(&spectrogram.mean(|_| true), &treble);
    match pause {
        Some(pause)
            if (is_metal || above > BLUE * below) && above > BLUE * mean(&pause[treble]) =>
        {
            noise.iter_mut().zip(pause).for_each(|(noise, pause)| *noise = noise.min(*pause));
        }
        None if is_metal => noise.iter_mut().for_each(|noise| *noise *= UNDER),
        _ => {}
    }
}

fn is_rugged(power: &[f32], bins: &Range<usize>) -> bool {
    let power = &power[bins.clone()];
    let ripple = |(own, smooth): (&f32, f32)| (own / smooth).ln().abs();
    let mut ripples: Vec<f32> =
        power.iter().zip(geometric_mean(power, REACH)).map(ripple).collect();
    quantile(&mut ripples, 0.5) > RUGGED
}
