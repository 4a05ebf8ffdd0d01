//! Holds this RNNoise to the crate `nnnoiseless`, whose weights it has.

use std::f64::consts::TAU;

use nnnoiseless::{DenoiseFeatures, DenoiseState, FRAME_SIZE};

use super::*;
use crate::audio::{Clip, Noise};
use crate::restore::voice::built_in::BuiltIn;

const RATE: u32 = 48_000;

/// Syllables with a gliding pitch over a steady hiss of close partials, which is the same at any rate.
fn sound(rate: u32) -> Vec<f32> {
    let silence = Clip::new(vec![0.0; 600], 1, RATE).unwrap();
    let draws = Noise::White.added_to(&silence, 1.0, 3).unwrap().into_samples();
    let wave = |time: f64| {
        let (syllable, within) = ((time / 0.3).floor(), time % 0.3);
        let turns = (110.0 + 31.0 * (syllable % 5.0)) * within * (1.0 + 0.4 * within);
        let voice: f64 = (1..=20).map(f64::from).map(|k| (TAU * k * turns).sin() / k).sum();
        let swell = if syllable % 4.0 == 3.0 { 0.0 } else { (TAU * within / 0.6).sin().powi(2) };
        let partial = |(k, &draw): (usize, &f32)| {
            (TAU * (12.0 * k as f64 + 4.0 * f64::from(draw)) * (time + 9.0)).sin()
        };
        2000.0 * swell * voice + 8.0 * draws.iter().enumerate().map(partial).sum::<f64>()
    };
    (0..2 * rate).map(|n| wave(f64::from(n) / f64::from(rate)) as f32).collect()
}

fn their_features(signal: &[f32]) -> Vec<DenoiseFeatures> {
    let mut state = DenoiseFeatures::new();
    let next = |frame| {
        state.shift_and_filter_input(frame);
        state.compute_frame_features();
        state.clone()
    };
    signal.chunks(FRAME_SIZE).map(next).collect()
}

fn measures_of(theirs: &DenoiseFeatures) -> Measures {
    let period = (theirs.features()[FEATURES - 2] + 3.0) / 480.0;
    Measures { powers: theirs.ex, periodicity: theirs.exp, period }
}

fn predictions_on(features: &[DenoiseFeatures]) -> Vec<Prediction> {
    let mut judge = BuiltIn::get().unwrap().network.start();
    features.iter().map(|frame| judge(frame.features().try_into().unwrap())).collect()
}

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let values: Vec<f32> = values.collect();
    values.iter().sum::<f32>() / values.len() as f32
}

#[test]
fn the_network_says_what_the_crate_does() {
    let (signal, mut theirs) = (sound(RATE), DenoiseState::new());
    let before = their_features(&signal);
    let (ours, mut output) = (predictions_on(&before), signal.clone());
    for ((input, output), ours) in
        signal.chunks(FRAME_SIZE).zip(output.chunks_mut(FRAME_SIZE)).zip(&ours)
    {
        assert!((theirs.process_frame(output, input) - ours.voice).abs() < 0.002);
    }

    // Its gains show only in its output, which is a frame late. It lets none fall faster than this.
    const SLOWEST_FALL: f32 = 0.6;
    let (after, mut held) = (their_features(&output[FRAME_SIZE..]), [0.0_f32; BANDS]);
    let errors = ours.iter().zip(before.iter().zip(&after)).flat_map(|(ours, (before, after))| {
        held = std::array::from_fn(|band| ours.gains[band].max(SLOWEST_FALL * held[band]));
        (1..17).map(move |band| (held[band] - (after.ex[band] / before.ex[band]).sqrt()).abs())
    });
    let error = mean(errors);
    assert!(error < 0.04, "{error}");
}

#[test]
fn the_features_are_those_of_the_crate() {
    let mut features = Features::new();
    for theirs in their_features(&sound(RATE)) {
        let ours = features.next(&measures_of(&theirs)).unwrap();
        assert!(
            ours.iter().zip(theirs.features()).all(|(a, b)| (a - b).abs() < 1e-3 * (1.0 + b.abs()))
        );
    }
}

#[test]
fn it_measures_at_any_rate_what_the_crate_does_at_its_own() {
    let features = their_features(&sound(RATE));
    let theirs: Vec<_> = features.iter().map(measures_of).zip(predictions_on(&features)).collect();
    for rate in [16_000, 44_100, 48_000, 96_000] {
        let signal = sound(rate);
        let pitch = Pitch::new(&signal, rate);
        let ours = predict(&BuiltIn::get().unwrap().network, signal, &pitch, rate, &|_| true);
        let all = || ours.iter().zip(&theirs).map(|(a, b)| (a.0, b.0));
        let voiced = || all().filter(|(_, b)| b.periodicity[2..6].iter().all(|&share| share > 0.8));
        assert!(voiced().count() > 50);

        let decibels = mean(all().flat_map(|(a, b)| {
            (1..16).map(move |i| 10.0 * (a.powers[i] / b.powers[i]).log10().abs())
        }));
        let period =
            mean(voiced().map(|(a, b)| f32::from((a.period / b.period - 1.0).abs() > 0.02)));
        let periodicity =
            mean(voiced().flat_map(|(a, b)| {
                (1..9).map(move |i| (a.periodicity[i] - b.periodicity[i]).abs())
            }));
        let voice = mean(ours.iter().zip(&theirs).map(|(a, b)| (a.1.voice - b.1.voice).abs()));
        let errors = [decibels, period, periodicity, voice];
        assert!(
            errors.iter().zip([0.3, 0.05, 0.05, 0.04]).all(|(&error, most)| error < most),
            "{rate} Hz: {errors:?}"
        );
    }
}

#[test]
fn other_bytes_are_not_taken_for_weights() {
    let weights = [&include_bytes!("weights.rnn")[..], include_bytes!("../guide.bin")].concat();
    assert!(crate::restore::voice::load(&weights));
    let longer = [&weights[..], &[0]].concat();
    for bytes in
        [&[][..], &weights[1..], &weights[..weights.len() - 1], &longer, b"<!doctype html>"]
    {
        assert!(!crate::restore::voice::load(bytes));
    }
}
