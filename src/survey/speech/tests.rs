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
        assert!(may_hold_speech(&[notes(rate, 0.1, spoken)]), "{rate} Hz");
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
        assert!(!may_hold_speech(&[clip]), "case {index}");
    }
}

#[test]
fn a_track_smooths_as_a_plain_loop_would() {
    let values: Vec<f32> = (0..46).map(|i| (i * i % 17) as f32).collect();
    let track = Track::new(values.clone(), 2);
    for reach in [0, 1, 2, 5, 6, 30] {
        for index in 0..values.len() {
            let is_near =
                |other: &usize| other % 2 == index % 2 && other.abs_diff(index) <= 2 * reach;
            let near: Vec<f32> =
                (0..values.len()).filter(is_near).map(|other| values[other]).collect();
            let mean = near.iter().sum::<f32>() / near.len() as f32;
            assert!((track.mean(reach).values()[index] - mean).abs() < 1e-5);
            assert_eq!(
                track.greatest(reach).values()[index],
                near.iter().copied().fold(0.0, f32::max)
            );
        }
    }
}
