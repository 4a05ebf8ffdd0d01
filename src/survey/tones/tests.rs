//! The survey and the subtraction together, on each kind of tone and on what resembles it.

use std::f64::consts::TAU;

use super::subtract;
use crate::audio::{Clip, Noise};
use crate::survey::tones::{Kind, Tone, find};

const RATE: u32 = 16_000;

fn sampled(rate: u32, seconds: f64, wave: impl Fn(f64) -> f64) -> Clip {
    let times = (0..(seconds * f64::from(rate)) as u32).map(|n| f64::from(n) / f64::from(rate));
    Clip::new(times.map(|time| wave(time) as f32).collect(), 1, rate).unwrap()
}

/// Harmonics that fall as `1/k`, at a phase in turns.
fn comb(count: u32, turns: f64) -> f64 {
    (1..=count).map(f64::from).map(|k| (TAU * k * turns + k * k).sin() / k).sum()
}

/// Syllables with a gliding pitch, and a pause after every third.
fn voice(time: f64) -> f64 {
    let (syllable, within) = ((time / 0.3).floor(), time % 0.3);
    let turns = (130.0 + 37.0 * (syllable % 5.0)) * within * (1.0 + 0.3 * within);
    let swell = (TAU * within / 0.6).sin().powi(2);
    if syllable % 4.0 == 3.0 { 0.0 } else { 0.2 * swell * comb(10, turns) }
}

/// Notes with no gap between them.
fn tune(time: f64) -> f64 {
    let semitones = (time / 0.5).floor() * 5.0 % 17.0;
    0.1 * comb(6, 196.0 * (semitones / 12.0).exp2() * (time % 0.5))
}

fn hum(time: f64) -> f64 {
    0.01 * comb(9, 50.2 * time)
}

fn hissing(clip: &Clip) -> Clip {
    Noise::White.added_to(clip, 0.0005, 1).unwrap()
}

fn mixed(a: &Clip, gain: f32, b: &Clip) -> Clip {
    a.with_samples(a.samples().iter().zip(b.samples()).map(|(a, b)| a + gain * b).collect())
}

fn survey(clip: &Clip) -> Vec<Tone> {
    find(std::slice::from_ref(clip))
}

/// The one sure tone that is found in `wanted` plus `noise`, and by how many dB the noise falls.
fn cleaned(wanted: &Clip, noise: impl Fn(f64) -> f64) -> (Tone, f64) {
    let rate = wanted.rate();
    let noise = sampled(rate, wanted.frames() as f64 / f64::from(rate), noise);
    let noisy = mixed(wanted, 1.0, &noise);
    let tones = survey(&noisy);
    assert!(tones.len() == 1 && tones[0].sure, "{tones:?}");
    let error = mixed(&subtract(&noisy, &tones), -1.0, wanted);
    (tones[0].clone(), 20.0 * (noise.rms() / error.rms()).log10())
}

#[test]
fn each_kind_is_named_measured_and_taken_from_under_the_sound() {
    type Wave = fn(f64) -> f64;
    let cases: [(Kind, f64, Wave); 6] = [
        (Kind::Hum, 50.2, hum),
        (Kind::Hum, 51.3, |t| 0.01 * comb(9, 51.3 * t)),
        (Kind::Buzz, 59.7, |t| 0.02 * comb(100, 59.7 * t + 0.01 * (0.7 * t).sin())),
        (Kind::Whine, 1013.0, |t| 0.004 * comb(5, 1013.0 * t)),
        (Kind::Whine, 6000.0, |t| 0.004 * comb(1, 6000.0 * t + 15.0 * t.sin())),
        (Kind::Motor, 171.0, |t| 0.015 * comb(12, 171.0 * t + 1.2 * (1.5 * t).sin())),
    ];
    for wanted in [voice, tune].map(|wave| hissing(&sampled(RATE, 12.0, wave))) {
        for (kind, hertz, wave) in cases {
            let (tone, gain) = cleaned(&wanted, wave);
            let level = 20.0 * sampled(RATE, 2.0, wave).rms().log10();
            assert!(tone.kind == kind && (tone.hertz / hertz - 1.0).abs() < 0.002, "{tone:?}");
            assert!((tone.level - level).abs() < 1.0 && gain > 15.0, "{gain} dB, {tone:?}");
        }
    }
}

#[test]
fn hum_that_starts_is_cut_or_is_gated_is_followed() {
    let wanted = hissing(&sampled(RATE, 12.0, voice));
    let shapes: [fn(f64) -> f64; 4] = [
        |t| if t > 6.4 { hum(t) } else { 0.0 },
        |t| hum(t + 0.007 * (t / 3.1).floor()),
        |t| hum(t) * if t % 3.0 > 2.0 { 0.03 } else { 1.0 },
        |t| hum(t) * (0.5 * t.sin()).exp2(),
    ];
    for (index, shape) in shapes.into_iter().enumerate() {
        let gain = cleaned(&wanted, shape).1;
        assert!(gain > 12.0, "{gain} dB for shape {index}");
    }
}

#[test]
fn wanted_tones_are_never_sure() {
    let drones: [fn(f64) -> f64; 7] = [
        |t| 0.03 * comb(8, 49.0 * t),
        |t| 0.015 * comb(8, 110.0 * t),
        |t| 0.3 * comb(1, 1000.0 * t),
        |t| 0.3 * comb(1, 100.0 * t),
        |t| [130.81, 164.81, 196.0].iter().map(|hertz| 0.02 * comb(12, hertz * t)).sum(),
        |t| 0.05 * comb(30, 119.3 * t + 0.03 * t.sin()),
        |t| 0.02 * comb(8, 392.0 * t + 0.1 * (34.0 * t).sin()),
    ];
    for (index, drone) in drones.into_iter().enumerate() {
        for rest in [voice, tune, |_| 0.0] {
            let tones = survey(&hissing(&sampled(RATE, 11.0, |t| drone(t) + rest(t))));
            assert!(tones.iter().all(|tone| !tone.sure), "drone {index}: {tones:?}");
        }
    }
}

