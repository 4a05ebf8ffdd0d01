//! The voice model: what it removes from speech, and what it must leave alone.

use dpfs::denoise::{Clip, Content, Noise, Parameter, Settings, denoise, isnr};

use crate::signals::{RATE, mapped, noise, panned, said, sampled, sine, speech, sum, tune};

/// `clip` times a function of the time in seconds.
fn shaped(clip: &Clip, gain: impl Fn(f64) -> f64) -> Clip {
    mapped(clip, |n, v| v * gain((n % clip.frames()) as f64 / f64::from(clip.rate())) as f32)
}

/// Five strokes a second at uneven times, over a faint hiss. They are about 10 dB under the speech.
fn typing(rate: u32, seconds: f64) -> Clip {
    shaped(&noise(Noise::White, 0.18, rate, seconds), |time| {
        let age = time % 0.2 - 0.16 * (((time / 0.2).floor().powi(2) * 0.618 + 0.3) % 1.0);
        0.01 + if age < 0.0 { 0.0 } else { (-age / 0.008).exp() }
    })
}

fn with(content: Content) -> Settings {
    let mut settings = Settings::default();
    settings.content = content;
    settings
}

fn gain(clean: &Clip, noisy: &Clip, settings: &Settings) -> f64 {
    isnr(clean, noisy, &denoise(noisy, settings).unwrap()).unwrap()
}

/// How far `b` differs from `a`, in dB under `a`.
fn likeness(a: &Clip, b: &Clip) -> f64 {
    20.0 * (a.rms() / mapped(a, |n, v| v - b.samples()[n]).rms()).log10()
}

fn channel(clip: &Clip, index: usize) -> Clip {
    Clip::new(clip.channel(index).to_vec(), 1, clip.rate()).unwrap()
}

#[test]
fn typing_goes_at_every_rate_unless_the_content_is_music() {
    for rate in [8000, 16_000, 44_100, 96_000] {
        let clean = speech(rate, 4.0);
        // Above 24 kHz the strokes stay, so they are judged without that part.
        let strokes =
            if rate > 48_000 { smooth(&smooth(&typing(rate, 4.0))) } else { typing(rate, 4.0) };
        let noisy = sum(&clean, &strokes);
        let [auto, music] = [Content::Auto, Content::Music].map(|c| gain(&clean, &noisy, &with(c)));
        assert!(auto > 3.0 && music < 1.0, "{rate} Hz: {auto} dB, and {music} as music");
    }
}

fn smooth(clip: &Clip) -> Clip {
    mapped(clip, |n, _| clip.samples()[n.saturating_sub(2)..=n].iter().sum::<f32>() / 2.0)
}

#[test]
fn gusts_go() {
    let (clean, mut low) = (speech(RATE, 8.0), 0.0);
    let rumble = noise(Noise::White, 0.25, RATE, 8.0).into_samples().into_iter().map(|v| {
        low += 0.05 * (v - low);
        low
    });
    let gusts = |time| 10.0_f64.powf(0.3 * (sine(0.7, time) + sine(1.13, time)) - 0.1);
    let noisy = sum(&clean, &shaped(&Clip::new(rumble.collect(), 1, RATE).unwrap(), gusts));
    let [auto, music] = [Content::Auto, Content::Music].map(|c| gain(&clean, &noisy, &with(c)));
    // The noise net takes some of the gusts for rumble, so even music gains 4 dB.
    assert!(auto > 5.5 && auto > music + 1.5, "{auto} dB, and {music} as music");
}

#[test]
fn the_level_does_not_matter() {
    let noisy = sum(&speech(RATE, 4.0), &typing(RATE, 4.0));
    let usual = denoise(&noisy, &Settings::default()).unwrap();
    for level in [1e-12, 0.013, 1e9] {
        let result = denoise(&shaped(&noisy, |_| level), &Settings::default()).unwrap();
        assert!(likeness(&usual, &shaped(&result, |_| level.recip())) > 40.0, "at {level}");
    }
}

#[test]
fn good_speech_is_left_to_studio_even_as_a_voice() {
    let clean = speech(RATE, 8.0);
    for noisy in [clean.clone(), Noise::Pink.added_to(&clean, clean.rms() / 30.0, 2).unwrap()] {
        let [voice, music] =
            [Content::Voice, Content::Music].map(|c| denoise(&noisy, &with(c)).unwrap());
        assert_eq!(voice, music);
    }
}

