//! Seeded test signals.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use dpfs::denoise::{Clip, Noise};
use flac_codec::decode::FlacSampleReader;

pub const RATE: u32 = 16_000;

/// A mono clip from a function of the time in seconds.
pub fn sampled(rate: u32, seconds: f64, wave: impl Fn(f64) -> f64) -> Clip {
    let frames = (seconds * f64::from(rate)) as u32;
    let samples = (0..frames).map(|n| wave(f64::from(n) / f64::from(rate)) as f32);
    Clip::new(samples.collect(), 1, rate).unwrap()
}

pub fn sine(hertz: f64, time: f64) -> f64 {
    (TAU * hertz * time).sin()
}

/// Syllables with a gliding pitch, and a pause after every third.
pub fn voice(rate: u32, seconds: f64) -> Clip {
    sampled(rate, seconds, |time| {
        let (syllable, within) = ((time / 0.3).floor(), time % 0.3);
        if syllable % 4.0 == 3.0 {
            return 0.0;
        }
        let turns = (130.0 + 37.0 * (syllable % 5.0)) * within * (1.0 + 0.3 * within);
        let partials: f64 = (1..=10).map(f64::from).map(|k| sine(k, turns) / k).sum();
        0.2 * sine(0.5 / 0.3, within).powi(2) * partials
    })
}

/// A chord that never changes.
pub fn chord(rate: u32, seconds: f64) -> Clip {
    let note = |hertz: f64, time| (1..=4).map(f64::from).map(move |k| sine(k * hertz, time) / k);
    let notes = [110.0, 277.18, 329.63];
    sampled(rate, seconds, |time| 0.1 * notes.iter().flat_map(|&n| note(n, time)).sum::<f64>())
}

pub fn noise(kind: Noise, level: f64, rate: u32, seconds: f64) -> Clip {
    kind.added_to(&sampled(rate, seconds, |_| 0.0), level, 5).unwrap()
}

pub fn hissing(clean: &Clip) -> Clip {
    Noise::White.added_to(clean, 0.01, 1).unwrap()
}

/// Applies `rule` to the index and the value of each sample.
pub fn mapped(clip: &Clip, rule: impl Fn(usize, f32) -> f32) -> Clip {
    let samples = clip.samples().iter().enumerate().map(|(n, &v)| rule(n, v));
    Clip::new(samples.collect(), clip.channels(), clip.rate()).unwrap()
}

pub fn sum(a: &Clip, b: &Clip) -> Clip {
    mapped(a, |n, v| v + b.samples()[n])
}

/// A channel for each gain.
pub fn panned(mono: &Clip, gains: &[f32]) -> Clip {
    let samples = gains.iter().flat_map(|gain| mono.samples().iter().map(move |v| gain * v));
    Clip::new(samples.collect(), gains.len(), mono.rate()).unwrap()
}

/// A channel for each mono clip.
pub fn stacked(channels: &[Clip]) -> Clip {
    let samples = channels.iter().flat_map(Clip::samples).copied();
    Clip::new(samples.collect(), channels.len(), channels[0].rate()).unwrap()
}

/// The page's example: four seconds of a man's voice, on which nothing was trained.
static SENTENCE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let (path, mut samples) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/www/examples/speech.flac"), Vec::new());
    FlacSampleReader::open(path).unwrap().read_to_end(&mut samples).unwrap();
    samples.into_iter().map(|sample| f64::from(sample) / 32_768.0).collect()
});

/// That sentence over and over, at any time in seconds.
pub fn said(time: f64) -> f64 {
    let place = time * f64::from(RATE);
    let tap = |n: i64| {
        let x = PI * (place - n as f64) + 1e-9;
        SENTENCE[n.rem_euclid(SENTENCE.len() as i64) as usize] * x.sin() / x
            * (x / 16.0).cos().powi(2)
    };
    (-7..=8).map(|n| tap(place as i64 + n)).sum()
}

pub fn speech(rate: u32, seconds: f64) -> Clip {
    sampled(rate, seconds, said)
}

/// Plucked notes, four to the second, with a chord under them.
pub fn tune(seconds: f64) -> Clip {
    sampled(RATE, seconds, |time| {
        let (beat, age) = ((time / 0.25).floor(), time % 0.25);
        let note =
            |hertz: f64| (1..=5).map(f64::from).map(|k| sine(k * hertz, time) / k).sum::<f64>();
        let melody = note(262.0 * ((beat * 7.0) % 12.0 / 12.0).exp2()) * (-4.0 * age).exp();
        0.06 * melody + 0.03 * note(98.0 * ((beat / 4.0).floor() % 3.0 / 6.0).exp2())
    })
}
