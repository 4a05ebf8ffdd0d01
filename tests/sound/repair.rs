//! Damage is found and mended, and the sounds that resemble it are left alone.

use dpfs::denoise::{
    Clip, Error, FindingKind, Noise, Parameter, Quality, Settings, denoise, inspect, isnr, repair,
};
use dpfs::internal::Harm;

use crate::measures::likeness;
use crate::signals::{RATE, chord, mapped, noise, panned, sampled, sine, sum, voice};

/// A chord that swells and fades, over a faint hiss.
fn music(rate: u32, seconds: f64) -> Clip {
    let swell = |n: usize| 0.7 + 0.3 * sine(0.8, n as f64 / f64::from(rate)) as f32;
    let notes = mapped(&chord(rate, seconds), |n, v| v * swell(n));
    Noise::White.added_to(&notes, 3e-4, 2).unwrap()
}

fn harmed(clean: &Clip, harm: Harm, snr: f64) -> Clip {
    harm.done_to(clean, 0, clean.rms(), snr, 4)
}

fn mended(clip: &Clip) -> Clip {
    repair(clip, &Settings::default()).unwrap()
}

fn gain(clean: &Clip, damaged: &Clip) -> f64 {
    isnr(clean, damaged, &mended(damaged)).unwrap()
}

fn changed(a: &Clip, b: &Clip) -> Vec<usize> {
    (0..a.samples().len()).filter(|&n| a.samples()[n] != b.samples()[n]).collect()
}

#[test]
fn clipping_and_gaps_are_mended_and_no_sound_sample_changes() {
    let clean = music(RATE, 2.0);
    for harm in [Harm::Clipping, Harm::Gaps] {
        let damaged = harmed(&clean, harm, 14.0);
        let result = mended(&damaged);
        assert!(isnr(&clean, &damaged, &result).unwrap() > 20.0, "{harm:?}");
        let lost = changed(&clean, &damaged);
        assert!(
            changed(&damaged, &result).iter().all(|n| lost.binary_search(n).is_ok()),
            "{harm:?}"
        );
    }
}

#[test]
fn clicks_are_mended_at_any_rate_and_little_else_changes() {
    for rate in [8000, 44_100, 192_000] {
        let clean = music(rate, 1.0);
        let damaged = harmed(&clean, Harm::Clicks, 20.0);
        let result = mended(&damaged);
        assert!(isnr(&clean, &damaged, &result).unwrap() > 15.0, "{rate}");
        assert!(changed(&damaged, &result).len() < clean.frames() / 6, "{rate}");
    }
}

#[test]
fn a_lone_click_and_a_held_value_are_mended() {
    let clean = music(RATE, 1.0);
    let clicked = mapped(&clean, |n, v| if n == 7000 { v + 0.4 } else { v });
    let held =
        mapped(&clean, |n, v| if (7000..7200).contains(&n) { clean.samples()[6999] } else { v });
    assert!(gain(&clean, &clicked) > 20.0 && gain(&clean, &held) > 20.0);
}

/// Bursts that are one hump of `seconds` each, at these times.
fn humps(times: &[f64], seconds: f64, height: f64) -> Clip {
    let hump =
        |t: f64| if (0.0..seconds).contains(&t) { sine(0.5 / seconds, t).powi(4) } else { 0.0 };
    sampled(44_100, 3.0, |t| times.iter().map(|start| height * hump(t - start)).sum())
}

#[test]
fn crackle_goes_and_the_attacks_under_it_stay() {
    let hiss = noise(Noise::White, 1.0, 44_100, 3.0);
    // A sound is given the time since it was struck, and a sample of noise.
    let struck = |sound: &dyn Fn(f64, f64) -> f64| {
        let since = |n: usize| (n as f64 / 44_100.0 + 0.2) % 0.4;
        mapped(&hiss, |n, v| sound(since(n), v.into()) as f32 + 2e-3 * v)
    };
    let fading = |t: f64, seconds: f64| (-t / seconds).exp();
    let skin = |t: f64| 0.4 * sine(90.0, t) * fading(t, 0.06);
    let sounds = [
        ("drum", struck(&|t, v| skin(t) + v * (0.2 * fading(t, 0.000_7) + 0.02 * fading(t, 0.03)))),
        ("shaker", struck(&|t, v| v * if t < 0.002_5 { 0.1 } else { 0.025 * fading(t, 0.05) })),
    ];
    let ticks = humps(&[0.1, 0.5, 0.9, 1.3, 1.7, 2.1, 2.5], 0.000_1, 0.4);
    let gains = sounds.map(|(name, clean)| (name, gain(&clean, &sum(&clean, &ticks))));
    assert!(gains.iter().all(|&(_, gain)| gain > 15.0), "{gains:?}");
}

