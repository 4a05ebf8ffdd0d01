//! Tones go from under the sound, and wanted ones stay.

use dpfs::denoise::{Clip, Noise, Settings, inspect};

use crate::measures::*;
use crate::signals::*;

/// Harmonics that fall as `1/k`, at a phase in turns.
fn comb(count: u32, turns: f64) -> f64 {
    (1..=count).map(f64::from).map(|k| sine(1.0, k * turns + 0.1 * k * k) / k).sum()
}

fn with_faint_hiss(clip: &Clip) -> Clip {
    Noise::White.added_to(clip, 0.0005, 1).unwrap()
}

#[test]
fn buzz_whine_and_a_motor_go_across_segments() {
    let clean = voice(RATE, 21.0);
    let tones: [fn(f64) -> f64; 3] = [
        |time| 0.015 * comb(100, 50.3 * time),
        |time| 0.006 * comb(1, 7013.0 * time),
        |time| 0.015 * comb(12, 171.0 * time + sine(0.25, time)),
    ];
    for (index, tone) in tones.into_iter().enumerate() {
        let noisy = with_faint_hiss(&sum(&clean, &sampled(RATE, 21.0, tone)));
        let gain = improvement(&clean, &noisy, &Settings::default());
        assert!(gain > 14.0, "{gain} dB for tone {index}");
    }
}

#[test]
fn a_held_bass_note_near_the_mains_stays() {
    let clean = sum(&voice(RATE, 8.0), &sampled(RATE, 8.0, |time| 0.04 * comb(8, 49.0 * time)));
    let likeness = likeness(&clean, &studio(&with_faint_hiss(&clean)));
    assert!(likeness > 40.0, "{likeness} dB");
}

#[test]
fn hum_that_is_brief_beside_another_or_buried_is_found() {
    let mains = |hertz: f64, time: f64| sine(hertz, time) + 0.6 * sine(3.0 * hertz, time);
    let found = |clip: &Clip| {
        let findings = inspect(clip, &Settings::default()).unwrap().findings;
        let hums = findings.iter().filter(|found| found.removed).filter_map(|found| found.hertz);
        hums.map(f64::round).collect::<Vec<_>>()
    };
    let under_voice = |seconds, hum: &dyn Fn(f64) -> f64| {
        with_faint_hiss(&sum(&voice(RATE, seconds), &sampled(RATE, seconds, hum)))
    };
    assert_eq!(found(&under_voice(2.5, &|time| 0.01 * mains(50.0, time))), [50.0]);
    let both = |time| 0.01 * mains(60.03, time) + 0.005 * mains(49.98, time);
    assert_eq!(found(&under_voice(6.0, &both)), [60.0, 50.0]);
    let buzz = under_voice(6.0, &|time| 0.02 * comb(12, 59.95 * time));
    assert_eq!(found(&Noise::Pink.added_to(&buzz, 0.06, 2).unwrap()), [60.0]);
}

#[test]
fn a_loop_whose_lines_fall_on_the_mains_has_no_hum() {
    // At 120 beats a minute, a sampled drum has a line every 2 Hz.
    let kick = |age: f64| 0.5 * (-9.0 * age).exp() * sine(55.0, age - (-30.0 * age).exp() / 15.0);
    let drums = with_faint_hiss(&sampled(RATE, 12.0, |time| kick(time % 0.5)));
    let findings = inspect(&drums, &Settings::default()).unwrap().findings;
    assert!(findings.iter().all(|found| found.hertz.is_none() || !found.removed), "{findings:?}");
}

#[test]
fn a_note_that_is_held_through_one_track_of_a_side_stays() {
    // It is out of tune and faint, as a whine would be, but the gaps and the other track lack it.
    let tracks = [1.5..15.0, 17.0..26.5];
    let during = |track: usize, n: usize| tracks[track].contains(&(n as f64 / f64::from(RATE)));
    let note =
        sampled(RATE, 28.0, |time| 0.012 * (1.0 + 0.1 * sine(0.4, time)) * comb(3, 338.0 * time));
    let clean = mapped(&tune(28.0), |n, v| {
        f32::from(during(0, n)) * (v + note.samples()[n]) + f32::from(during(1, n)) * v
    });
    let likeness = likeness(&clean, &studio(&with_faint_hiss(&clean)));
    assert!(likeness > 35.0, "{likeness} dB");
}

#[test]
fn hum_is_not_put_into_an_intro_whose_bass_would_hide_it() {
    let is_intro = |n: usize| n < 11 * RATE as usize;
    let bass = sampled(RATE, 24.0, |time| {
        let (beat, age) = ((time / 0.21).floor(), time % 0.21);
        0.2 * sine(0.5 / 0.21, age).abs().powf(0.3)
            * comb(3, (52.0 + beat * 7.0 % 17.0) * age + beat * beat * 0.37)
    });
    let clean = mapped(&voice(RATE, 24.0), |n, v| if is_intro(n) { bass.samples()[n] } else { v });
    let hum = with_faint_hiss(&sampled(RATE, 24.0, |time| 0.003 * sine(60.02, time)));
    let noisy = sum(&clean, &mapped(&hum, |n, v| if is_intro(n) { 0.0 } else { v }));
    let error = difference(&studio(&noisy), &clean);
    for (seconds, least) in [(0.0..9.0, 20.0), (13.0..24.0, 10.0)] {
        let drop = level(&hum) - level(&during(&error, seconds.clone()));
        assert!(drop > least, "{drop} dB in {seconds:?}");
    }
}

#[test]
fn hum_that_starts_after_clean_music_goes_and_the_music_stays() {
    let during_talk = |time: f64| f64::from(time > 8.0);
    let tune = sampled(RATE, 24.0, |time| {
        let hertz = 330.0 * ((time / 0.5).floor() * 5.0 % 12.0 / 12.0).exp2();
        (1.0 - during_talk(time)) * 0.1 * sine(1.0, time % 0.5) * comb(4, hertz * time)
    });
    let talking =
        |clip: &Clip| mapped(clip, |n, v| v * during_talk(n as f64 / f64::from(RATE)) as f32);
    let clean = sum(&tune, &talking(&voice(RATE, 24.0)));
    let hum = with_faint_hiss(&sampled(RATE, 24.0, |time| 0.005 * comb(3, 60.04 * time)));
    let error = difference(&studio(&sum(&clean, &talking(&hum))), &clean);
    for seconds in [0.0..7.5, 8.5..24.0] {
        let drop = level(&hum) - level(&during(&error, seconds.clone()));
        assert!(drop > 14.0, "{drop} dB in {seconds:?}");
    }
}
