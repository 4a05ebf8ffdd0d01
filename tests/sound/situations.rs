//! Noise as recordings have it: by channel, changing, and behind a gate or an automatic gain.

use dpfs::denoise::{
    Clip, Content, Noise, NoiseProfile, Parameter, Settings, denoise, inspect, isnr,
};

use crate::measures::*;
use crate::signals::*;

/// Hiss whose RMS is a function of the time.
fn hiss(seconds: f64, seed: u32, rms: impl Fn(f32) -> f32) -> Clip {
    let hiss = Noise::White.added_to(&sampled(RATE, seconds, |_| 0.0), 1.0, seed).unwrap();
    mapped(&hiss, |n, v| v * rms(n as f32 / RATE as f32))
}

/// The same through a one-pole filter at about 400 Hz.
fn rumble(seconds: f64, seed: u32, rms: impl Fn(f32) -> f32) -> Clip {
    let white = hiss(seconds, seed, rms).into_samples();
    let filtered = white.iter().scan(0.0, |last, v| {
        *last = 0.85 * *last + 0.53 * v;
        Some(*last)
    });
    Clip::new(filtered.collect(), 1, RATE).unwrap()
}

fn gain_during(clean: &Clip, noisy: &Clip, result: &Clip, seconds: std::ops::Range<f64>) -> f64 {
    let [clean, noisy, result] = [clean, noisy, result].map(|clip| during(clip, seconds.clone()));
    isnr(&clean, &noisy, &result).unwrap()
}

/// The best that a model of steady noise can be told.
fn knowing(noise: &Clip) -> Settings {
    let mut settings = Settings::default();
    settings.profile = Some(NoiseProfile::learn(noise).unwrap());
    settings.content = Content::Music;
    settings
}

#[test]
fn every_channel_does_as_well_as_alone() {
    let speaker = voice(RATE, 6.0);
    let other = mapped(&speaker, |n, _| speaker.samples()[(n + 7000) % speaker.frames()]);
    let (loud, faint) = (|seed| hiss(6.0, seed, |_| 0.02), |seed| hiss(6.0, seed, |_| 0.001));
    let cases = [
        ("one is noisier", [&speaker, &speaker], [loud(1), faint(2)]),
        ("two speakers", [&speaker, &other], [loud(1), loud(2)]),
        ("two speakers, one noisier", [&speaker, &other], [loud(1), faint(2)]),
        ("hiss and rumble", [&speaker, &speaker], [loud(1), rumble(6.0, 2, |_| 0.02)]),
        ("panned", [&speaker, &mapped(&speaker, |_, v| 0.3 * v)], [loud(1), loud(2)]),
        ("centred", [&speaker, &speaker], [loud(1), loud(2)]),
        ("voice and chord", [&speaker, &chord(RATE, 6.0)], [faint(1), loud(2)]),
    ];
    for (name, clean, noises) in cases {
        let noisy = [0, 1].map(|channel| sum(clean[channel], &noises[channel]));
        for sampled in [false, true] {
            let settings =
                |noise: &Clip| if sampled { knowing(noise) } else { Settings::default() };
            let together = denoise(&stacked(&noisy), &settings(&stacked(&noises))).unwrap();
            for channel in 0..2 {
                let result = Clip::new(together.channel(channel).to_vec(), 1, RATE).unwrap();
                let gain = isnr(clean[channel], &noisy[channel], &result).unwrap();
                let alone =
                    improvement(clean[channel], &noisy[channel], &settings(&noises[channel]));
                assert!(gain > alone - 0.5, "{name}, {channel}: {gain} dB against {alone}");
            }
        }
    }
}

#[test]
fn twins_stay_twins_beside_another_channel() {
    let noisy = sum(
        &hissing(&voice(RATE, 4.0)),
        &sampled(RATE, 4.0, |time| 0.03 + 0.01 * sine(5000.0, time)),
    );
    let opposite = mapped(&noisy, |_, v| -v);
    let result = studio(&stacked(&[hiss(4.0, 9, |_| 0.1), noisy.clone(), opposite, noisy]));
    assert!(result.channel(1) == result.channel(3));
    assert!(result.channel(1).iter().zip(result.channel(2)).all(|(a, b)| *a == -b));
}

#[test]
fn a_change_is_followed_within_a_second_wherever_it_falls() {
    let clean = voice(RATE, 16.0);
    // Segments join at 10 s.
    for (change, starts) in [(4.3, true), (9.6, true), (10.4, true), (9.6, false), (10.4, false)] {
        let running = move |time: f32| if (time > change as f32) == starts { 0.02 } else { 0.0 };
        let noise = sum(&hiss(16.0, 1, |_| 0.001), &rumble(16.0, 2, running));
        let noisy = sum(&clean, &noise);
        let (loud, quiet) = (change + 0.2..change + 1.4, change - 1.4..change - 0.2);
        let result = studio(&noisy);
        for seconds in [loud, quiet] {
            let told = denoise(&noisy, &knowing(&during(&noise, seconds.clone()))).unwrap();
            let [gain, best] =
                [&result, &told].map(|r| gain_during(&clean, &noisy, r, seconds.clone()));
            assert!(gain > best - 1.0, "{gain} dB against {best} in {seconds:?}");
        }
        let changes = inspect(&noisy, &Settings::default()).unwrap().changes;
        assert!(
            changes.len() == 1 && (changes[0] - change).abs() < 0.2,
            "{changes:?} for {change}"
        );
    }
}

