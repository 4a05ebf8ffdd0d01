//! The speech net, which `scripts/training/speech.py` trains and `docs/study/voice-model.md` describes.

use std::sync::LazyLock;

use super::features::{self, FEATURES, STEP};
use super::{Mono, Track};
use crate::audio::Clip;
use crate::net::ConvNet;

/// Rises whenever the features change their meaning.
const VERSION: u8 = 1;
/// The net's log-odds are smoothed over this many of its frames to each side, a second and a half.
const REACH: usize = 30;
/// Speech lasts twice that at least, and ends this many frames before other sound begins. To the net, the
/// silence before a first note looks like a pause between words.
const EDGE: usize = 5;
/// The log-odds at which the voice model is left out, and at which it is trusted in full. Even a little
/// of it harms music, so even odds are not enough.
const ODDS: [f32; 2] = [0.3, 0.9];
/// The survey asks for less, since the hum and whine that it hears will be gone by the time that counts.
const POSSIBLE: f32 = -4.0;
/// The net has seen no clip much shorter than two seconds, and judges none under one.
const FEWEST_FRAMES: usize = 20;

static NET: LazyLock<ConvNet> = LazyLock::new(|| {
    ConvNet::read(include_bytes!("classifier.bin"), VERSION, FEATURES, 1)
        .expect("the built-in weights fit the features")
});

/// For each frame of the pitch, from 0 to 1: how surely it is speech and nothing else that is wanted.
pub(crate) fn plain_speech(mono: &Mono) -> Track {
    let lasting = log_odds(mono).least(REACH + EDGE).greatest(REACH);
    lasting.ramp(ODDS).resampled(0.0, (STEP as f32).recip(), mono.pitch.clarity.frames())
}

fn log_odds(mono: &Mono) -> Track {
    let odds = Track::new(NET.apply(&features::of(mono)), 1);
    if odds.frames() < FEWEST_FRAMES { odds.map(|_| POSSIBLE) } else { odds.smoothed(REACH) }
}

/// How much speaks for speech in a recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Presence {
    Absent,
    Possible,
    /// Somewhere, the voice model would be trusted.
    Plain,
}

impl Presence {
    /// The most that any channel of any excerpt shows.
    pub fn in_excerpts(excerpts: &[Clip]) -> Self {
        let mut most = Self::Absent;
        for (clip, channel) in
            excerpts.iter().flat_map(|it| (0..it.channels()).map(move |c| (it, c)))
        {
            let is_new = (0..channel).all(|earlier| !clip.are_twins(channel, earlier));
            let Some(mono) = is_new.then(|| Mono::new(clip, &[channel])).flatten() else {
                continue;
            };
            let odds = log_odds(&mono);
            let passes = |odds: &Track, least: f32| odds.values().iter().any(|&it| it > least);
            if passes(&odds.least(REACH + EDGE), ODDS[0]) {
                return Self::Plain;
            } else if passes(&odds, POSSIBLE) {
                most = Self::Possible;
            }
        }
        most
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::audio::Noise;

    /// Four seconds of harmonics under some hiss. `turns` gives their phase from the note's number and age.
    fn notes(rate: u32, hiss: f64, turns: fn(f64, f64) -> f64) -> Clip {
        let wave = |time: f64| {
            let (note, age) = ((time / 0.3).floor(), time % 0.3);
            let partials: f64 =
                (1..=10).map(f64::from).map(|k| (TAU * k * turns(note, age)).sin() / k).sum();
            0.2 * (TAU * age / 0.6).sin().powi(2) * partials
        };
        let samples = (0..4 * rate).map(|n| wave(f64::from(n) / f64::from(rate)) as f32).collect();
        Noise::White.added_to(&Clip::new(samples, 1, rate).unwrap(), hiss, 1).unwrap()
    }

    fn spoken(note: f64, age: f64) -> f64 {
        (130.0 + 27.0 * (note % 5.0)) * age * (1.0 + 0.7 * age)
    }

    #[test]
    fn syllables_pass_even_in_noise_as_loud_as_they_are() {
        for rate in [8000, 22_050, 96_000] {
            assert!(
                Presence::in_excerpts(&[notes(rate, 0.1, spoken)]) >= Presence::Possible,
                "{rate} Hz"
            );
        }
    }

    #[test]
    fn tunes_noise_silence_and_scraps_do_not() {
        let tune = notes(16_000, 0.003, |note, age| (130.0 + 27.0 * (note % 5.0)) * age);
        let scraps = [0, 1, 100].map(|frames| notes(16_000, 0.01, spoken).excerpt(0..frames));
        let others = [
            tune,
            notes(16_000, 0.1, |_, _| 0.0),
            notes(16_000, 0.0, |_, _| 0.0),
            notes(1000, 0.01, spoken),
        ];
        for (index, clip) in others.into_iter().chain(scraps).enumerate() {
            assert_eq!(Presence::in_excerpts(&[clip]), Presence::Absent, "case {index}");
        }
    }

    #[test]
    fn the_inference_is_the_trainers() {
        assert!(NET.error_on(include_bytes!("classifier.check")) < 1e-3);
    }
}
