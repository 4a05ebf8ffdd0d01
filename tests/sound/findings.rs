//! What `inspect` tells, and the switches for it.

use dpfs::denoise::{Clip, FindingKind, Noise, Settings, denoise, inspect};

use crate::measures::*;
use crate::signals::*;

const DRONE: f64 = 220.0;
const WHINE: f64 = 6500.0;

/// A voice over a drone in hiss, with a whine on the left and an offset on the right.
fn faulty() -> Clip {
    let both =
        hissing(&sum(&voice(RATE, 6.0), &sampled(RATE, 6.0, |time| 0.02 * sine(DRONE, time))));
    let left = sum(&both, &sampled(RATE, 6.0, |time| 0.01 * sine(WHINE, time)));
    stacked(&[left, mapped(&both, |_, v| v + 0.05)])
}

#[test]
fn each_fault_is_named_with_its_place() {
    let found = inspect(&faulty(), &Settings::default()).unwrap();
    let lines: Vec<_> = found.findings.iter().map(|found| (&*found.text, found.removed)).collect();
    let expected = [
        ("Hiss at −40 dB", true),
        ("Hum at 220 Hz", false),
        ("Whine at 6.50 kHz, left", true),
        ("DC offset at −26 dB, right", true),
    ];
    assert_eq!((&lines[..], &found.changes[..]), (&expected[..], &[][..]));
    let drone = &found.findings[1];
    assert!(drone.kind == FindingKind::Tone && !drone.sure && drone.channels == [0, 1]);
}

#[test]
fn silence_and_tiny_clips_have_no_findings() {
    for clip in
        [sampled(RATE, 3.0, |_| 0.0), sampled(RATE, 0.0, |_| 0.0), sampled(1000, 0.002, |_| 0.5)]
    {
        assert_eq!(inspect(&clip, &Settings::default()).unwrap().findings, []);
    }
}

#[test]
fn each_switch_changes_its_finding_alone() {
    let noisy = faulty();
    // Whether the hiss, the drone, the whine and the offset have gone.
    let voices = panned(&voice(RATE, 6.0), &[1.0, 1.0]);
    let gone = |result: &Clip| {
        let (noisy, result) = (difference(&noisy, &voices), &difference(result, &voices));
        let power = |clip: &Clip, channel, hertz| power_at(clip.channel(channel), RATE, hertz);
        let hiss = |clip: &Clip| {
            (4000..4400).step_by(20).map(|hertz| power(clip, 0, hertz.into())).sum::<f64>()
        };
        let line = |channel, hertz| power(result, channel, hertz) / power(&noisy, channel, hertz);
        [hiss(result) / hiss(&noisy), line(0, DRONE), line(0, WHINE), line(1, 0.0)].map(|left| {
            assert!(!(0.02..=0.95).contains(&left), "{left} is neither gone nor kept");
            left < 0.02
        })
    };
    type Switch = fn(&mut Settings);
    let cases: [(Switch, [bool; 4]); 6] = [
        (|_| (), [true, false, true, true]),
        (|s| s.keep_noise = true, [false, false, true, true]),
        (|s| s.remove_hz = vec![221.0], [true, true, true, true]),
        (|s| s.keep_hz = vec![WHINE], [true, false, false, true]),
        (|s| s.keep_tones = true, [true, false, false, true]),
        (|s| s.keep_offset = true, [true, false, true, false]),
    ];
    for (switch, expected) in cases {
        let mut settings = Settings::default();
        switch(&mut settings);
        assert_eq!(gone(&denoise(&noisy, &settings).unwrap()), expected, "{settings:?}");
        let told: Vec<_> = inspect(&noisy, &settings)
            .unwrap()
            .findings
            .iter()
            .map(|found| found.removed)
            .collect();
        assert_eq!(told, expected);
    }
}

#[test]
fn a_clean_recording_has_no_findings_and_stays_as_it_is() {
    let drums = mapped(&noise(Noise::Pink, 0.2, RATE, 5.0), |n, v| {
        v * (-((n % 4000) as f32) / 600.0).exp()
    });
    for clean in [voice(44_100, 5.0), sum(&drums, &voice(RATE, 5.0))] {
        assert_eq!(inspect(&clean, &Settings::default()).unwrap().findings, []);
        assert!(likeness(&clean, &studio(&clean)) > 100.0);
    }
}
