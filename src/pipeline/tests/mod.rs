mod declarations;
mod positions;

use super::Pipeline;
use super::mix::remix;
use crate::audio::measure::isnr;
use crate::audio::{Clip, Noise};
use crate::settings::{Method, Model, Parameter as P, Quality, Settings};

/// A clean clip with a stretch of digital silence, and its noisy twin.
fn clips() -> (Clip, Clip) {
    let beeps =
        (0..24_000).map(|n| if n / 3000 % 2 == 0 { 0.2 * (n as f32 * 0.3).sin() } else { 0.0 });
    let clean = Clip::new(beeps.collect(), 1, 8000).unwrap();
    let mut noisy = Noise::White.added_to(&clean, 0.02, 1).unwrap().into_samples();
    noisy[9000..10_000].fill(0.0);
    (clean.clone(), clean.with_samples(noisy))
}

/// The number of steps that it takes to finish.
fn finish(pipeline: &mut Pipeline) -> usize {
    std::iter::from_fn(|| pipeline.step().unwrap().then_some(())).count()
}

fn with(settings: &Settings, parameter: P, value: f64) -> Settings {
    settings.clone().with(parameter, value).unwrap()
}

#[test]
fn a_new_reduction_up_to_20_db_takes_no_step_and_the_trace_follows_it() {
    let (clean, noisy) = clips();
    for &model in Model::ALL {
        let settings =
            with(&with(&Settings::for_model(model), P::Iterations, 5.0), P::Reduction, 18.0);
        let mut pipeline = Pipeline::of_whole(noisy.clone(), &settings);
        pipeline.set_reference(clean.clone()).unwrap();
        finish(&mut pipeline);
        pipeline.shrink();
        for reduction in [3.0, 12.0] {
            pipeline.configure(&with(&settings, P::Reduction, reduction));
            assert_eq!(finish(&mut pipeline), 0);
            let told = pipeline.trace().next_back().unwrap();
            assert_eq!((told.stage, told.iteration), (model.name(), 5));
            let measured = isnr(&clean, &noisy, &pipeline.output()).unwrap();
            assert!((told.isnr.unwrap() - measured).abs() < 1e-3, "{told:?} for {measured}");
        }
    }
}

#[test]
fn what_is_kept_never_changes_the_result() {
    let (clean, noisy) = clips();
    let mut settings = with(&Settings::default(), P::Iterations, 3.0);
    let mut kept = Pipeline::of_whole(noisy.clone(), &settings);
    kept.set_reference(clean.clone()).unwrap();
    let changes: [fn(&mut Settings); 11] = [
        |s| *s = with(s, P::Knee, 2.0),
        |s| *s = with(s, P::Sensitivity, 3.0),
        |s| *s = with(s, P::Threshold, 2.5),
        |s| s.method = Method::Fbdc,
        |s| *s = with(s, P::NoiseLevel, 0.05),
        |s| *s = Settings::default(),
        |s| *s = with(s, P::Reduction, 35.0),
        |s| s.profile = crate::settings::NoiseProfile::learn(&clips().1).ok(),
        |s| *s = with(&Settings::for_model(Model::Paper), P::Iterations, 3.0),
        |s| *s = with(s, P::Reduction, 6.0),
        |s| s.profile = crate::settings::NoiseProfile::learn(&clips().1).ok(),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        finish(&mut kept);
        let before = kept.output();
        kept.shrink();
        change(&mut settings);
        kept.configure(&settings);
        let mut fresh = Pipeline::of_whole(noisy.clone(), &settings);
        fresh.set_reference(clean.clone()).unwrap();
        finish(&mut kept);
        finish(&mut fresh);
        assert!(kept.output() == fresh.output() && kept.output() != before, "change {index}");
        assert!(kept.trace().eq(fresh.trace()), "change {index}");
    }
}

/// Processors are slow on denormal numbers. The result would be the same, so only the iterates show it.
#[test]
fn a_decay_into_denormal_numbers_never_reaches_the_solver() {
    let decay =
        (0..64_000).map(|n| ((-f64::from(n) / 500.0).exp() * (f64::from(n) * 0.2).sin()) as f32);
    let decay = Clip::new(decay.collect(), 1, 16_000).unwrap();
    assert!(decay.samples().iter().any(|v| v.is_subnormal()));
    for &model in Model::ALL {
        let mut pipeline = Pipeline::of_whole(
            decay.clone(),
            &with(&Settings::for_model(model), P::Iterations, 30.0),
        );
        finish(&mut pipeline);
        let method = pipeline.method().unwrap();
        let all = [method.x(), method.y(), method.z()].concat();
        // Rounding errors that spread into the silence make 2% of them so. The decay would make 17%.
        let denormal = all.iter().filter(|v| v.is_subnormal()).count();
        assert!(denormal < all.len() / 20, "{denormal} of {} in {model:?}", all.len());
    }
}

