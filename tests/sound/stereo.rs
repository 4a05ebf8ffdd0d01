//! Stereo music is cleaned as its mid and side, where that does no harm.

use dpfs::denoise::{Clip, Noise, Settings, inspect, isnr};

use crate::measures::*;
use crate::signals::*;

const SECONDS: f64 = 6.0;

/// Beats of noise under a tune. They leave no gap, so one channel alone says little of any hiss.
fn band() -> Clip {
    let beats = |n: usize, v: f32| v * (-((n % 4000) as f32) / 2500.0).exp();
    sum(&tune(SECONDS), &mapped(&noise(Noise::Pink, 0.1, RATE, SECONDS), beats))
}

fn hiss(level: f64, seed: u32) -> Clip {
    Noise::White.added_to(&sampled(RATE, SECONDS, |_| 0.0), level, seed).unwrap()
}

/// The gain in each channel.
fn gains(clean: &Clip, hiss: [Clip; 2]) -> [f64; 2] {
    let noisy = sum(clean, &stacked(&hiss));
    let result = studio(&noisy);
    [0, 1].map(|channel| {
        let [clean, noisy, result] = [clean, &noisy, &result]
            .map(|clip| Clip::new(clip.channel(channel).to_vec(), 1, RATE).unwrap());
        isnr(&clean, &noisy, &result).unwrap()
    })
}

#[test]
fn hiss_that_differs_between_the_channels_is_found_and_halved_under_dense_music() {
    for sign in [1.0, -1.0] {
        let clean = panned(&band(), &[1.0, sign]);
        let gains = gains(&clean, [hiss(0.003, 1), hiss(0.003, 2)]);
        assert!(gains.iter().all(|&gain| gain > 2.5), "{gains:?}");

        let noisy = sum(&clean, &stacked(&[hiss(0.003, 1), hiss(0.003, 2)]));
        let found = inspect(&noisy, &Settings::default()).unwrap().findings;
        assert!(found[0].sure && found[0].channels == [0, 1], "{found:?}");
    }
}

#[test]
fn the_hiss_of_one_channel_does_not_spread_to_the_other() {
    let gains = gains(&panned(&band(), &[1.0, 1.0]), [hiss(0.05, 1), hiss(0.001, 2)]);
    assert!(gains[0] > 1.0 && gains[1] > -0.1, "{gains:?}");
}

#[test]
fn a_wide_image_stays_as_wide() {
    let (mid, late) = (band(), band().into_samples());
    let side = mapped(&mid, |n, _| 0.3 * late[(n + 1700) % late.len()]);
    let clean = stacked(&[sum(&mid, &side), difference(&mid, &side)]);
    assert!(likeness(&clean, &studio(&clean)) > 50.0);

    let result = studio(&sum(&clean, &stacked(&[hiss(0.003, 1), hiss(0.003, 2)])));
    let kept = mapped(&side, |n, _| (result.channel(0)[n] - result.channel(1)[n]) / 2.0);
    assert!((level(&kept) - level(&side)).abs() < 0.3, "{} dB", level(&kept) - level(&side));
}

#[test]
fn a_source_that_is_off_centre_stays_in_its_place() {
    let source = tune(SECONDS);
    for right in [0.5, 0.7, 0.9] {
        let noise = stacked(&[hiss(0.01, 1), hiss(0.01, 2)]);
        let result = studio(&sum(&panned(&source, &[1.0, right]), &noise));
        let gain = |channel| -> f32 {
            result.channel(channel).iter().zip(source.samples()).map(|(a, b)| a * b).sum()
        };
        let balance = gain(1) / gain(0);
        // The ear needs about twice this half decibel to hear a source move.
        assert!((20.0 * (balance / right).log10()).abs() < 0.5, "{balance} for {right}");
    }
}
