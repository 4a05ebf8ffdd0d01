//! Holds this RNNoise to the crate `nnnoiseless`, whose weights it has.

use std::f64::consts::TAU;

use nnnoiseless::{DenoiseFeatures, DenoiseState, FRAME_SIZE};

use super::*;
use crate::audio::{Clip, Noise};
use crate::restore::voice::model::Model;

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

fn verdicts_on(features: &[DenoiseFeatures]) -> Vec<Verdict> {
    let mut judge = Model::get().unwrap().network.start();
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
    let (ours, mut output) = (verdicts_on(&before), signal.clone());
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
fn it_hears_at_any_rate_what_the_crate_hears_at_its_own() {
    let theirs = verdicts_on(&their_features(&sound(RATE)));
    assert!(
        theirs.iter().any(|frame| frame.voice > 0.9)
            && theirs.iter().any(|frame| frame.voice < 0.1)
    );
    for rate in [16_000, 44_100, 48_000, 96_000] {
        let signal = sound(rate);
        let pitch = Pitch::new(&signal, rate);
        let ours = listen(&Model::get().unwrap().network, signal, &pitch, rate);
        let pairs = || ours.iter().map(|frame| frame.1).zip(&theirs);
        let voice = mean(pairs().map(|(a, b)| (a.voice - b.voice).abs()));
        let gains = mean(
            pairs()
                .flat_map(|(a, b)| (0..17).map(move |band| (a.gains[band] - b.gains[band]).abs())),
        );
        assert!(voice < 0.04 && gains < 0.04, "{rate} Hz: {voice}, {gains}");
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
