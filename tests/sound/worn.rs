//! Damage as real recordings have it, and the wanted sounds that resemble each kind.

use std::f64::consts::TAU;

use dpfs::denoise::{Clip, FindingKind, Noise, Settings, inspect, isnr, repair};

use crate::signals::{RATE, chord, mapped, noise, sampled, sine, stacked, sum, voice};

fn mended(clip: &Clip) -> Clip {
    repair(clip, &Settings::default()).unwrap()
}

/// Holds that the damage is the one finding of repair, is mended by so many dB, and stays if it is kept.
fn check(clean: &Clip, heard: &Clip, kind: FindingKind, least: f64, keep: fn(&mut Settings)) {
    let found = inspect(heard, &Settings::default()).unwrap().findings;
    let is_damage =
        |it: &FindingKind| ![FindingKind::Noise, FindingKind::Tone, FindingKind::Echo].contains(it);
    let kinds: Vec<_> = found.iter().map(|finding| finding.kind).filter(is_damage).collect();
    assert_eq!(kinds, [kind]);
    let gain = isnr(clean, heard, &mended(heard)).unwrap();
    assert!(gain > least, "{gain}");
    let mut settings = Settings::default();
    keep(&mut settings);
    assert!(repair(heard, &settings).unwrap() == *heard);
}

fn with_faint_hiss(clip: &Clip) -> Clip {
    Noise::White.added_to(clip, 3e-4, 2).unwrap()
}

/// Twelve partials that share no period, so that the samples are spread as those of music are.
fn cluster(rate: u32, seconds: f64) -> Clip {
    let partial = |k: f64, time| sine(97.0 * k.powf(1.13), time + k) / k.sqrt();
    with_faint_hiss(&sampled(rate, seconds, |time| {
        0.05 * (1..=12).map(|k| partial(f64::from(k), time)).sum::<f64>()
    }))
}

fn time_of(n: usize) -> f64 {
    n as f64 / f64::from(RATE)
}

#[test]
fn clipping_is_mended_under_a_codecs_error_and_a_held_bass_is_left() {
    let clean = cluster(44_100, 2.0);
    let error = noise(Noise::Pink, 0.005, 44_100, 2.0);
    let heard = sum(&mapped(&clean, |_, v| v.clamp(-0.09, 0.09)), &error);
    check(&sum(&clean, &error), &heard, FindingKind::Clipping, 3.0, |s| s.keep_clipping = true);
    let bass = sum(&sampled(44_100, 2.0, |time| 0.3 * sine(55.0, time)), &error);
    assert!(mended(&bass) == bass);
}

#[test]
fn a_distorted_guitar_in_hiss_is_left_though_other_music_fills_its_histogram() {
    // Square waves of three strings add up to flat tops at four levels.
    let string = |hertz: f64, time| (30.0 * sine(hertz, time)).tanh();
    let guitar = sampled(44_100, 2.0, |time| {
        0.085 * string(82.4, time) + 0.02 * string(123.9, time) + 0.012 * string(165.5, time)
    });
    let song = mapped(&cluster(44_100, 4.0), |_, v| 0.6 * v);
    let both = Clip::new([guitar.samples(), song.samples()].concat(), 1, 44_100).unwrap();
    let heard = Noise::Pink.added_to(&both, 0.005, 3).unwrap();
    let found = inspect(&heard, &Settings::default()).unwrap().findings;
    assert!(found.iter().all(|finding| finding.kind != FindingKind::Clipping));
}

#[test]
fn dense_crackle_goes_and_the_pulses_of_a_bright_note_stay() {
    let clean = cluster(44_100, 2.0);
    let chance = noise(Noise::White, 1.0, 44_100, 2.0);
    // About 400 a second, of many sizes.
    let ticks = mapped(&chance, |_, v| 0.04 * (v - v.clamp(-2.6, 2.6)));
    check(&clean, &sum(&clean, &ticks), FindingKind::Clicks, 6.0, |s| s.keep_clicks = true);
    let saw = with_faint_hiss(&sampled(44_100, 2.0, |time| 0.2 * ((311.0 * time).fract() - 0.5)));
    assert!(mended(&saw) == saw);
}