#[test]
fn the_share_done_rises_to_one() {
    let mut pipeline = Pipeline::of_whole(clips().1, &Settings::default());
    let mut shares = vec![pipeline.share_done()];
    while pipeline.step().unwrap() {
        shares.push(pipeline.share_done());
    }
    assert!(shares.is_sorted() && shares.len() > 5);
    assert_eq!((shares[0], shares[shares.len() - 1]), (0.0, 1.0));
}

#[test]
fn repair_can_be_heard_and_measured_at_every_step_and_is_kept() {
    let wave = |n: i32| 0.2 * (n as f32 * 0.11).sin() + 0.15 * (n as f32 * 0.173).sin();
    let clean = Clip::new((0..8000).map(wave).collect(), 1, 8000).unwrap();
    let clipped = clean.with_samples(clean.samples().iter().map(|v| v.clamp(-0.2, 0.2)).collect());
    let mut settings = Settings::default();
    settings.repair = true;
    let mut pipeline = Pipeline::of_whole(clipped.clone(), &settings);
    pipeline.set_reference(clean.clone()).unwrap();
    pipeline.reach_output().unwrap();
    for iteration in 1..30 {
        pipeline.step().unwrap();
        let told = pipeline.trace().next_back().unwrap();
        assert_eq!((told.stage, told.iteration), ("repair", iteration));
        let measured = isnr(&clean, &clipped, &pipeline.output()).unwrap();
        assert!((told.isnr.unwrap() - measured).abs() < 1e-3);
    }
    finish(&mut pipeline);
    let rows = pipeline.rows();
    pipeline.configure(&with(&settings, P::Sensitivity, 3.0));
    assert_eq!((finish(&mut pipeline), pipeline.rows()), (3, rows));
    pipeline.rewind();
    pipeline.reach_output().unwrap();
    assert!(pipeline.rows() == 1 && pipeline.output() == clipped);
}

/// The estimated and the true ISNR of the result.
fn both_isnrs(settings: &Settings) -> [f64; 2] {
    let (clean, noisy) = clips();
    let mut pipeline = Pipeline::of_whole(noisy.clone(), settings);
    pipeline.estimate_isnr();
    finish(&mut pipeline);
    assert!(pipeline.trace().all(|row| row.estimated_isnr.is_some() && row.isnr.is_none()));
    let estimated = pipeline.trace().next_back().unwrap().estimated_isnr.unwrap();
    [estimated, isnr(&clean, &noisy, &pipeline.output()).unwrap()]
}

#[test]
fn the_estimate_follows_the_true_isnr_of_both_models_and_sees_harm() {
    let (studio, paper) = (Settings::default(), Settings::for_model(Model::Paper));
    for (settings, within) in [
        (studio.clone(), 2.0),
        (with(&studio, P::Reduction, 0.0), 1e-6),
        (with(&studio, P::Reduction, 4.0), 0.3),
        (with(&paper, P::Iterations, 20.0), 0.5),
        (with(&studio, P::Sensitivity, 12.0), 2.0),
    ] {
        let [estimated, truth] = both_isnrs(&settings);
        assert!((estimated - truth).abs() < within, "{estimated} for {truth}");
    }
    assert!(both_isnrs(&with(&studio, P::Sensitivity, 12.0))[0] < both_isnrs(&studio)[0] - 2.0);
}

#[test]
fn neither_the_estimate_nor_an_unwatched_last_step_changes_the_result() {
    for (&model, &method) in Model::ALL.iter().flat_map(|m| Method::ALL.iter().map(move |n| (m, n)))
    {
        let mut settings = with(&Settings::for_model(model), P::Iterations, 3.0);
        settings.method = method;
        let [plain, estimated, unwatched] =
            [|_: &mut Pipeline| {}, Pipeline::estimate_isnr, Pipeline::unwatch].map(|prepare| {
                let mut pipeline = Pipeline::of_whole(clips().1, &settings);
                prepare(&mut pipeline);
                finish(&mut pipeline);
                pipeline.output()
            });
        assert!(plain == estimated && plain == unwatched, "{model:?} by {method:?}");
    }
}

