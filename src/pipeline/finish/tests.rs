use ebur128::{EbuR128, Mode};

use super::Route::{Hold, Write};
use super::Storage::{Float, Integer, Lossy};
use super::gate::{amplitude, decibels};
use super::*;
use crate::audio::Noise;

fn meter(storage: Storage, repair: bool, never_clip: bool) -> Meter {
    let mut settings = Settings::default();
    settings.repair = repair;
    Meter::new(&settings, Destination { storage, never_clip, speakers: 0 })
}

fn piece(peak: f32) -> Clip {
    Clip::new(vec![0.25, -peak], 2, 8000).unwrap()
}

fn levels_of(clip: &Clip) -> Levels {
    let mut levels = Levels::new(clip.rate(), clip.channels(), 0);
    levels.add(clip);
    levels
}

/// Three seconds of noise that swells and fades, each channel louder than the one before.
fn swelling(rate: u32, channels: usize) -> Clip {
    let frames = 3 * rate as usize;
    let silence = Clip::new(vec![0.0; frames * channels], channels, rate).unwrap();
    let noise = Noise::Pink.added_to(&silence, 0.02, 1).unwrap();
    let swell = |n: usize| (5.0 * (n % frames) as f32 / frames as f32).sin().powi(4);
    let samples = noise.samples().iter().enumerate();
    noise.with_samples(samples.map(|(n, v)| v * swell(n) * (1 + n / frames) as f32).collect())
}

#[test]
fn the_whole_result_is_turned_down_by_what_its_highest_peak_needs() {
    for (mut meter, ceiling) in
        [(meter(Integer, true, false), INTEGER_CEILING), (meter(Lossy, false, true), 0.891)]
    {
        assert_eq!([0.5, 2.0, 1.5].map(|peak| meter.measure(&piece(peak))), [Hold; 3]);
        assert!(!meter.must_restart());
        let mut finisher = meter.finisher();
        assert_eq!(finisher.apply(piece(0.5)).samples(), [ceiling / 8.0, -ceiling / 4.0]);
        assert_eq!(finisher.apply(piece(2.0)).peak(), ceiling);
        let words = format!("turned down by {:.1} dB", decibels(2.0 / ceiling));
        assert!(matches!(&finisher.report().warnings[..], [only] if only.starts_with(&words)));
    }
}

#[test]
fn a_few_high_peaks_cost_6_db_and_are_limited_but_a_loud_whole_is_only_turned_down() {
    let finished = |level: fn(usize) -> f32| {
        let samples = (0..16_000).map(|n| level(n) * (n as f32 * 0.3).sin()).collect();
        let (clip, mut meter) = (Clip::new(samples, 1, 8000).unwrap(), meter(Integer, true, false));
        meter.measure(&clip);
        let mut finisher = meter.finisher();
        let result = finisher.apply(clip.clone());
        assert!((0.99..1.0).contains(&result.peak()), "{}", result.peak());
        (result.samples()[5] / clip.samples()[5], finisher.report().warnings.join("; "))
    };
    let (gain, words) = finished(|n| if (8000..8100).contains(&n) { 7.0 } else { 0.3 });
    assert!(
        gain == 0.5 && words.contains("by 6.0 dB") && words.contains("up to 10.9 dB"),
        "{words}"
    );
    let (gain, words) = finished(|_| 7.0);
    assert!((7.0 * gain - 1.0).abs() < 0.01 && !words.contains("limiter"), "{words}");
}

#[test]
fn a_result_that_fits_or_need_not_is_left_exactly_as_it_is() {
    for (mut meter, peak, route) in [
        (meter(Lossy, true, true), 1.0, Hold),
        (meter(Float, true, true), 3.0, Write),
        (meter(Integer, false, false), 3.0, Write),
    ] {
        assert_eq!(meter.measure(&piece(peak)), route);
        let mut finisher = meter.finisher();
        assert_eq!(finisher.apply(piece(peak)), piece(peak));
        assert!(finisher.report().warnings.is_empty());
    }
}

#[test]
fn an_optimistic_meter_restarts_only_if_something_too_loud_has_been_written() {
    let run = |peaks: [f32; 2]| {
        let mut meter = meter(Integer, true, false).optimistic();
        (peaks.map(|peak| meter.measure(&piece(peak))), meter.must_restart())
    };
    assert_eq!(run([0.5, 1.0]), ([Write, Write], false));
    assert_eq!(run([2.0, 0.5]), ([Hold, Hold], false));
    assert_eq!(run([0.5, 2.0]), ([Write, Hold], true));
}

#[test]
fn the_gates_agree_with_the_library_however_the_sound_is_cut() {
    for (rate, channels) in [(8000, 1), (44_100, 2), (16_000, 6)] {
        let clip = swelling(rate, channels);
        let mut theirs = EbuR128::new(channels as u32, rate, Mode::I | Mode::TRUE_PEAK).unwrap();
        let planes: Vec<_> = (0..channels).map(|channel| clip.channel(channel)).collect();
        theirs.add_frames_planar_f32(&planes).unwrap();
        let mut ours = Levels::new(rate, channels, 0);
        (0..clip.frames()).step_by(997).for_each(|at| ours.add(&clip.excerpt(at..at + 997)));
        assert_eq!(ours.peaks, levels_of(&clip).peaks);
        assert!((ours.loudness().unwrap() - theirs.loudness_global().unwrap()).abs() < 0.05);
        let peak = (0..channels as u32).flat_map(|c| theirs.true_peak(c)).fold(0.0, f64::max);
        assert!((ours.true_peak().unwrap() - decibels(peak as f32)).abs() < 0.3);
    }
}

#[test]
fn a_peak_between_two_samples_is_found_in_its_own_block_even_if_it_is_bright() {
    for (rate, at) in [(8000, 3995.5), (48_000, 4795.25), (48_000, 4805.5)] {
        let pulse = |n: u32| {
            let x = 0.85 * std::f32::consts::PI * (n as f32 - at);
            x.sin() / x
        };
        let levels = levels_of(&Clip::new((0..8000).map(pulse).collect(), 1, rate).unwrap());
        assert!((levels.peaks[at as usize / levels.block] - 1.0).abs() < 0.005, "{rate}, {at}");
        assert!(levels.peaks.iter().filter(|&&peak| peak > 0.5).count() == 1);
    }
}

#[test]
fn a_lossy_file_is_redone_until_it_makes_up_for_its_encoder() {
    let clip = swelling(16_000, 1);
    let settings = Settings::default().with(Parameter::Loudness, -16.0).unwrap();
    for (loss, expected_passes) in [(0.0, 1), (7.0, 2), (-1.5, 2)] {
        let mut meter =
            Meter::new(&settings, Destination { storage: Lossy, ..Destination::MEMORY });
        meter.measure(&clip);
        for passes in 1.. {
            let mut finisher = meter.finisher();
            assert!(meter.needs_proof(&finisher));
            let given = finisher.apply(clip.clone());
            let saved =
                levels_of(&given.with_samples(given.scaled(amplitude(-loss).into()).to_vec()));
            if !meter.must_redo(&mut finisher, &saved) {
                assert!((saved.loudness().unwrap() + 16.0).abs() < 0.1);
                assert!(saved.true_peak().unwrap() < -1.0);
                assert_eq!(passes, expected_passes);
                break;
            }
        }
    }
}
