//! The faults that users report of other denoisers.

use dpfs::denoise::{Clip, Method, Noise, Parameter, Settings, denoise};
use dpfs::internal::Spec;

use crate::measures::*;
use crate::signals::*;

#[test]
fn digital_silence_stays_silent_and_does_not_hide_the_noise() {
    let clean = voice(RATE, 6.0);
    let gate =
        |clip: &Clip| mapped(clip, |n, v| if (20_000..60_000).contains(&n) { 0.0 } else { v });
    let (clean, noisy) = (gate(&clean), gate(&hissing(&clean)));
    let silence = sampled(RATE, 1.0, |_| 0.0);
    for settings in models() {
        assert!(denoise(&silence, &settings).unwrap() == silence);
        let result = denoise(&noisy, &settings).unwrap();
        assert!(result == gate(&result));
        assert!(improvement(&clean, &noisy, &settings) > 4.0);
    }
}

#[test]
fn the_result_scales_with_the_input() {
    let noisy = hissing(&voice(RATE, 2.0));
    for settings in models() {
        let result = denoise(&noisy, &settings).unwrap();
        for gain in [1e-25, 1e-3, 1e3, 1e25] {
            let scaled = denoise(&mapped(&noisy, |_, v| v * gain), &settings).unwrap();
            let likeness = likeness(&result, &mapped(&scaled, |_, v| v / gain));
            assert!(likeness > 70.0, "{likeness} dB at {gain}");
        }
    }
}

#[test]
fn no_reduction_returns_the_input() {
    let noisy = hissing(&voice(RATE, 1.0));
    for settings in models() {
        let settings = settings.with(Parameter::Reduction, 0.0).unwrap();
        assert!(denoise(&noisy, &settings).unwrap() == noisy);
    }
}

#[test]
fn every_method_keeps_the_reduction_limit_and_studio_reaches_it() {
    let noisy = noise(Noise::White, 0.01, RATE, 1.5);
    let reduction = |settings: &Settings, limit| {
        let settings = settings.clone().with(Parameter::Reduction, limit).unwrap();
        level(&noisy) - level(&denoise(&noisy, &settings).unwrap())
    };
    for limit in [3.0, 12.0, 24.0] {
        for mut settings in models() {
            for &method in Method::ALL {
                settings.method = method;
                settings.set(Parameter::Iterations, 8.0).unwrap();
                let reached = reduction(&settings, limit);
                assert!(reached <= limit + 0.01, "{method:?}: {reached} of {limit} dB");
            }
        }
        let reached = reduction(&Settings::default(), limit);
        assert!(reached > limit - 1.0, "{reached} of {limit} dB");
    }
}

#[test]
fn a_clean_loud_passage_keeps_its_loudness() {
    for clean in [voice(RATE, 2.0), chord(RATE, 2.0)] {
        let clean = Noise::White.added_to(&clean, 1e-4, 1).unwrap();
        for settings in models() {
            let result = denoise(&clean, &settings).unwrap();
            assert!((level(&result) - level(&clean)).abs() < 0.05, "{:?}", settings.model);
            assert!(likeness(&clean, &result) > 45.0, "{:?}", settings.model);
        }
    }
}

#[test]
fn any_shape_comes_back_in_that_shape_and_in_time() {
    let shapes = [(1000, 1), (8000, 32), (11_025, 3), (384_000, 1)];
    for (rate, channels) in shapes {
        for frames in [0, 1, 2, 100, 5000] {
            let tone = (0..frames * channels).map(|n| (n as f32 * 0.3).sin() * 0.5);
            let noisy = hissing(&Clip::new(tone.collect(), channels, rate).unwrap());
            for settings in models() {
                let result = denoise(&noisy, &settings).unwrap();
                assert_eq!((result.rate(), result.channels()), (rate, channels));
                assert_eq!(result.frames(), frames);
                // A delay of one sample would leave 10 dB.
                assert!(
                    frames < 100 || likeness(&noisy, &result) > 20.0,
                    "{frames} at {rate} Hz, {:?}",
                    settings.model
                );
            }
        }
    }
}

#[test]
fn equal_opposite_and_silent_channels_stay_so() {
    let clean = voice(RATE, 2.0);
    for settings in models() {
        for gain in [1.0, -1.0, 0.0] {
            let noisy = panned(&hissing(&clean), &[1.0, gain]);
            let result = denoise(&noisy, &settings).unwrap();
            assert!(result.channel(0).iter().zip(result.channel(1)).all(|(l, r)| gain * l == *r));
            assert!(improvement(&panned(&clean, &[1.0, gain]), &noisy, &settings) > 3.0);
        }
    }
}