#[test]
fn auto_leaves_the_net_out_of_what_only_resembles_speech() {
    let envelope =
        |time: f64| (0..40).map(|n| said(time + f64::from(n) / 4000.0).abs()).sum::<f64>() / 40.0;
    let whisper = shaped(&noise(Noise::White, 1.0, RATE, 8.0), envelope);
    let birds = sampled(RATE, 8.0, |time| {
        let age = time % 0.37;
        0.1 * sine(0.5 / 0.12, age.min(0.12)).powi(2) * sine(2500.0 + 7000.0 * age, age)
    });
    let song = sampled(RATE, 8.0, |time| {
        let (note, age) = ((time / 0.5).floor(), time % 0.5);
        let turns = 196.0 * ((note * 5.0) % 9.0 / 12.0).exp2() * age + 0.15 * sine(5.5, age);
        0.1 * sine(1.0, age).sqrt()
            * (1..=14).map(f64::from).map(|k| sine(k, turns) / k).sum::<f64>()
    });
    let bed = sum(&speech(RATE, 8.0), &shaped(&tune(8.0), |_| 0.3));
    let drone = sum(
        &speech(RATE, 8.0),
        &sampled(RATE, 8.0, |time| {
            (1..=8).map(f64::from).map(|k| 0.04 * sine(49.0 * k, time) / k).sum()
        }),
    );
    let drums = shaped(&noise(Noise::Pink, 0.1, RATE, 8.0), |time| (-(time % 0.4) / 0.03).exp());
    let beat = sum(&speech(RATE, 8.0), &drums);
    let cases = [
        ("whisper", whisper),
        ("birds", birds),
        ("song", song),
        ("tune", tune(8.0)),
        ("bed", bed),
        ("drone", drone),
        ("beat", beat),
    ];
    for (name, wanted) in cases {
        let noisy = Noise::White.added_to(&wanted, 0.002, 1).unwrap();
        let [auto, music] =
            [Content::Auto, Content::Music].map(|c| denoise(&noisy, &with(c)).unwrap());
        assert!(auto == music, "{name}: {} dB", likeness(&music, &auto));
    }
}

#[test]
fn voice_overrules_that_doubt() {
    let clean = speech(RATE, 8.0);
    let drums =
        shaped(&noise(Noise::White, 0.1, RATE, 8.0), |time| 0.02 + (-(time % 0.4) / 0.03).exp());
    let [auto, voice] =
        [Content::Auto, Content::Voice].map(|c| gain(&clean, &sum(&clean, &drums), &with(c)));
    assert!(auto < 1.0 && voice > 3.0, "{auto} dB, and {voice} as a voice");
}

#[test]
fn a_jingle_stays_while_the_speech_around_it_is_cleaned() {
    let (jingle, during) = (12.0..18.0, |span: std::ops::Range<f64>| {
        (span.start * 16e3) as usize..(span.end * 16e3) as usize
    });
    let talking = |time| f64::from(!jingle.contains(&time));
    let clean = sum(
        &shaped(&speech(RATE, 30.0), talking),
        &shaped(&tune(30.0), |time| 1.0 - talking(time)),
    );
    let noisy = sum(&clean, &shaped(&typing(RATE, 30.0), talking));
    let result = denoise(&noisy, &Settings::default()).unwrap();
    let kept =
        likeness(&clean.excerpt(during(jingle.clone())), &result.excerpt(during(jingle.clone())));
    assert!(kept > 25.0, "{kept} dB");
    for span in [0.0..8.0, 22.0..30.0] {
        let [clean, noisy, result] =
            [&clean, &noisy, &result].map(|clip| clip.excerpt(during(span.clone())));
        assert!(isnr(&clean, &noisy, &result).unwrap() > 3.0, "{span:?}");
    }
}

#[test]
fn the_first_words_after_a_jingle_are_not_turned_down() {
    let talking = |time| f64::from(time > 8.0);
    let clean = sum(
        &shaped(&speech(RATE, 14.0), talking),
        &shaped(&tune(14.0), |time| 2.0 - 2.0 * talking(time)),
    );
    let noisy = sum(&clean, &shaped(&typing(RATE, 14.0), |time| 0.4 * talking(time)));
    let result = denoise(&noisy, &Settings::default()).unwrap();
    let [clean, noisy, result] = [&clean, &noisy, &result].map(|it| it.excerpt(128_000..160_000));
    let gain = isnr(&clean, &noisy, &result).unwrap();
    assert!(gain > 1.0, "{gain} dB");
}

#[test]
fn a_join_leaves_no_seam() {
    // The same four seconds over and over, so that the join at 10 s has a twin at 6 s.
    let five = |round: Clip| Clip::new(round.samples().repeat(5), 1, RATE).unwrap();
    let (clean, strokes) = (five(speech(RATE, 4.0)), five(typing(RATE, 4.0)));
    let noisy = sum(&clean, &strokes);
    let result = denoise(&noisy, &Settings::default()).unwrap();
    for offset in [-4000, 0] {
        let [twin, join] = [96_000_usize, 160_000].map(|frame| {
            let start = frame.wrapping_add_signed(offset);
            let [clean, noisy, result] =
                [&clean, &noisy, &result].map(|clip| clip.excerpt(start..start + 4000));
            isnr(&clean, &noisy, &result).unwrap()
        });
        assert!(
            twin > 1.0 && (join - twin).abs() < 1.0,
            "{join} dB at the join, and {twin} away from it"
        );
    }
}

