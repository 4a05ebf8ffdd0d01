//! Where a prior can remove more than its own error. Left to itself, RNNoise changes clean speech by about
//! −15 dB, and in steady noise Studio, which knows the spectrum, errs less than it does. DeepFilterNet3 errs
//! less than either, but it too changes clean speech.

use std::ops::Range;

use super::levels::{BANDS, Levels};
use super::prior::Speech;
use super::tracks::RnnoiseTracks;
use crate::survey::speech::{Track, beat};
use crate::vector::{greater, rough_log2};

/// The noise against the speech in dB, at which the advice is left out and at which it is taken in full.
const NOISE: [f32; 2] = [-27.0, -22.0];
/// The same for DeepFilterNet3, whose advice is taken in steady noise too.
const AUDIBLE_NOISE: [f32; 2] = [-31.0, -26.0];
/// The bands under 125 Hz do not count: most good recordings have some rumble.
const ABOVE_RUMBLE: Range<usize> = 2..BANDS;
/// The share of the noise that the steady estimate does not explain, at which the advice is left out and
/// at which it is taken: in the bands of vowels, and in those above, where breath may have a third.
const UNSTEADY: [(Range<usize>, [f32; 2]); 2] = [(2..12, [0.03, 0.07]), (12..20, [0.45, 0.6])];
/// Steady noise in a band is seldom more than the first multiple of its mean, or under its mean over
/// the second. Gusts are often both.
const CEILING: f32 = 2.5;
const LULL: f32 = 5.0;
/// Under this share of the speech's power, 40 dB down, it does not matter whether noise is steady.
const NEGLIGIBLE: f32 = 1e-4;
/// How well the onsets behind the voice repeat, where the advice is left out and where it is taken. Typing
/// has under 0.15. The speech net misses many drum beds, since it cannot tell their onsets from the voice's.
const BEAT: [f32; 2] = [0.24, 0.15];
/// The echo of a live room dies by so many dB a second, and is gone at this share of the speech's power.
const ECHO_DECAY: f32 = 60.0;
const ECHO_GONE: f32 = 0.003;
/// How far the means reach, in seconds.
const REACH: f32 = 3.0;
/// Where one noise meets another, the boundary may be off by this many seconds.
const MARGIN: f32 = 1.0;

/// For the built-in prior and the strong one, and each frame of the levels, from 0 to 1. RNNoise errs where
/// there is speech, so the noise is measured in the pauses. Unless the speech is declared, the built-in prior
/// needs some of that to be unsteady. The strong one is also needed as far as an `echo` is being removed.
pub(super) fn needs(
    Speech { rnnoise, levels, plain, is_declared, .. }: &Speech,
    echo: &Track,
) -> [Track; 2] {
    let reach = levels.frames_in(REACH);
    let speech =
        levels.power.zip(&levels.aligned(&rnnoise.gains, 0.0), |power, gain| power * gain * gain);
    let rest = levels.power.zip(&speech, |all, speech| all - speech);
    let speech = levels.total(&speech, ABOVE_RUMBLE);
    // A long pause is measured against the speech around it.
    let usual = speech.smoothed(reach).bridged(reach / 2).map(|power| greater(power, 1e-9));
    let pauses = pauses(rnnoise, levels, &speech.zip(&usual, |own, usual| own / usual));
    let all = pauses.smoothed(reach).zip(&usual, |weight, usual| greater(weight, 1e-12) * usual);
    let in_pauses = |power: &Track| {
        let sums = power.zip(&pauses, |power, weight| power * weight).smoothed(reach);
        sums.zip(&all, |sum, all| greater(sum, 0.0) / all + 1e-9)
    };
    let noise = in_pauses(&levels.total(&rest, ABOVE_RUMBLE)).map(|share| 10.0 * share.log10());
    let mut need = noise.ramp(NOISE);
    if !is_declared {
        let above = rest.zip(&levels.noise, |rest, steady| greater(rest - CEILING * steady, 0.0));
        // The quiet side of a change in the noise is no lull.
        let least = levels.noise.least(levels.frames_in(MARGIN));
        let beyond = above.zip(&least.zip(&rest, |steady, rest| steady - LULL * rest), greater);
        let shares = in_pauses(&beyond).zip(&in_pauses(&levels.noise), |beyond, steady| {
            beyond / (beyond + steady + NEGLIGIBLE)
        });
        let [low, high] = UNSTEADY.map(|(bands, limits)| shares.across(bands).ramp(limits));
        need = need.zip(&low.zip(&high, greater), |a, b| a * b);
    }
    let free = if *is_declared {
        plain.clone()
    } else {
        plain.zip(&levels.aligned(&no_drums(rnnoise), 0.0), |a, b| a * b)
    };
    let strong = noise.ramp(AUDIBLE_NOISE).zip(echo, greater);
    [need, strong].map(|need| {
        let need = need.bridged(reach / 2).smoothed(reach / 4).zip(&free, |need, free| need * free);
        // A running mean leaves specks where there should be nothing.
        need.ramp([1e-3, 1.0])
    })
}

/// For each of RNNoise's frames, from 0 to 1: how surely what it would remove keeps no time.
fn no_drums(RnnoiseTracks { powers, gains, .. }: &RnnoiseTracks) -> Track {
    let levels = powers.map(|power| rough_log2(power + 1.0));
    let earlier = levels.resampled(-2.0, 1.0, levels.frames());
    let rises = levels.zip(&earlier, |now, before| greater(now - before, 0.0));
    beat(&rises.zip(gains, |rise, gain| rise * (1.0 - gain))).ramp(BEAT)
}

/// How surely each frame holds neither speech nor its echo, given the `speech` over its usual power.
fn pauses(rnnoise: &RnnoiseTracks, levels: &Levels, speech: &Track) -> Track {
    let decay = 10.0_f32.powf(-ECHO_DECAY / 10.0 * levels.hop as f32 / levels.rate as f32);
    let voiced = speech.zip(&levels.aligned(&rnnoise.voice, 0.0), |power, voice| power * voice);
    let echoes = voiced.values().iter().scan(0.0, |echo, &power| {
        *echo = greater(power, *echo * decay + 1e-12);
        Some(*echo)
    });
    let voice = levels.aligned(&rnnoise.voice.greatest(4), 0.0);
    voice.zip(&Track::new(echoes.collect(), 1), |voice, echo| {
        ((1.0 - voice).powi(4) + 1e-6) / (echo + ECHO_GONE)
    })
}
