//! Loudness and even voices.

use dpfs::denoise::{Clip, Denoiser, Noise, Parameter, Settings, denoise, inspect, repair};
use dpfs::internal::{Levels, Spec};
use ebur128::{EbuR128, Mode};

use crate::measures::{during, level};
use crate::signals::{RATE, mapped, noise, panned, sampled, sine, speech, sum, tune};

/// Settings under which only the finishing changes the sound.
fn finishing(loudness: Option<f64>, level_voices: bool) -> Settings {
    let mut settings = Settings::default().with(Parameter::Reduction, 0.0).unwrap();
    settings.level_voices = level_voices;
    loudness.inspect(|&lufs| settings.set(Parameter::Loudness, lufs).unwrap());
    settings
}

/// The loudness and the true peak, by the library alone.
fn measured(clip: &Clip) -> [f64; 2] {
    let channels = clip.channels() as u32;
    let mut meter = EbuR128::new(channels, clip.rate(), Mode::I | Mode::TRUE_PEAK).unwrap();
    let planes: Vec<_> = (0..clip.channels()).map(|channel| clip.channel(channel)).collect();
    meter.add_frames_planar_f32(&planes).unwrap();
    let peak = (0..channels).flat_map(|channel| meter.true_peak(channel)).fold(0.0, f64::max);
    [meter.loudness_global().unwrap(), 20.0 * peak.log10()]
}

fn gain_of(decibels: f64) -> f64 {
    10.0_f64.powf(decibels / 20.0)
}

/// A mono clip times a function of the time in seconds.
fn shaped(clip: &Clip, gain: impl Fn(f64) -> f64) -> Clip {
    mapped(clip, |n, v| v * gain(n as f64 / f64::from(RATE)) as f32)
}

fn over_faint_hiss(clip: &Clip) -> Clip {
    let seconds = clip.frames() as f64 / f64::from(RATE);
    sum(clip, &noise(Noise::White, 2e-4, RATE, seconds))
}

#[test]
fn the_usual_targets_are_reached_under_the_ceiling() {
    let voice = speech(RATE, 4.0);
    for gains in [&[0.3][..], &[1.0, 0.5], &[0.1, 0.1, 0.5, 0.5, 0.2, 0.2]] {
        for target in [-23.0, -16.0, -14.0] {
            let result = denoise(&panned(&voice, gains), &finishing(Some(target), false)).unwrap();
            let [loudness, peak] = measured(&result);
            assert!(
                (loudness - target).abs() < 0.1 && peak < -1.0,
                "{gains:?}: {loudness}, {peak}"
            );
        }
    }
}

#[test]
fn the_limiter_acts_only_around_a_peak_that_needs_it() {
    let knock = |time: f64| if (2.0..2.01).contains(&time) { 0.5 } else { 0.02 };
    let clip = sampled(RATE, 20.0, |time| knock(time) * sine(440.0, time));
    let result = denoise(&clip, &finishing(Some(-20.0), false)).unwrap();
    let gain = result.samples()[9] / clip.samples()[9];
    assert!(gain * 0.5 > 2.0 && measured(&result)[1] < -1.0);
    for seconds in [0.0..1.95, 2.2..20.0] {
        let (before, after) = (during(&clip, seconds.clone()), during(&result, seconds));
        assert!(
            before.samples().iter().zip(after.samples()).all(|(a, b)| (gain * a - b).abs() < 1e-6)
        );
    }
}

#[test]
fn what_has_no_loudness_is_left_and_a_target_out_of_reach_is_approached() {
    let Spec { min, max, .. } = *Spec::of(Parameter::Loudness);
    let (voice, tone) = (speech(RATE, 4.0), |time| 0.1 * sine(200.0, time));
    let scraps = [0, 1, 6000].map(|frames| voice.excerpt(9000..9000 + frames));
    for clip in scraps.into_iter().chain([sampled(RATE, 2.0, |_| 0.0), sampled(1000, 2.0, tone)]) {
        assert!(denoise(&clip, &finishing(Some(max), true)).unwrap() == clip);
        assert_eq!(inspect(&clip, &Settings::default()).unwrap().loudness, None);
    }
    let [low, high] =
        [min, max].map(|lufs| denoise(&voice, &finishing(Some(lufs), false)).unwrap());
    assert!((measured(&low)[0] - min).abs() < 0.1);
    let [loudness, peak] = measured(&high);
    assert!((-14.0..max - 0.5).contains(&loudness) && peak < -1.0, "{loudness}, {peak}");
}