#[test]
fn doubtful_thuds_go_only_where_plain_pops_show_crackle() {
    // A chord would hide the thuds.
    let note = sampled(44_100, 3.0, |t| 0.1 * sine(220.0, t));
    let clean = Noise::White.added_to(&note, 0.003, 2).unwrap();
    let ticks = [0.3, 0.8, 1.3, 1.8, 2.3, 2.8];
    let thudding = sum(&clean, &humps(&[1.0, 2.0], 0.003, 0.1));
    let thud_left = |tick_height: f64| {
        let result = mended(&sum(&thudding, &humps(&ticks, 0.000_5, tick_height)));
        let [clean, thudding, result] =
            [&clean, &thudding, &result].map(|clip| clip.excerpt(43_000..46_000));
        isnr(&clean, &thudding, &result).unwrap()
    };
    // Faint ticks are as likely to come from a speaker's lips.
    assert_eq!([thud_left(0.0), thud_left(0.01)], [0.0; 2]);
    assert!(thud_left(0.3) > 6.0, "{}", thud_left(0.3));
}

#[test]
fn clipping_is_found_on_one_side_and_after_dither_or_resampling() {
    let clean = music(44_100, 1.0);
    let clipped = harmed(&clean, Harm::Clipping, 12.0);
    let one_side = mapped(&clean, |_, v| v.min(0.12));
    let dithered = mapped(&Noise::White.added_to(&clipped, 2e-5, 1).unwrap(), |_, v| {
        (v * 32_768.0).round() / 32_768.0
    });
    assert!(gain(&clean, &one_side) > 15.0 && gain(&clean, &dithered) > 15.0);

    // Half a sample later, by a windowed sinc.
    let shifted = |clip: &Clip| {
        let tap = |k: i32| {
            let t = f64::from(k) + 0.5;
            (sine(0.5, t) / (std::f64::consts::PI * t) * sine(1.0 / 32.0, t + 8.0)) as f32
        };
        let at = |n: usize, k: i32| {
            clip.samples().get(n.wrapping_add_signed(k as isize)).unwrap_or(&0.0)
        };
        mapped(clip, |n, _| (-8..8).map(|k| tap(k) * at(n, k)).sum())
    };
    assert!(gain(&shifted(&clean), &shifted(&clipped)) > 10.0);
}

#[test]
fn a_note_that_swells_slowly_into_the_ceiling_is_mended() {
    let clean =
        sampled(RATE, 1.5, |t| sine(1.0 / 3.0, t) * (sine(331.0, t) + 0.2 * sine(662.0, t)));
    assert!(gain(&clean, &mapped(&clean, |_, v| v.clamp(-0.7, 0.7))) > 20.0);
}

#[test]
fn each_channel_has_its_own_ceiling_and_equal_ones_stay_equal() {
    let clean = panned(&music(RATE, 1.0), &[1.0, 0.3, 1.0, 0.0]);
    let damaged = mapped(&clean, |_, v| v.clamp(-0.2, 0.2));
    let result = mended(&damaged);
    assert!(result.channel(0) == result.channel(2) && result.channel(0) != damaged.channel(0));
    assert!(result.channel(1) == damaged.channel(1) && result.channel(3) == damaged.channel(3));
    let found = inspect(&damaged, &Settings::default()).unwrap().findings;
    assert_eq!(
        (found[0].kind, &found[0].channels[..], found[0].removed),
        (FindingKind::Clipping, &[0, 2][..], false)
    );
}

