//! Where the nets can remove more than their own error. Left to itself, RNNoise changes clean speech by
//! about −15 dB. And in steady noise Studio, which knows the spectrum, errs less than it does.

use std::ops::Range;

use super::heard::Heard;
use super::levels::{BANDS, Levels};
use crate::survey::speech::Track;
use crate::vector::greater;

// Each pair is the figure at which the nets are left out, and that at which they are trusted.

/// The noise against the speech, in dB. The bands under 125 Hz do not count: most good recordings have
/// some rumble.
const NOISE: [f32; 2] = [-25.0, -20.0];
const ABOVE_RUMBLE: Range<usize> = 2..BANDS;
/// The share of the noise that the steady estimate does not explain, as a mean over some bands: those
/// of vowels, up to 2 kHz, and those above, where the speaker's own breath may have a third.
const UNSTEADY: [(Range<usize>, [f32; 2]); 2] = [(2..12, [0.03, 0.07]), (12..20, [0.45, 0.6])];

/// Steady noise in a band is seldom more than this multiple of its mean.
const CEILING: f32 = 2.5;
/// Noise whose power is this share of the speech's, spread over so many hertz, is too faint to matter.
const FAINT: f32 = 3e-4;
const FAINT_HERTZ: f32 = 12_000.0;
/// The echo of a live room dies by so many dB a second, and is gone at this share of the speech's power.
const ECHO_DECAY: f32 = 60.0;
const ECHO_GONE: f32 = 0.003;
/// How far the means reach, in seconds.
const REACH: f32 = 3.0;

/// For each frame of `levels`, from 0 to 1. The net errs where there is speech, so the noise is measured
/// in the pauses. Unless `steady_counts`, some of it must be unsteady.
pub(super) fn need(heard: &Heard, levels: &Levels, steady_counts: bool) -> Track {
    let reach = levels.frames_in(REACH);
    let speech =
        levels.power.zip(&levels.aligned(&heard.gains, 0.0), |power, gain| power * gain * gain);
    let rest = levels.power.zip(&speech, |all, speech| all - speech);
    let speech = levels.total(&speech, ABOVE_RUMBLE);
    // A long pause is measured against the speech around it.
    let usual = speech.smoothed(reach).bridged(reach / 2).map(|power| greater(power, 1e-9));
    let pauses = pauses(heard, levels, &speech.zip(&usual, |own, usual| own / usual));
    let all = pauses.smoothed(reach).zip(&usual, |weight, usual| greater(weight, 1e-9) * usual);
    let in_pauses = |power: &Track| {
        power
            .zip(&pauses, |power, weight| power * weight)
            .smoothed(reach)
            .zip(&all, |sum, all| greater(sum, 0.0) / all)
    };

    let noise =
        in_pauses(&levels.total(&rest, ABOVE_RUMBLE)).map(|share| 10.0 * (share + 1e-9).log10());
    let unexplained =
        in_pauses(&rest.zip(&levels.noise, |rest, steady| greater(rest - CEILING * steady, 0.0)));
    let faint = FAINT * levels.rate as f32 / 2.0 / FAINT_HERTZ;
    let shares = unexplained.zip(&in_pauses(&levels.noise), |unexplained, steady| {
        unexplained / (unexplained + steady + faint)
    });
    let [low, high] = UNSTEADY.map(|(bands, limits)| shares.across(bands).ramp(limits));
    let unsteady = low.zip(&high, |low, high| if steady_counts { 1.0 } else { low.max(high) });
    noise.ramp(NOISE).zip(&unsteady, |a, b| a * b).bridged(reach / 2).smoothed(reach / 4)
}

/// How surely each frame holds neither speech nor its echo, given the `speech` over its usual power.
fn pauses(heard: &Heard, levels: &Levels, speech: &Track) -> Track {
    let decay = 10.0_f32.powf(-ECHO_DECAY / 10.0 * levels.hop as f32 / levels.rate as f32);
    let voiced = speech.zip(&levels.aligned(&heard.voice, 0.0), |power, voice| power * voice);
    let echoes = voiced.values().iter().scan(0.0, |echo, &power| {
        *echo = greater(power, *echo * decay + 1e-12);
        Some(*echo)
    });
    let voice = levels.aligned(&heard.voice.greatest(4), 0.0);
    voice.zip(&Track::new(echoes.collect(), 1), |voice, echo| {
        ((1.0 - voice).powi(4) + 1e-6) / (echo + ECHO_GONE)
    })
}