#[test]
fn a_change_leaves_no_burst_of_noise() {
    let noisy = hiss(8.0, 1, |time| if time < 4.02 { 0.002 } else { 0.02 });
    let result = studio(&noisy);
    let after = level(&during(&result, 5.0..7.0));
    for step in 0..40 {
        let time = 3.8 + f64::from(step) / 100.0;
        let rise = level(&during(&result, time..time + 0.02)) - after;
        assert!(rise < 3.0, "{rise} dB at {time} s");
    }
}

#[test]
fn an_offset_goes_at_no_cost_unless_it_is_to_stay() {
    let clean = voice(RATE, 5.0);
    let noisy = Noise::White.added_to(&clean, 0.003, 1).unwrap();
    let error = |result: &Clip| level(&difference(result, &clean));
    let best = error(&studio(&noisy));
    let offsets: [fn(usize) -> f32; 2] = [|_| 0.04, |_| -0.3];
    for offset in offsets {
        let shifted = mapped(&noisy, |n, v| v + offset(n));
        assert!(error(&studio(&shifted)) < best + 0.1);

        let mut settings = Settings::default();
        settings.keep_offset = true;
        let kept = denoise(&shifted, &settings).unwrap();
        assert!(error(&mapped(&kept, |n, v| v - offset(n))) < best + 0.1);
        assert!(
            denoise(&shifted, &Settings::default().with(Parameter::Reduction, 0.0).unwrap())
                .unwrap()
                == shifted
        );
    }
}

#[test]
fn noise_behind_a_gate_or_an_automatic_gain_goes_as_if_it_were_known() {
    let clean = voice(RATE, 9.6);
    let noise = rumble(9.6, 1, |_| 0.01);
    // The voice rests from 0.9 s to 1.2 s of every 1.2 s.
    let gains: [fn(f32) -> f32; 3] = [
        |time| if time % 1.2 < 0.95 { 1.0 } else { 0.03 },
        |time| if time % 1.2 < 0.95 { 1.0 } else { 0.2 },
        |time| 10_f32.powf(0.5 * (time % 1.2 - 1.2)),
    ];
    for (index, gain) in gains.into_iter().enumerate() {
        let through = |clip: &Clip| mapped(clip, |n, v| v * gain(n as f32 / RATE as f32));
        let (clean, noise) = (through(&clean), through(&noise));
        let noisy = sum(&clean, &noise);
        let [blind, told] =
            [Settings::default(), knowing(&noise)].map(|s| improvement(&clean, &noisy, &s));
        assert!(blind > told - 0.3, "{blind} dB against {told}, behind gain {index}");
    }
}

/// Noise whose level leaps about, as that of dense music does in every bin.
fn dense(seconds: f64) -> Clip {
    rumble(seconds, 7, |time| 0.02 * 2_f32.powf(2.0 * (7.3 * time).sin() + (2.9 * time).sin()))
}

#[test]
fn a_lead_in_or_a_gap_between_tracks_speaks_for_a_segment_that_has_neither() {
    let music = sum(&dense(150.0), &chord(RATE, 150.0));
    // Evenly spread excerpts would miss that gap.
    for pause in [0.0..1.0, 95.0..97.0] {
        let is_paused = |n: usize| pause.contains(&(n as f64 / f64::from(RATE)));
        let clean = mapped(&music, |n, v| if is_paused(n) { 0.0 } else { v });
        let noisy = sum(&clean, &rumble(150.0, 1, |_| 0.02));
        let [clean_part, noisy_part] = [&clean, &noisy].map(|clip| during(clip, 20.0..30.0));
        let alone = improvement(&clean_part, &noisy_part, &Settings::default());
        let gain = gain_during(&clean, &noisy, &studio(&noisy), 20.0..30.0);
        assert!(gain > alone + 0.2, "{gain} dB against {alone}, with a pause in {pause:?}");
    }
}

#[test]
fn a_cymbal_wash_stays_if_a_pause_lacks_it() {
    let white = hiss(12.0, 3, |time| if time < 2.0 { 0.0 } else { 0.02 });
    let at = |n: usize, back: usize| white.samples()[n.saturating_sub(back)];
    let wash = mapped(&white, |n, v| v - 2.0 * at(n, 1) + at(n, 2));
    let noisy = sum(&wash, &hiss(12.0, 1, |_| 0.001));
    let likeness = likeness(&wash, &studio(&noisy));
    assert!(likeness > 25.0, "{likeness} dB");
}

#[test]
fn loud_infrasound_goes() {
    let clean = voice(RATE, 5.0);
    let swell = |time: f64| {
        (1.2 + sine(0.7, time)) * (sine(9.0, time) + sine(14.3, time) + sine(17.9, time))
    };
    let noisy = hissing(&sum(&clean, &sampled(RATE, 5.0, |time| 0.02 * swell(time))));
    let gain = improvement(&clean, &noisy, &Settings::default());
    assert!(gain > 12.0, "{gain} dB");
}

#[test]
fn noise_alone_does_not_warble_at_a_deep_reduction() {
    let settings = Settings::default().with(Parameter::Reduction, 40.0).unwrap();
    for noisy in [
        noise(Noise::White, 0.02, RATE, 8.0),
        noise(Noise::Pink, 0.02, RATE, 8.0),
        rumble(8.0, 1, |_| 0.02),
    ] {
        let result = denoise(&noisy, &settings).unwrap();
        for band in [200..1500, 3000..6000] {
            let (before, after) = (texture(&noisy, band.clone()), texture(&result, band));
            let reduction = 10.0 * (before.0 / after.0).log10();
            assert!(
                reduction > 38.0 && after.1 < 1.2 * before.1,
                "{reduction} dB, kurtosis {} to {}",
                before.1,
                after.1
            );
        }
    }
}
