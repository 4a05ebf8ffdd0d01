//! A room's echo: what goes, and what must stay.

use dpfs::denoise::{
    Clip, Content, Denoiser, Finding, FindingKind, Parameter, Settings, denoise, inspect, isnr,
};
use dpfs::internal::Harm;

use crate::measures::{difference, during, improvement, level, likeness, studio};
use crate::signals::{RATE, mapped, panned, said, sampled, speech, stacked, tune};

/// The sentence at a pace that drifts, since a filter could learn one that repeats exactly.
fn talk(rate: u32, seconds: f64) -> Clip {
    sampled(rate, seconds, |time| said(time * (0.92 + 0.004 * time)))
}

fn in_a_hall(clean: &Clip, seed: u32) -> Clip {
    Harm::Room.done_to(clean, 0, clean.rms(), 3.0, seed)
}

fn echo_in(clip: &Clip, settings: &Settings) -> Option<Finding> {
    inspect(clip, settings).unwrap().findings.into_iter().find(|it| it.kind == FindingKind::Echo)
}

fn changed(change: fn(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

#[test]
fn a_hall_is_found_and_taken_out_at_any_rate() {
    for rate in [8000, 22_050, 96_000] {
        let clean = talk(rate, 8.0);
        let heard = in_a_hall(&clean, 1);
        let found = echo_in(&heard, &Settings::default()).unwrap();
        let decay: f64 = found.text.split(' ').nth_back(1).unwrap().parse().unwrap();
        assert!(found.sure && found.removed && (0.6..1.3).contains(&decay), "{found:?}");
        let gain = improvement(&clean, &heard, &Settings::default());
        assert!(gain > 2.5, "{gain} dB at {rate} Hz");
    }
}

#[test]
fn studio_adds_to_what_the_filter_gains_even_with_no_noise_at_all() {
    let clean = speech(RATE, 4.0);
    let heard = in_a_hall(&clean, 1);
    let mut run =
        Denoiser::new(&heard, &Settings::default()).unwrap().with_reference(&clean).unwrap();
    let [filtered, last] =
        [run.progress(), run.by_ref().last().unwrap()].map(|it| it.isnr.unwrap());
    assert!(filtered > 2.0 && last > filtered, "{filtered} dB, then {last} dB");
}

#[test]
fn a_dry_voice_and_the_reverberation_of_music_stay() {
    for clip in [speech(RATE, 8.0), in_a_hall(&tune(8.0), 1)] {
        assert_eq!(echo_in(&clip, &Settings::default()), None);
        assert!(likeness(&clip, &studio(&clip)) > 40.0);
    }
}

#[test]
fn the_user_has_the_last_word() {
    let (heard, music) = (in_a_hall(&talk(RATE, 6.0), 1), in_a_hall(&tune(6.0), 1));
    for settings in [changed(|it| it.keep_echo = true), changed(|it| it.content = Content::Music)] {
        assert!(!echo_in(&heard, &settings).unwrap().removed);
        assert!(likeness(&heard, &denoise(&heard, &settings).unwrap()) > 25.0);
    }
    let asked = changed(|it| it.remove_echo = true);
    assert!(echo_in(&music, &asked).unwrap().removed);
    assert!(likeness(&music, &denoise(&music, &asked).unwrap()) < 15.0);
}

#[test]
fn reduction_limits_it_and_0_returns_the_input() {
    let heard = in_a_hall(&talk(RATE, 6.0), 1);
    let [none, half, most] = [0.0, 6.0206, 20.0].map(|decibels| {
        let settings = Settings::default().with(Parameter::Reduction, decibels).unwrap();
        difference(&heard, &denoise(&heard, &settings).unwrap())
    });
    assert_eq!(none.rms(), 0.0);
    assert!(likeness(&half, &mapped(&most, |_, v| v * 0.5 / 0.9)) > 60.0);
}

#[test]
fn a_second_microphone_helps_and_twin_channels_stay_twins() {
    let clean = talk(RATE, 10.0);
    let [left, right] = [1, 2].map(|seed| in_a_hall(&clean, seed));
    let alone = improvement(&clean, &left, &Settings::default());
    let pair = studio(&stacked(&[left.clone(), right]));
    let helped = Clip::new(pair.channel(0).to_vec(), 1, RATE).unwrap();
    assert!(isnr(&clean, &left, &helped).unwrap() > alone + 0.5);

    let twins = studio(&panned(&left, &[1.0, -1.0, 0.0]));
    assert!(twins.channel(0).iter().zip(twins.channel(1)).all(|(a, b)| *a == -b));
    assert!(twins.channel(2).iter().all(|&v| v == 0.0));
}

#[test]
fn the_gain_holds_across_a_join_and_a_musical_intro_keeps_its_sound() {
    let (clean, intro) = (talk(RATE, 20.0), in_a_hall(&tune(7.0), 2));
    let joined =
        |talk: &Clip| Clip::new([intro.samples(), talk.samples()].concat(), 1, RATE).unwrap();
    let (wanted, heard) = (joined(&clean), joined(&in_a_hall(&clean, 1)));
    let result = studio(&heard);
    assert!(likeness(&during(&heard, 0.0..6.0), &during(&result, 0.0..6.0)) > 40.0);
    let [before, after] = [&heard, &result].map(|clip| difference(&wanted, clip));
    for seconds in [18.0..19.8, 19.8..20.2, 20.2..22.0] {
        let gain =
            level(&during(&before, seconds.clone())) - level(&during(&after, seconds.clone()));
        assert!(gain > 1.5, "{gain} dB in {seconds:?}");
    }
}

#[test]
fn asked_for_on_scraps_silence_and_extremes_it_gives_finite_sound() {
    let heard = in_a_hall(&talk(RATE, 2.0), 1);
    let scaled = [0.0, 1e-30, 1e30].map(|gain| mapped(&heard, |_, v| v * gain));
    for clip in [0, 1, 700]
        .map(|frames| heard.excerpt(0..frames))
        .into_iter()
        .chain(scaled)
        .chain([talk(1000, 3.0)])
    {
        let result = denoise(&clip, &changed(|it| it.remove_echo = true)).unwrap();
        assert!(result.frames() == clip.frames() && result.rms() <= 1.01 * clip.rms());
    }
}
