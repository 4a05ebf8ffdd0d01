//! Noise that is declared, or learnt from a sample.

use dpfs::denoise::{Clip, Denoiser, Error, Noise, NoiseProfile, Parameter, Settings, denoise};

use crate::measures::*;
use crate::signals::*;

fn using(profile: NoiseProfile) -> Settings {
    let mut settings = Settings::default();
    settings.profile = Some(profile);
    settings
}

/// A whine over hiss with the same power per hertz at every rate.
fn fan(rate: u32, seconds: f64) -> Clip {
    let hiss = noise(Noise::White, 0.002 * (f64::from(rate) / 8000.0).sqrt(), rate, seconds);
    sum(&hiss, &sampled(rate, seconds, |time| 0.05 * sine(1234.0, time)))
}

#[test]
fn a_profile_serves_other_rates_and_keeps_its_lines_sharp() {
    let settings = using(NoiseProfile::learn(&fan(44_100, 1.0)).unwrap());
    for rate in [8000, 44_100, 48_000] {
        let neighbour = sampled(rate, 2.0, |time| 0.02 * sine(1334.0, time));
        let noisy = sum(&neighbour, &fan(rate, 2.0));
        let result = denoise(&noisy, &settings).unwrap();
        let drop = |hertz| {
            let [before, after] = [&noisy, &result].map(|c| power_at(c.samples(), rate, hertz));
            10.0 * (before / after).log10()
        };
        assert!(drop(1234.0) > 18.0, "{} dB at {rate} Hz", drop(1234.0));
        assert!(drop(1334.0) < 0.5, "{} dB at {rate} Hz", drop(1334.0));
    }
}

#[test]
fn a_faint_note_above_a_profile_stays() {
    let settings = using(NoiseProfile::learn(&fan(8000, 1.0)).unwrap());
    let faint = sampled(48_000, 1.0, |time| 1e-4 * sine(9000.0, time));
    assert!(likeness(&faint, &denoise(&faint, &settings).unwrap()) > 30.0);
}

#[test]
fn the_hiss_above_a_profile_is_estimated() {
    let settings = using(NoiseProfile::learn(&fan(8000, 1.0)).unwrap());
    let noisy = sum(&voice(48_000, 3.0), &fan(48_000, 3.0));
    let result = denoise(&noisy, &settings).unwrap();
    let [before, after] = [&noisy, &result].map(|clip| texture(clip, 9000..9600).0);
    assert!(before > 50.0 * after, "{before} to {after}");
}

#[test]
fn both_models_take_the_level_from_a_profile_unless_it_is_declared() {
    let profile = NoiseProfile::learn(&noise(Noise::White, 0.03, RATE, 1.0)).unwrap();
    let noisy = hissing(&voice(RATE, 0.5));
    for mut settings in models() {
        settings.profile = Some(profile.clone());
        assert!(
            (Denoiser::new(&noisy, &settings).unwrap().noise_level() / 0.03 - 1.0).abs() < 0.03
        );
        settings.set(Parameter::NoiseLevel, 0.01).unwrap();
        assert!((Denoiser::new(&noisy, &settings).unwrap().noise_level() - 0.01).abs() < 1e-9);
        assert!(improvement(&voice(RATE, 0.5), &noisy, &settings) > 3.0);
    }
}

#[test]
fn a_silent_or_tiny_sample_is_refused() {
    for sample in [sampled(RATE, 1.0, |_| 0.0), fan(RATE, 0.005), fan(RATE, 0.0)] {
        assert_eq!(NoiseProfile::learn(&sample), Err(Error::NoiseSample));
    }
    for &rate in &[1000, 8000, 44_100, 384_000] {
        assert!(NoiseProfile::learn(&fan(rate, 0.02)).is_ok(), "{rate} Hz");
    }
}

#[test]
fn a_saved_profile_acts_like_the_one_that_was_learnt() {
    let learnt = using(NoiseProfile::learn(&fan(RATE, 1.0)).unwrap());
    let loaded: Settings = serde_json::from_str(&serde_json::to_string(&learnt).unwrap()).unwrap();
    let noisy = sum(&voice(RATE, 1.0), &fan(RATE, 1.0));
    assert!(denoise(&noisy, &learnt).unwrap() == denoise(&noisy, &loaded).unwrap());
}

#[test]
fn a_profile_of_version_1_still_loads() {
    let profile = serde_json::from_str(include_str!("../samples/profile-v1.json")).unwrap();
    let clean = voice(8000, 1.2);
    let gain = improvement(&clean, &sum(&clean, &fan(8000, 1.2)), &using(profile));
    assert!(gain > 15.0, "{gain} dB");
}

#[test]
fn a_profile_of_version_2_serves_each_channel_and_any_other_number_by_its_mean() {
    // Its left channel has the hiss below, and its right one has 30 dB less.
    let profile: NoiseProfile =
        serde_json::from_str(include_str!("../samples/profile-v2.json")).unwrap();
    let hiss = noise(Noise::White, 0.02, 8000, 2.0);
    let reductions = |channels: usize| {
        let result =
            denoise(&panned(&hiss, &vec![1.0; channels]), &using(profile.clone())).unwrap();
        let each = (0..channels).map(|c| Clip::new(result.channel(c).to_vec(), 1, 8000).unwrap());
        each.map(|result| level(&hiss) - level(&result)).collect::<Vec<_>>()
    };
    let (stereo, mono) = (reductions(2), reductions(1));
    assert!(stereo[0] > 18.0 && stereo[1] < 0.5 && mono[0] > 3.0, "{stereo:?}, {mono:?}");
}

#[test]
fn a_bad_profile_is_refused_with_its_fault() {
    for (json, fault) in [
        (r#"{"version": 3, "bands": []}"#, "version"),
        (r#"{"version": 1, "spacing": 0, "levels": [1, 2]}"#, "spacing"),
        (r#"{"version": 1, "spacing": 10, "levels": [1]}"#, "levels"),
        (r#"{"version": 1, "spacing": 10, "levels": [1, 1e9]}"#, "a level"),
        (r#"{"version": 2, "spacing": 10, "levels": [1, 2], "channels": [[1]]}"#, "a channel"),
        ("7", "a noise profile"),
    ] {
        let message = serde_json::from_str::<NoiseProfile>(json).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn any_valid_profile_gives_finite_audio() {
    let noisy = hissing(&voice(RATE, 0.3));
    for levels in ["[1000, 1000]", "[-1000, -1000]", "[-1000, 1000, -1000]", "[-1000, -1000, 1000]"]
    {
        for spacing in [1, 1000] {
            let json = format!(r#"{{"version": 1, "spacing": {spacing}, "levels": {levels}}}"#);
            for rate in [1000, 96_000] {
                let noisy = Clip::new(noisy.samples().to_vec(), 1, rate).unwrap();
                let result = denoise(&noisy, &using(serde_json::from_str(&json).unwrap())).unwrap();
                assert!(level(&result) < level(&noisy) + 0.1, "{json} at {rate} Hz");
            }
        }
    }
}
