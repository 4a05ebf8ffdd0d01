//! Tones go from under the sound, and wanted ones stay.

use dpfs::denoise::{Clip, Noise, Settings};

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