#[test]
fn sounds_that_resemble_damage_come_back_unchanged() {
    let rate = 44_100;
    let of = |wave: &dyn Fn(f64) -> f64| sampled(rate, 2.0, wave);
    let hiss = noise(Noise::White, 1.0, rate, 2.0);
    let shaped = |envelope: &dyn Fn(f64) -> f64| {
        mapped(&hiss, |n, v| v * envelope(n as f64 / f64::from(rate)) as f32)
    };
    let in_a_room = |clip: Clip| sum(&clip, &shaped(&|_| 1e-3));
    let partials = |hertz: f64, step: usize, t: f64| -> f64 {
        (1..40).step_by(step).map(|k| sine(f64::from(k) * hertz, t) / f64::from(k)).sum()
    };
    let since = |t: f64| (t + 0.1) % 0.25;
    let speech = in_a_room(voice(rate, 2.0));
    let sounds = [
        ("tone", of(&|t| sine(997.0, t))),
        ("tone on the grid", in_a_room(of(&|t| 0.5 * sine(5512.5, t) * t.min(0.2) * 5.0))),
        ("8-bit bass", of(&|t| (40.0 * sine(31.0, t) + 9.0 * sine(7.0, t)).round() / 128.0)),
        ("square wave", of(&|t| 0.5 * sine(110.0, t).signum())),
        ("fading square wave", of(&|t| 0.5 * partials(220.0, 2, t) * (2.0 - t).min(1.0))),
        ("drums", in_a_room(shaped(&|t| 0.3 * (-since(t) / 0.02).exp()))),
        (
            "plucks",
            in_a_room(of(&|t| 0.3 * partials(196.0, 1, since(t)) * (-since(t) / 0.1).exp())),
        ),
        (
            "a pluck over a ringing note",
            of(&|t| {
                let after = (t - 1.0).max(0.0);
                let (pick, note) =
                    ((-after / 0.002).exp() * sine(1100.0, after), sine(660.0, after));
                0.07 * sine(400.0, t) + 0.5 * pick + 0.1 * note * (-after).exp()
            }),
        ),
        ("brass", in_a_room(of(&|t| 0.5 * ((t * 73.0 + 0.3 * sine(5.0, t)) % 1.0 - 0.5)))),
        ("consonants", sum(&speech, &shaped(&|t| if t % 0.3 < 0.012 { 0.05 } else { 0.0 }))),
        (
            "morse",
            of(&|t| if t % 0.6 < 0.4 && t % 0.1 < 0.06 { 0.4 * sine(600.0, t) } else { 0.0 }),
        ),
        (
            "gated speech",
            mapped(&speech, |n, v| {
                if (0.015..0.285).contains(&(n as f64 / 44_100.0 % 0.3)) { v } else { 0.0 }
            }),
        ),
        (
            "edited silence",
            mapped(&music(rate, 2.0), |n, v| if (30_000..45_000).contains(&n) { 0.0 } else { v }),
        ),
        ("noise", shaped(&|_| 0.1)),
    ];
    let harmed: Vec<_> =
        sounds.iter().filter(|(_, clip)| mended(clip) != *clip).map(|sound| sound.0).collect();
    assert!(harmed.is_empty(), "{harmed:?}");
}

#[test]
fn the_flat_tops_of_a_limiter_whose_ceiling_moves_are_no_dropouts() {
    let mut samples = music(44_100, 2.0).into_samples();
    for (index, wave) in samples.chunk_by_mut(|a, b| (*a > 0.0) == (*b > 0.0)).enumerate() {
        let ceiling = [0.15, 0.17, 0.16][index % 3];
        wave.iter_mut().for_each(|v| *v = v.clamp(-ceiling, ceiling));
    }
    let limited = Clip::new(samples, 1, 44_100).unwrap();
    let found = inspect(&limited, &Settings::default()).unwrap().findings;
    assert!(found.iter().all(|it| it.kind != FindingKind::Dropouts), "{found:?}");
}

#[test]
fn the_result_does_not_depend_on_the_gain() {
    let damaged = harmed(&music(RATE, 1.0), Harm::Clipping, 14.0);
    let result = mended(&damaged);
    for gain in [2_f32.powi(-70), 2_f32.powi(70)] {
        let back = mapped(&mended(&mapped(&damaged, |_, v| v * gain)), |_, v| v / gain);
        assert!(likeness(&result, &back) > 80.0);
    }
}