#[test]
fn the_stereo_image_holds() {
    let clean = mapped(&voice(RATE, 3.0), |_, v| 0.2 * v);
    let result = studio(&hissing(&panned(&clean, &[1.0, 0.2])));
    let gain = |channel| -> f32 {
        result.channel(channel).iter().zip(clean.samples()).map(|(a, b)| a * b).sum()
    };
    let balance = gain(1) / gain(0);
    assert!((balance / 0.2 - 1.0).abs() < 0.03, "{balance}");
}

#[test]
fn an_attack_has_no_pre_echo() {
    // The held note draws Studio to its longest window, which is the hard case.
    let clean = sampled(RATE, 3.0, |time| {
        let partials: f64 = (1..=12).map(|k| sine(431.0 * f64::from(k), time)).sum();
        let strike = if time < 1.5 { 0.0 } else { 0.08 * (-6.0 * (time - 1.5)).exp() * partials };
        strike + 0.05 * sine(220.0, time)
    });
    let noisy = hissing(&clean);
    for settings in models() {
        let error = difference(&denoise(&noisy, &settings).unwrap(), &clean);
        // The attack masks the last 5 ms. Before that, the error must be under the noise that was there.
        for seconds in [1.4..1.45, 1.45..1.48, 1.48..1.495] {
            let echo = level(&during(&error, seconds.clone())) + 40.0;
            assert!(echo < -1.0, "{echo} dB in {seconds:?}");
        }
    }
}

#[test]
fn noise_alone_becomes_quieter_noise_of_the_same_character() {
    for kind in [Noise::White, Noise::Pink] {
        let noisy = noise(kind, 0.02, RATE, 5.0);
        let result = studio(&noisy);
        for band in [200..1500, 3000..6000] {
            let (before, after) = (texture(&noisy, band.clone()), texture(&result, band));
            let reduction = 10.0 * (before.0 / after.0).log10();
            assert!((19.0..20.1).contains(&reduction), "{kind:?}: {reduction} dB");
            assert!(after.1 < 1.2 * before.1, "{kind:?}: kurtosis {} to {}", before.1, after.1);
        }
    }
}

#[test]
fn a_steady_signal_has_no_seam() {
    let clean = chord(8000, 21.0);
    let noisy = hissing(&clean);
    for settings in models() {
        let error = difference(&denoise(&noisy, &settings).unwrap(), &clean);
        // A click is lost in a long mean, and a dip of the level in a short one.
        for reach in [0.002, 0.05] {
            let around = |time: f64| level(&during(&error, time - reach..time + reach));
            let elsewhere = (20..90).map(|tenths| around(f64::from(tenths) / 10.0));
            let loudest = elsewhere.fold(f64::MIN, f64::max);
            for time in [9.9, 9.95, 9.975, 10.0, 10.025, 10.05, 10.1] {
                assert!(around(time) < loudest + 1.0, "{} against {loudest} dB", around(time));
            }
        }
    }
}

#[test]
fn a_decay_into_denormal_numbers_is_left_as_it_is() {
    let decay = sampled(RATE, 4.0, |time| (-26.0 * time).exp() * sine(440.0, time));
    assert!(decay.samples().iter().any(|v| v.is_subnormal()));
    for settings in models() {
        assert!(likeness(&decay, &denoise(&decay, &settings).unwrap()) > 30.0);
    }
}

#[test]
fn every_slider_at_either_end_gives_sound_and_not_a_blast() {
    let noisy = hissing(&voice(8000, 0.6));
    for mut settings in models() {
        settings.set(Parameter::Iterations, 6.0).unwrap();
        for &method in Method::ALL {
            settings.method = method;
            // Loudness is meant to raise the level, and `publishing.rs` tries its ends.
            let others = [Parameter::Iterations, Parameter::Loudness];
            for &parameter in Parameter::ALL.iter().filter(|p| !others.contains(p)) {
                for end in [Spec::of(parameter).min, Spec::of(parameter).max] {
                    let result = denoise(&noisy, &settings.clone().with(parameter, end).unwrap());
                    let rise = level(&result.unwrap()) - level(&noisy);
                    assert!(rise < 6.0, "{parameter:?} = {end}, {method:?}: {rise} dB");
                }
            }
        }
    }
}