#[test]
fn a_glimpse_is_near_what_the_new_settings_give_and_leaves_the_run_alone() {
    let (noisy, usual, frames) = (clips().1, Settings::default(), 12_500..15_700);
    let result = |settings: &Settings| super::denoise(&noisy, settings).unwrap();
    let mut pipeline = Pipeline::of_whole(noisy.clone(), &usual);
    assert!(pipeline.glimpse(&usual, frames.clone()).is_none());
    finish(&mut pipeline);
    pipeline.shrink();
    for (settings, nearer) in
        [(with(&usual, P::Reduction, 6.0), 80.0), (with(&usual, P::Sensitivity, -9.0), 8.0)]
    {
        let [old, new] =
            [&usual, &settings].map(|settings| result(settings).excerpt(frames.clone()));
        let glimpse = pipeline.glimpse(&settings, frames.clone()).unwrap();
        let gain = isnr(&new, &old, &glimpse).unwrap_or(f64::INFINITY);
        assert!(gain > nearer, "{gain}");
    }
    assert!(pipeline.glimpse(&Settings::for_model(Model::Paper), frames).is_none());
    assert!(pipeline.glimpse(&usual, 23_000..25_000).is_none());
    assert!(pipeline.output() == result(&usual));
}

/// Low, so that a recording of three segments is quick to solve.
const RATE: u32 = 4000;

/// A stereo recording that gives every stage work: notes that clip now and then, hum, hiss, an offset, and
/// half a second of digital silence at its start. With it comes the clean one.
fn troubled(seconds: usize) -> (Clip, Clip) {
    let frames = seconds * RATE as usize;
    let time = |n: usize| (n % frames) as f64 / f64::from(RATE);
    let sine = |hertz: f64, n: usize| (std::f64::consts::TAU * hertz * time(n)).sin();
    let note = |n: usize| {
        let (beat, age) = (time(n) as usize, time(n).fract());
        let level = if beat % 4 == 2 { 0.9 } else { 0.2 };
        let hertz = 331.0 + 47.0 * ((3 * beat + n / frames) % 7) as f64;
        let envelope = (std::f64::consts::PI * (2.0 * age).min(1.0)).sin();
        if beat == 0 { 0.0 } else { (level * envelope * sine(hertz, n)) as f32 }
    };
    let clean = Clip::new((0..2 * frames).map(note).collect(), 2, RATE).unwrap();
    let noisy = Noise::White.added_to(&clean, 0.01, 1).unwrap();
    let spoil = |(n, &v): (usize, &f32)| match time(n) < 0.5 {
        true => 0.0,
        false => (v + 0.05 + 0.04 * sine(50.0, n) as f32).clamp(-0.6, 0.6),
    };
    let damaged = noisy.with_samples(noisy.samples().iter().enumerate().map(spoil).collect());
    (clean, damaged)
}

fn repairing() -> Settings {
    let mut settings = Settings::default();
    (settings.repair, settings.quality) = (true, Quality::Fast);
    // Named, so that it goes however sure the survey is of it.
    settings.remove_hz = vec![50.0];
    settings
}

/// The largest difference between two samples.
fn distance(a: &Clip, b: &Clip) -> f32 {
    assert!(a.lines_up_with(b));
    a.samples().iter().zip(b.samples()).fold(0.0, |most, (a, b)| most.max((a - b).abs()))
}

#[test]
fn a_remix_is_what_another_reduction_gives_even_under_repair() {
    let damaged = troubled(6).1;
    let paper = with(&Settings::for_model(Model::Paper), P::Iterations, 5.0);
    for (old, is_input) in [(repairing(), false), (Settings::default(), false), (paper, true)] {
        let mut pipeline = Pipeline::of_whole(damaged.clone(), &old);
        finish(&mut pipeline);
        assert_eq!(pipeline.unreduced().is_none(), is_input);
        let (unreduced, output) =
            (pipeline.unreduced().unwrap_or(damaged.clone()), pipeline.output());
        let new = with(&old, P::Reduction, 3.0);
        let exact = super::denoise(&damaged, &new).unwrap();
        assert!(distance(&exact, &output) > 0.005);
        assert!(distance(&exact, &remix(&unreduced, &output, &old, &new).unwrap()) < 1e-6);
        assert!(distance(&output, &remix(&unreduced, &exact, &new, &old).unwrap()) < 1e-6);

        let (off, other) = (with(&old, P::Reduction, 0.0), with(&new, P::Sensitivity, 1.0));
        for (old, new) in [(&old, &old), (&old, &off), (&off, &new), (&old, &other)] {
            assert!(remix(&unreduced, &output, old, new).is_none());
        }
    }
}