/// A thump at each of those times at which `voice` begins after a pause.
fn thumps(seconds: f64) -> Clip {
    sampled(RATE, seconds, |time| {
        let age = (time + 0.01) % 1.2;
        if time < 1.0 {
            0.0
        } else {
            0.6 * sine(55.0, age) * ((-age / 0.02).exp() - (-age / 0.003).exp())
        }
    })
}

#[test]
fn plosives_go_from_a_voice_and_the_same_thumps_stay_as_a_kick_drum() {
    let clean = with_faint_hiss(&voice(RATE, 7.0));
    let heard = sum(&clean, &thumps(7.0));
    check(&clean, &heard, FindingKind::Plosives, 10.0, |s| s.keep_plosives = true);
    let stabs = mapped(&chord(RATE, 7.0), |n, v| {
        let age = time_of(n) % 1.2;
        v * ((-age / 0.3).exp() - (-age / 0.02).exp()) as f32
    });
    for music in [stabs, chord(RATE, 7.0), sampled(RATE, 7.0, |_| 0.0)] {
        let song = with_faint_hiss(&sum(&music, &thumps(7.0)));
        assert!(mended(&song) == song);
    }
}

/// A phone's bursts from 2 to 5 s, by a clock that is a little fast.
fn bursts(has_idle_frame: bool) -> Clip {
    sampled(RATE, 7.0, |time| {
        let turns = time * 1.000_06 * 26.0 / 0.12;
        let sends = (2.0..5.0).contains(&time) && !(has_idle_frame && turns as u32 % 26 == 7);
        let harmonic = |k: f64| sine(k / 16.0, 1.0) / k * (TAU * k * (turns - 0.3)).cos();
        if sends { 0.03 * (1..=24).map(|k| harmonic(f64::from(k))).sum::<f64>() } else { 0.0 }
    })
}

#[test]
fn a_phones_buzz_is_one_finding_and_a_note_of_its_pitch_stays() {
    let clean = with_faint_hiss(&voice(RATE, 7.0));
    let heard = sum(&clean, &bursts(true));
    check(&clean, &heard, FindingKind::Interference, 12.0, |s| s.keep_interference = true);
    let found = inspect(&heard, &Settings::default()).unwrap().findings;
    assert!(found.iter().all(|finding| finding.kind != FindingKind::Tone), "{found:?}");
    let note = sum(&clean, &bursts(false));
    assert!(mended(&note) == note);
}

#[test]
fn a_dip_in_one_channel_is_lifted_and_panning_tremolo_and_a_rest_stay() {
    let music = cluster(RATE, 4.0);
    let scaled =
        |clip: &Clip, gain: &dyn Fn(f64) -> f64| mapped(clip, |n, v| v * gain(time_of(n)) as f32);
    let dip = |time: f64| 1.0 - 0.85 * ((0.12 - (time - 2.0).abs()) / 0.04).clamp(0.0, 1.0);
    let clean = stacked(&[music.clone(), scaled(&music, &|_| 0.7)]);
    let heard = stacked(&[music.clone(), scaled(&music, &|time| 0.7 * dip(time))]);
    check(&clean, &heard, FindingKind::Dips, 12.0, |s| s.keep_dips = true);

    let swing =
        |hertz: f64, sign: f64| scaled(&music, &|time| 0.55 + 0.45 * sign * sine(hertz, time));
    let guitar = scaled(&chord(RATE, 4.0), &|time| 1.0 - dip(time));
    for [left, right] in [
        [swing(1.0, 1.0), swing(1.0, -1.0)],
        [music.clone(), swing(5.0, 1.0)],
        [scaled(&music, &dip), scaled(&music, &dip)],
        [scaled(&music, &dip), scaled(&music, &|time| dip(time).powi(2))],
        [sum(&music, &guitar), music.clone()],
    ] {
        let wanted = stacked(&[left, right]);
        assert!(mended(&wanted) == wanted);
    }
}