#[test]
fn each_of_two_speakers_is_served() {
    let voices = [speech(RATE, 8.0), sampled(RATE, 8.0, |time| said(1.15 * time + 2.0))];
    let both =
        |clips: [Clip; 2]| Clip::new(clips.map(Clip::into_samples).concat(), 2, RATE).unwrap();
    let noisy = both(voices.each_ref().map(|voice| sum(voice, &typing(RATE, 8.0))));
    let result = denoise(&noisy, &Settings::default()).unwrap();
    for (index, voice) in voices.iter().enumerate() {
        let gain = isnr(voice, &channel(&noisy, index), &channel(&result, index)).unwrap();
        assert!(gain > 3.0, "channel {index}: {gain} dB");
    }
}

#[test]
fn channels_of_opposite_sign_do_not_cancel() {
    let clean = speech(RATE, 4.0);
    let [clean, noisy] =
        [&clean, &sum(&clean, &typing(RATE, 4.0))].map(|mono| panned(mono, &[1.0, -1.0]));
    assert!(gain(&clean, &noisy, &Settings::default()) > 3.0);
}

#[test]
fn ultrasound_stays() {
    let call = sampled(96_000, 4.0, |time| 0.02 * sine(3.0, time).max(0.0) * sine(35_000.0, time));
    let noisy = sum(&sum(&speech(96_000, 4.0), &smooth(&smooth(&typing(96_000, 4.0)))), &call);
    let result = denoise(&noisy, &with(Content::Voice)).unwrap();
    let along =
        |clip: &Clip| clip.samples().iter().zip(call.samples()).map(|(a, b)| a * b).sum::<f32>();
    assert!(along(&result) > 0.95 * along(&call));
}

#[test]
fn reduction_and_sensitivity_keep_their_meaning() {
    let noisy = sum(&speech(RATE, 4.0), &typing(RATE, 4.0));
    let removed = |parameter, value| {
        let mut settings = with(Content::Voice);
        settings.set(parameter, value).unwrap();
        -likeness(&noisy, &denoise(&noisy, &settings).unwrap())
    };
    assert_eq!(removed(Parameter::Reduction, 0.0), f64::NEG_INFINITY);
    let (half, most) = (removed(Parameter::Reduction, 6.0), removed(Parameter::Reduction, 20.0));
    assert!((most - half - 5.1).abs() < 0.1, "{half} and {most} dB");
    let [less, more] = [-6.0, 6.0].map(|value| removed(Parameter::Sensitivity, value));
    assert!(less < most - 0.2 && most + 0.2 < more, "{less}, {most} and {more} dB");
}

#[test]
fn odd_clips_pass_through_as_a_voice() {
    let click = sampled(RATE, 2.0, |time| f64::from(time == 1.0));
    let gap = shaped(&sum(&speech(RATE, 9.0), &typing(RATE, 9.0)), |time| f64::from(time < 2.0));
    let scraps =
        [0, 1, 2, 159, 700].map(|frames| speech(RATE, 2.0).excerpt(16_000..16_000 + frames));
    let rates =
        [1000, 6000, 11_025, 384_000].map(|rate| sum(&speech(rate, 1.0), &typing(rate, 1.0)));
    for clip in [click, gap, sampled(RATE, 1.0, |_| 0.0), sampled(RATE, 1.0, |_| 0.5)]
        .iter()
        .chain(&scraps)
        .chain(&rates)
    {
        let result = denoise(clip, &with(Content::Voice)).unwrap();
        assert!(result.frames() == clip.frames() && result.rms() <= 1.01 * clip.rms());
    }
}

#[test]
fn a_first_note_after_a_lead_in_is_not_taken_for_speech() {
    let partials = [(523.0, 2.0), (1271.0, 4.0), (2093.0, 7.0), (3011.0, 9.0)];
    let bell = sampled(RATE, 7.0, |time| {
        let ring = |&(hertz, decay): &(f64, f64)| sine(hertz, time) * (decay * (1.0 - time)).exp();
        if time < 1.0 { 0.0 } else { 0.1 * partials.iter().map(ring).sum::<f64>() }
    });
    let noisy = Noise::Pink.added_to(&bell, 0.003, 1).unwrap();
    let [auto, music] = [Content::Auto, Content::Music].map(|c| denoise(&noisy, &with(c)).unwrap());
    assert!(auto == music, "{} dB", likeness(&music, &auto));
}
