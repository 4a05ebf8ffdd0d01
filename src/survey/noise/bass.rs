//! The bottom of the spectrum, where much power is little sound.

use super::curve::{geometric_mean, mean, ramp};
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use crate::audio::order::quantile;

/// Where infrasound ends, where the bass of instruments begins and ends, and the octave above that.
const INFRASOUND_HERTZ: f32 = 25.0;
const BASS_HERTZ: [f32; 2] = [40.0, 90.0];
const ABOVE_HERTZ: f32 = 200.0;
/// Rumble is spared at the first share of the recording's power in dB, and removed from the second.
const LOUD_RUMBLE: [f32; 2] = [-18.0, -12.0];
const LOUD_INFRASOUND: [f32; 2] = [-22.0, -16.0];
/// Rumble that can be heard also goes from a recording whose noise as a whole has such a share,
/// if its floor is as sharp as this.
const NOISY: [f32; 2] = [-29.0, -23.0];
const STEADY: [f32; 2] = [0.5, 0.65];
/// Infrasound is no part of a drum if this share of it lasts through the quieter half of the frames, and
/// if it has from once to twice the density of the bass there.
const LASTING: [f32; 2] = [0.25, 0.5];
const APART: [f32; 2] = [1.0, 2.0];
/// It comes in gusts, and none of it is wanted, so it is taken to have this many times its mean power.
const MARGIN: f32 = 8.0;

/// Most good recordings hold some rumble, too faint to hear at frequencies so low. There, the noise is
/// held to that of the octave above. But loud infrasound, from a vehicle or a draught, goes altogether.
pub(super) fn weigh(noise: &mut [f32], spectrogram: &Spectrogram, floor: &Floor) {
    let heard = spectrogram.mean(|_| true);
    let total: f32 = heard.iter().sum();
    let share = |power: &[f32], [low, high]: [f32; 2]| {
        ramp(10.0 * (power.iter().sum::<f32>() / total).log10(), low, high)
    };
    let [deepest, low, high, above] = [INFRASOUND_HERTZ, BASS_HERTZ[0], BASS_HERTZ[1], ABOVE_HERTZ]
        .map(|hertz| spectrogram.bin(hertz));

    let cap = geometric_mean(&noise[high..above], above)[0];
    let (loud, noisy) = (share(&noise[..high], LOUD_RUMBLE), share(&noise[deepest + 1..], NOISY));
    for (bin, power) in noise[..high].iter_mut().enumerate().filter(|(_, power)| **power > cap) {
        let heard = if bin > deepest {
            noisy * ramp(floor.sharpness[bin], STEADY[0], STEADY[1])
        } else {
            0.0
        };
        *power = cap * (*power / cap).powf(loud.max(heard));
    }

    let energies: Vec<f32> = spectrogram.rows().map(|row| row[high..above].iter().sum()).collect();
    let middling = quantile(&mut energies.clone(), 0.5);
    let lasting = spectrogram.mean(|frame| energies[frame] <= middling);
    let infrasound = &lasting[..=deepest];
    let loud = share(infrasound, LOUD_INFRASOUND)
        * ramp(mean(infrasound) / mean(&heard[..=deepest]), LASTING[0], LASTING[1])
        * ramp(mean(infrasound) / mean(&lasting[low..high]), APART[0], APART[1]);
    for (noise, heard) in noise.iter_mut().zip(infrasound) {
        *noise *= (MARGIN * heard / *noise).max(1.0).powf(loud);
    }
}
