//! Changes in the level of a noise that keeps its colour.

use super::curve::mean_level;
use super::curve::{moving_mean, ramp, without_peaks};
use super::level::Level;
use super::spectrogram::Spectrogram;
use crate::audio::order::quantile;

/// The level is read from this many equal bands, up to this frequency.
const BANDS: usize = 16;
const HIGHEST_HERTZ: f32 = 16_000.0;
/// What rises and falls again within twice this many frames, about two seconds, is sound.
const REACH: usize = 20;
/// A level within 1 dB of the envelope rests on it.
const RESTING: std::ops::Range<f32> = 0.8..1.25;
/// The envelope is doubted if the first share of frames rest on it, and believed from the second.
const BELIEF: [f32; 2] = [0.4, 0.6];
/// A frame with less than this share of the envelope's power is in a fade.
const FADE: f32 = 0.6;
/// The fastest that an automatic gain rises, in dB a second.
const RECOVERY: f32 = 25.0;
/// Behind one, the level rises in this share of the frames, and this share more rest on its envelope.
const RISING: f32 = 0.53;
const BETTER: f32 = 0.25;

/// Measures the drift and divides `spectrogram` by it.
///
/// The emptiest bands of a frame show the noise. Their level is followed from beneath, and believed
/// only if it rests on that envelope much of the time, as noise does and music does not.
pub(super) fn take_out(spectrogram: &mut Spectrogram) -> Level {
    let levels: Vec<f32> = emptiest_levels(spectrogram).collect();
    let resting = |envelope: &[f32]| {
        let rests = |&at: &usize| RESTING.contains(&(levels[at] / envelope[at]));
        (0..levels.len()).filter(rests).count() as f32 / levels.len() as f32
    };
    let slow = moving_mean(&without_peaks(&moving_mean(&levels, 1), REACH), REACH / 4);
    let fast = behind_automatic_gain(&levels, spectrogram.frame_seconds());
    let envelope = fast.filter(|fast| resting(fast) > resting(&slow) + BETTER).unwrap_or(slow);
    let trust = ramp(resting(&envelope), BELIEF[0], BELIEF[1]);
    let usual = quantile(&mut envelope.clone(), 0.5);
    let factors: Vec<f32> = envelope.iter().map(|e| (e / usual).powf(trust)).collect();
    let level = Level::take_out(spectrogram, factors.clone());
    if trust > 0.5 {
        // A fade falls faster and further than the envelope, and would pass for the floor.
        spectrogram.retain(|at| levels[at] > FADE * usual * factors[at]);
    }
    level
}

/// The envelope that an automatic gain would leave, if the levels look like that: it ducks at once and
/// recovers slowly, so they rise more often than they fall. Drums and dying notes do the opposite.
fn behind_automatic_gain(levels: &[f32], frame_seconds: f32) -> Option<Vec<f32>> {
    let most = 10_f32.powf(RECOVERY * frame_seconds / 10.0);
    let follow = |last: &mut f32, &level: &f32| {
        *last = level.min(*last * most);
        Some(*last)
    };
    let rises = levels.windows(3).filter(|near| near[2] > near[0]).count();
    (rises as f32 > RISING * levels.len() as f32)
        .then(|| levels.iter().scan(levels[0], follow).collect())
}

/// The bands are ranked by their power over their own low level, below which the first share of their
/// frames lie. A frame's level is that of the band at the second share.
const LOW_SHARE: f32 = 0.1;
const EMPTIEST_SHARE: f32 = 0.25;

/// The level of each frame.
fn emptiest_levels(spectrogram: &Spectrogram) -> impl Iterator<Item = f32> {
    let width = spectrogram.bin(HIGHEST_HERTZ) / BANDS;
    let powers: [Vec<f32>; BANDS] = std::array::from_fn(|band| {
        spectrogram
            .rows()
            .map(|row| 10_f32.powf(mean_level(&row[band * width..][..width]) / 10.0))
            .collect()
    });
    let frames = 0..spectrogram.frames();
    // A band's low level must not be one from a fade, so a rough level is taken out first.
    let rough: Vec<f32> = frames
        .clone()
        .map(|frame| quantile(&mut powers.each_ref().map(|b| b[frame]), EMPTIEST_SHARE))
        .collect();
    let lows = powers.each_ref().map(|band| {
        quantile(
            &mut band.iter().zip(&rough).map(|(p, level)| p / level).collect::<Vec<_>>(),
            LOW_SHARE,
        )
    });
    frames.map(move |frame| {
        let mut bands: [f32; BANDS] = std::array::from_fn(|b| powers[b][frame] / lows[b]);
        quantile(&mut bands, EMPTIEST_SHARE)
    })
}
