//! Spared stretches come back as they were, and erased boxes lose only what stood out in them.

use dpfs::denoise::{Clip, Error, Model, Parameter, Settings, denoise, isnr, repair};

use crate::signals::{RATE, chord, hissing, panned, sampled, sine, sum, voice};

fn frame(seconds: f64) -> usize {
    (seconds * f64::from(RATE)).round() as usize
}

fn erasing(boxes: &[f64]) -> Settings {
    let mut settings = Settings::default();
    settings.erase = boxes.to_vec();
    settings
}

/// A whistle from `start` for so many `seconds`, which glides up from 700 Hz by `rise` hertz.
fn whistle(length: f64, start: f64, seconds: f64, rise: f64) -> Clip {
    sampled(RATE, length, |time| {
        let age = (time - start).clamp(0.0, seconds);
        let envelope = (age.min(seconds - age) / 0.03).min(1.0);
        0.3 * envelope * sine(700.0 + rise * age / seconds / 2.0, age)
    })
}

#[test]
fn a_spared_stretch_is_the_recording_and_the_rest_is_cleaned_as_ever() {
    let noisy = panned(&hissing(&voice(RATE, 16.0)), &[1.0, 0.5]);
    for &model in Model::ALL {
        let mut settings = Settings::for_model(model).with(Parameter::Iterations, 3.0).unwrap();
        let usual = denoise(&noisy, &settings).unwrap();
        // The first lies across the join of two segments, and the second has no end.
        settings.spare = vec![9.5, 10.5, 15.0, f64::MAX];
        let result = denoise(&noisy, &settings).unwrap();
        let part = |clip: &Clip, from, to| clip.excerpt(frame(from)..frame(to));
        for (from, to) in [(9.5, 10.5), (15.0, 16.0)] {
            assert!(part(&result, from, to) == part(&noisy, from, to));
            assert!(part(&usual, from, to) != part(&noisy, from, to));
        }
        for (from, to) in [(0.0, 9.46), (10.54, 14.96)] {
            assert!(part(&result, from, to) == part(&usual, from, to));
        }
        let [halfway, none, all] = [&result, &noisy, &usual].map(|it| it.samples()[frame(9.485)]);
        assert!(((halfway - none) / (all - none) - 0.5).abs() < 0.02);
    }
}

#[test]
fn a_whistle_is_erased_and_a_held_chord_goes_on_through_its_box() {
    let clean = chord(RATE, 16.0);
    // The second box lies across the join of two segments.
    for start in [2.0, 9.85] {
        let heard = sum(&clean, &whistle(16.0, start, 0.3, 500.0));
        let result = repair(&heard, &erasing(&[start, start + 0.3, 620.0, 1300.0])).unwrap();
        assert!(isnr(&clean, &heard, &result).unwrap() > 20.0, "{start}");
        for frames in [0..frame(start), frame(start + 0.3)..heard.frames()] {
            assert!(result.excerpt(frames.clone()) == heard.excerpt(frames));
        }
    }
}

/// The chord's partials are under the cough in every cell, so only the refill can bring them back.
#[test]
fn a_cough_that_covers_a_held_chord_leaves_more_of_it_than_silence_would() {
    let clean = chord(RATE, 3.0);
    let rasp = |time: f64| {
        (0..60).map(|k| sine(450.0 + 7.3 * f64::from(k), time + f64::from(k * k))).sum::<f64>()
    };
    let envelope = |time: f64| ((0.1 - (time - 1.5).abs()) / 0.03).clamp(0.0, 1.0);
    let heard = sum(&clean, &sampled(RATE, 3.0, |time| 0.1 * envelope(time) * rasp(time)));
    let result = repair(&heard, &erasing(&[1.4, 1.6, 380.0, 950.0])).unwrap();
    let lost =
        |time: f64| sine(440.0, time) / 4.0 + sine(554.36, time) / 2.0 + sine(659.26, time) / 2.0;
    let silenced = sum(&clean, &sampled(RATE, 3.0, |time| -0.1 * envelope(time) * lost(time)));
    let gain = isnr(&clean, &silenced, &result).unwrap();
    assert!(gain > 3.0, "{gain}");
}

#[test]
fn a_sound_outside_the_band_stays_and_a_long_one_goes_in_two_boxes() {
    let clean = chord(RATE, 6.0);
    let heard = sum(&clean, &whistle(6.0, 1.5, 3.0, 0.0));
    let gain = |boxes| isnr(&clean, &heard, &repair(&heard, &erasing(boxes)).unwrap()).unwrap();
    assert!(gain(&[1.5, 3.0, 1000.0, 4000.0]).abs() < 0.01);
    assert!(gain(&[1.5, 3.1, 600.0, 800.0, 2.9, 4.5, 600.0, 800.0]) > 15.0);
}

#[test]
fn odd_boxes_give_a_result_and_bad_lists_an_error() {
    let boxes = [0.0, 2.0, 0.0, 1e9, 0.0, 1e-9, 5.0, 6.0, 0.0, 0.5, 9e3, 1e4, 50.0, 51.0, 1.0, 2.0];
    let tone = |level: f64, seconds| sampled(RATE, seconds, move |time| level * sine(300.0, time));
    for clip in [tone(0.0, 1.0), tone(1e-40, 1.0), tone(3e38, 1.0), tone(0.5, 2e-4), tone(0.5, 0.0)]
    {
        let result = repair(&clip, &erasing(&boxes)).unwrap();
        assert!(result.frames() == clip.frames() && result.samples().iter().all(|v| v.is_finite()));
    }
    let clip = tone(0.5, 1.0);
    for boxes in [&[1.0, 2.0][..], &[0.0, 2.1, 5.0, 9.0], &[0.0, 1.0, 9.0, 5.0], &[f64::NAN; 4]] {
        assert_eq!(denoise(&clip, &erasing(boxes)), Err(Error::Erase));
    }
    for spare in [vec![1.0], vec![2.0, 1.0], vec![-1.0, 1.0], vec![0.0, f64::INFINITY]] {
        let mut settings = Settings::default();
        settings.spare = spare;
        assert_eq!(denoise(&clip, &settings), Err(Error::Spare));
    }
}