#[test]
fn inspect_measures_and_the_denoiser_finishes_but_repair_does_not() {
    let (voice, settings) = (speech(RATE, 4.0), finishing(Some(-16.0), false));
    let (found, [loudness, peak]) = (inspect(&voice, &settings).unwrap(), measured(&voice));
    assert!((found.loudness.unwrap() - loudness).abs() < 0.02);
    assert!((found.true_peak.unwrap() - peak).abs() < 0.2);
    assert!(
        Denoiser::new(&voice, &settings).unwrap().output() == denoise(&voice, &settings).unwrap()
    );
    assert!(repair(&voice, &settings).unwrap() == repair(&voice, &Settings::default()).unwrap());
}

#[test]
fn the_speakers_of_a_file_weigh_its_channels() {
    let clip = panned(&sampled(RATE, 1.0, |time| 0.1 * sine(997.0, time)), &[0.0, 0.0, 1.0]);
    let [centre, back, subwoofer] = [0x7, 0x103, 0xb].map(|speakers| {
        let mut levels = Levels::new(RATE, 3, speakers);
        levels.add(&clip);
        levels.loudness()
    });
    assert!((centre.unwrap() + 23.0).abs() < 0.1 && (back.unwrap() + 21.5).abs() < 0.1);
    assert_eq!(subwoofer, None);
}

#[test]
fn turns_come_to_one_level_without_pumping_and_the_pauses_are_not_lifted() {
    // Four seconds of speech, and then one of none.
    let turn = |index: usize| 5.0 * index as f64;
    let sentence = speech(RATE, 4.0).into_samples();
    let turns = [0.0, -14.0, 0.0, -7.0].into_iter().flat_map(|decibels| {
        let spoken = sentence.iter().map(move |v| v * gain_of(decibels) as f32);
        spoken.chain([0.0; RATE as usize])
    });
    let talk = over_faint_hiss(&Clip::new(turns.collect(), 1, RATE).unwrap());
    let result = denoise(&talk, &finishing(None, true)).unwrap();
    let loudness = |index| measured(&during(&result, turn(index)..turn(index) + 4.0))[0];
    for index in 0..4 {
        assert!((loudness(index) - loudness(0)).abs() < 1.0, "turn {index}: {}", loudness(index));
        let pause = |clip| level(&during(clip, turn(index) + 4.25..turn(index) + 4.8));
        assert!(pause(&result) < pause(&talk) + 0.1, "pause {index}");

        let [before, after] = [&talk, &result].map(|it| during(it, turn(index)..turn(index) + 4.0));
        let loud =
            before.samples().iter().zip(after.samples()).filter(|(_, after)| after.abs() > 0.1);
        let gains: Vec<f32> = loud.map(|(before, after)| after / before).collect();
        assert!(
            gains.len() > 1000 && gains.iter().all(|gain| (gain / gains[0] - 1.0).abs() < 0.06)
        );
    }
}

#[test]
fn a_speaker_who_walks_away_stays_at_one_level() {
    let talk = over_faint_hiss(&shaped(&speech(RATE, 24.0), |time| gain_of(-0.6 * time)));
    let result = denoise(&talk, &finishing(None, true)).unwrap();
    let sentences = [0.0, 4.0, 8.0, 12.0, 16.0, 20.0];
    let all = sentences.map(|start| measured(&during(&result, start..start + 4.0))[0]);
    assert!(all.iter().all(|one| all.iter().all(|other| one - other < 2.0)), "{all:?}");
}

#[test]
fn a_spared_stretch_keeps_its_level_and_the_rest_is_evened() {
    let gain = |time: f64| gain_of([-14.0, 0.0, -14.0][(time / 4.0) as usize]);
    let (talk, mut settings) = (shaped(&speech(RATE, 12.0), gain), finishing(None, true));
    settings.spare = vec![0.0, 3.0];
    let result = denoise(&talk, &settings).unwrap();
    assert!(during(&result, 0.0..3.0) == during(&talk, 0.0..3.0));
    let [host, guest] = [4.0..8.0, 8.0..12.0].map(|turn| measured(&during(&result, turn))[0]);
    assert!((host - guest).abs() < 1.0, "{host} and {guest}");
}

#[test]
fn music_keeps_its_loud_and_its_soft_parts() {
    let music = shaped(&tune(12.0), |time| if (4.0..8.0).contains(&time) { 0.2 } else { 1.0 });
    assert!(denoise(&music, &finishing(None, true)).unwrap() == music);
}