#[test]
fn any_length_rate_or_amount_of_damage_gives_a_result() {
    let mut settings = Settings::default().with(Parameter::ClickSensitivity, 12.0).unwrap();
    (settings.quality, settings.fill) = (Quality::Fast, vec![0.0, 0.1]);
    for (rate, frames) in
        [(1000, 3000), (8000, 0), (8000, 1), (8000, 2), (8000, 13), (8000, 700), (384_000, 5000)]
    {
        let hiss =
            noise(Noise::Pink, 0.1, rate, 3.0_f64.min(6000.0 / f64::from(rate))).excerpt(0..frames);
        let extreme = mapped(&hiss, |_, v| (v * 100.0).clamp(-1.0, 1.0) * f32::MAX);
        for clip in [
            harmed(&hiss, Harm::Clipping, 0.0),
            harmed(&hiss, Harm::Clicks, -10.0),
            extreme,
            mapped(&hiss, |_, _| 0.0),
        ] {
            let result = repair(&clip, &settings).unwrap();
            assert!(result.frames() == frames && result.samples().iter().all(|v| v.is_finite()));
        }
    }
}

#[test]
fn a_long_clip_has_no_seam_and_is_filled_where_it_is_told() {
    let clean = music(4000, 21.0);
    let damaged = harmed(&clean, Harm::Clipping, 16.0);
    let result = mended(&damaged);
    let around = |middle: usize| {
        let [clean, damaged, result] =
            [&clean, &damaged, &result].map(|clip| clip.excerpt(middle - 1000..middle + 1000));
        isnr(&clean, &damaged, &result).unwrap()
    };
    // The swell repeats every five seconds, and the join is at ten.
    assert!(around(40_000) > around(20_000) - 3.0 && around(40_000) > 20.0);

    let coughed = mapped(&clean, |n, v| {
        if (60_000..60_120).contains(&n) { v + 0.2 * sine(0.05, n as f64) as f32 } else { v }
    });
    let mut settings = Settings::default();
    (settings.fill, settings.keep_clicks) = (vec![15.0, 15.03], true);
    let filled = repair(&coughed, &settings).unwrap();
    assert!(isnr(&clean, &coughed, &filled).unwrap() > 15.0);
    assert!(changed(&coughed, &filled).iter().all(|n| (60_000..60_120).contains(n)));
    for fill in [vec![1.0], vec![2.0, 1.0], vec![1.0, 1.2], vec![f64::NAN, 1.0]] {
        settings.fill = fill;
        assert_eq!(repair(&clean, &settings), Err(Error::Fill));
    }
}

#[test]
fn denoise_mends_only_when_asked_and_a_filled_gap_is_not_silenced_again() {
    let clean = music(RATE, 2.0);
    let damaged = harmed(&clean, Harm::Gaps, 13.0);
    let gap = changed(&clean, &damaged)[100];
    let mut settings = Settings::default();
    assert_eq!(denoise(&damaged, &settings).unwrap().samples()[gap], 0.0);
    settings.repair = true;
    assert!(isnr(&clean, &damaged, &denoise(&damaged, &settings).unwrap()).unwrap() > 10.0);
    assert!(denoise(&clean, &settings) == denoise(&clean, &Settings::default()));
    settings.keep_dropouts = true;
    assert!(repair(&damaged, &settings).unwrap() == damaged);
}

#[test]
fn more_work_mends_heavy_clipping_better() {
    let clean = music(8000, 2.0);
    let damaged = harmed(&clean, Harm::Clipping, 0.0);
    let [fast, best] = [Quality::Fast, Quality::Best].map(|quality| {
        let mut settings = Settings::default();
        settings.quality = quality;
        isnr(&clean, &damaged, &repair(&damaged, &settings).unwrap()).unwrap()
    });
    assert!(fast > 10.0 && best > fast + 3.0, "{fast} and {best}");
}

#[test]
fn companding_rim_shots_and_the_last_bit_are_no_damage() {
    let sweep = sampled(44_100, 3.0, |time| {
        0.3 * sine(143.0, time * (1.0 + time / 3.0)) + 0.1 * sine(1114.0, time)
    });
    let companded = mapped(&sweep, |_, v| {
        let code = (127.0 * (255.0 * v.abs()).ln_1p() / 256_f32.ln()).round();
        v.signum() * (256_f32.powf(code / 127.0) - 1.0) / 255.0
    });
    let rims = sampled(RATE, 6.0, |time| {
        let since = (time + 0.5) % 0.7;
        0.3 * (-since / 0.003).exp() * sine(1700.0, since)
    });
    let dust = noise(Noise::White, 0.14, RATE, 6.0);
    let eight_bits = mapped(&rims, |n, v| (128.0 * v + dust.samples()[n]).round() / 128.0);
    for (name, clip) in [("µ-law", companded), ("rims", rims), ("8 bits", eight_bits)] {
        assert!(mended(&clip) == clip, "{name}");
    }
}