#[test]
fn notes_and_speech_are_not_listed() {
    let kick = |t: f64| 0.5 * (-2.0 * t).exp() * comb(1, 60.0 * t);
    for clip in [sampled(RATE, 12.0, voice), sampled(RATE, 12.0, tune), sampled(RATE, 2.0, kick)] {
        assert_eq!(survey(&hissing(&clip)), []);
    }
}

#[test]
fn excerpts_speak_for_the_whole_and_an_absent_tone_does_no_harm() {
    let noisy = hissing(&sampled(RATE, 20.0, |t| voice(t) + hum(t) + 0.3));
    let tones = find(&[0, 111_111, 250_003].map(|start| noisy.excerpt(start..start + 40_000)));
    assert!(tones.len() == 1 && (tones[0].hertz - 50.2).abs() < 0.01, "{tones:?}");
    for clean in [voice, tune].map(|wave| hissing(&sampled(RATE, 6.0, wave))) {
        let change = mixed(&subtract(&clean, &tones), -1.0, &clean);
        assert!(change.rms() < 0.003 * clean.rms(), "{}", change.rms() / clean.rms());
    }
}

#[test]
fn the_ends_are_cleaned_and_silence_stays() {
    let gap = |t: f64| if (2.0..2.5).contains(&t) { 0.0 } else { 1.0 };
    let noisy = sampled(RATE, 5.95, |t| gap(t) * (voice(t + 0.9) + hum(t)));
    let result = subtract(&noisy, &survey(&noisy));
    assert!(result.samples()[32_000..40_000].iter().all(|&v| v == 0.0));
    let error = mixed(&result, -1.0, &sampled(RATE, 5.95, |t| gap(t) * voice(t + 0.9)));
    for frames in [0..400, 31_600..32_000, 40_000..40_400, 94_800..95_200] {
        assert!(error.excerpt(frames.clone()).rms() < 0.001, "{frames:?}");
    }
}

#[test]
fn channels_keep_their_relations_at_any_gain() {
    let [dry, wet] = [0.0, 1.0].map(|on| hissing(&sampled(RATE, 5.0, |t| voice(t) + on * hum(t))));
    let run = |gain: f32| {
        let parts = [(&wet, gain), (&wet, gain), (&wet, -gain), (&wet, 0.0), (&dry, gain)];
        let samples =
            parts.iter().flat_map(|(part, gain)| part.samples().iter().map(move |v| v * gain));
        let clip = Clip::new(samples.collect(), parts.len(), RATE).unwrap();
        let tones = survey(&clip);
        assert_eq!(tones.iter().map(|tone| tone.channels).collect::<Vec<_>>(), [0b111]);
        subtract(&clip, &tones)
    };
    let plain = run(1.0);
    for gain in [1e-25, 1e25] {
        let result = run(gain);
        assert_eq!(result.channel(0), result.channel(1));
        assert!(result.channel(0).iter().zip(result.channel(2)).all(|(a, b)| *a == -b));
        assert!(result.channel(3).iter().all(|&v| v == 0.0));
        assert!(mixed(&plain, -1.0 / gain, &result).rms() < 1e-4 * plain.rms());
    }
}

#[test]
fn any_rate_works() {
    for rate in [1000, 11_025, 96_000, 384_000] {
        let wanted =
            hissing(&sampled(rate, 3.0, |t| 0.1 * comb(1, 220.0 * t + 9.0 * (5.0 * t).sin())));
        let gain = cleaned(&wanted, |t| 0.02 * comb(3, 50.0 * t)).1;
        assert!(gain > 15.0, "{gain} dB at {rate} Hz");
    }
}

#[test]
fn short_clips_and_misshapen_tones_are_harmless() {
    let noisy = hissing(&sampled(RATE, 4.0, |t| voice(t) + hum(t)));
    let tones = survey(&noisy);
    for clip in [0, 1, 1023, 1024, 2047].map(|frames| noisy.excerpt(0..frames)) {
        assert_eq!((survey(&clip), subtract(&clip, &tones)), (vec![], clip));
    }
    let spoilers: [fn(&mut Tone); 6] = [
        |tone| tone.hertz = f64::NAN,
        |tone| tone.hertz = 1e9,
        |tone| tone.drift = -1.0,
        |tone| tone.level = 1e9,
        |tone| tone.harmonics = vec![],
        |tone| tone.harmonics = vec![vec![f32::NAN], vec![1.0; 9]],
    ];
    for spoil in spoilers {
        let mut tones = tones.clone();
        spoil(&mut tones[0]);
        assert_eq!(subtract(&noisy, &tones), noisy);
    }
}

#[test]
fn a_profile_shows_a_tone_only_by_a_peak_at_its_pitch() {
    let tone = &survey(&hissing(&sampled(RATE, 4.0, |t| 0.1 * comb(1, 1000.0 * t))))[0];
    let peak_at = |peak: usize| {
        (0..401).map(|bin| if bin == peak { -40.0 } else { -60.0 }).collect::<Vec<_>>()
    };
    assert!(
        tone.is_in(20.0, &peak_at(50)) && !tone.is_in(20.0, &peak_at(60)) && !tone.is_in(20.0, &[])
    );
}
