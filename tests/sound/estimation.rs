//! Studio finds the noise by itself.

use dpfs::denoise::{Noise, Parameter, Settings, isnr};

use crate::measures::*;
use crate::signals::*;

#[test]
fn hiss_and_pink_noise_go_at_every_rate() {
    for rate in [8000, 22_050, 48_000, 96_000, 192_000] {
        let clean = voice(rate, 2.4);
        for kind in [Noise::White, Noise::Pink] {
            let noisy = kind.added_to(&clean, 0.02, 2).unwrap();
            let gain = improvement(&clean, &noisy, &Settings::default());
            assert!(gain > 5.0, "{kind:?} at {rate} Hz: {gain} dB");
        }
    }
}

#[test]
fn hum_goes_with_its_harmonics_with_or_without_pauses() {
    for mains in [49.95, 60.0] {
        let harmonics = |time| (1..=9).map(f64::from).map(move |k| sine(k * mains, time) / k);
        let hum = sampled(RATE, 5.0, |time| 0.02 * harmonics(time).sum::<f64>());
        for clean in [voice(RATE, 5.0), sampled(RATE, 5.0, |time| 0.2 * sine(880.0, time))] {
            let noisy = Noise::White.added_to(&sum(&clean, &hum), 0.001, 1).unwrap();
            let left = difference(&studio(&noisy), &clean);
            for hertz in [1.0, 2.0, 3.0, 7.0].map(|k| k * mains) {
                let [before, after] = [&hum, &left].map(|c| power_at(c.samples(), RATE, hertz));
                let drop = 10.0 * (before / after).log10();
                assert!(drop > 6.0, "{drop} dB at {hertz} Hz");
            }
        }
    }
}

#[test]
fn a_whine_that_holds_through_pauses_goes() {
    let whine = sampled(RATE, 6.0, |time| 0.005 * sine(3217.0, time));
    let noisy = Noise::White.added_to(&sum(&voice(RATE, 6.0), &whine), 0.003, 1).unwrap();
    let [before, after] = [&noisy, &studio(&noisy)].map(|c| power_at(c.samples(), RATE, 3217.0));
    assert!(before > 30.0 * after, "{before} to {after}");
}

#[test]
fn sustained_notes_stay_while_the_hiss_goes() {
    for clean in [chord(RATE, 5.0), sampled(RATE, 5.0, |time| 0.3 * sine(1000.0, time))] {
        let gain = improvement(&clean, &hissing(&clean), &Settings::default());
        assert!(gain > 9.0, "{gain} dB");
    }
}

#[test]
fn noise_that_swells_or_steps_is_followed() {
    let clean = voice(RATE, 9.0);
    let shapes: [fn(f32) -> f32; 2] =
        [|t| 4_f32.powf(t / 9.0), |t| if t < 4.0 { 3.0 } else { 1.0 }];
    for shape in shapes {
        let hiss = noise(Noise::White, 0.005, RATE, 9.0);
        let noisy = sum(&clean, &mapped(&hiss, |n, v| v * shape(n as f32 / RATE as f32)));
        let result = studio(&noisy);
        for seconds in [0.0..3.0, 6.0..9.0] {
            let [clean, noisy, result] =
                [&clean, &noisy, &result].map(|c| during(c, seconds.clone()));
            let gain = isnr(&clean, &noisy, &result).unwrap();
            assert!(gain > 7.0, "{gain} dB in {seconds:?}");
        }
    }
}

#[test]
fn a_fade_in_does_not_hide_the_noise() {
    let fade = |clip| mapped(clip, |n, v| v * (n as f32 / 12_000.0).min(1.0).powi(3));
    let clean = voice(RATE, 5.0);
    let noisy = hissing(&clean);
    let gain = improvement(&fade(&clean), &fade(&noisy), &Settings::default());
    assert!(gain > 7.0, "{gain} dB");
}

#[test]
fn drums_are_not_taken_for_noise() {
    let burst = |n: usize, v: f32| v * (-((n % 4000) as f32) / 1200.0).exp();
    let drums = mapped(&noise(Noise::Pink, 0.2, RATE, 5.0), burst);
    let likeness = likeness(&drums, &studio(&drums));
    assert!(likeness > 25.0, "{likeness} dB");
}

#[test]
fn more_sensitivity_removes_more() {
    let noisy = hissing(&voice(RATE, 2.4));
    let removed = [-6.0, 0.0, 6.0].map(|sensitivity| {
        let settings = Settings::default().with(Parameter::Sensitivity, sensitivity).unwrap();
        level(&difference(&noisy, &dpfs::denoise::denoise(&noisy, &settings).unwrap()))
    });
    assert!(removed[0] + 0.2 < removed[1] && removed[1] + 0.2 < removed[2], "{removed:?}");
}
