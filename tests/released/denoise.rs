//! Every name in `denoise`, with its type.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use dpfs::denoise::{
    Clip, Denoiser, Error, Method, Model, Noise, NoiseProfile, Parameter, Progress, Settings,
    denoise, isnr,
};
use dpfs::solver::{self, Diagnostics, Status, Step};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

const PARAMETERS: &[(Parameter, &str)] = &[
    (Parameter::Reduction, "reduction"),
    (Parameter::Sensitivity, "sensitivity"),
    (Parameter::NoiseLevel, "noiseLevel"),
    (Parameter::Threshold, "threshold"),
    (Parameter::Window, "window"),
    (Parameter::Knee, "knee"),
    (Parameter::Taper, "taper"),
    (Parameter::Fidelity, "r1"),
    (Parameter::Concavity, "r2"),
    (Parameter::Convexity, "lambda"),
    (Parameter::Radius, "p"),
    (Parameter::Iterations, "iterations"),
    (Parameter::Tolerance, "tolerance"),
    (Parameter::Smoothing, "gamma"),
    (Parameter::Inertia, "alpha"),
    (Parameter::Decay, "r"),
    (Parameter::DualInertia, "beta"),
    (Parameter::Margin, "mu"),
    (Parameter::FirstStep, "rho0"),
    (Parameter::Freeze, "epsilon"),
    (Parameter::FirstTrial, "nu"),
    (Parameter::Backtracking, "eta"),
    (Parameter::Decrease, "decrease"),
    (Parameter::Memory, "memory"),
    (Parameter::Trials, "trials"),
    (Parameter::PrimalStep, "primalStep"),
    (Parameter::DualStep, "dualStep"),
    (Parameter::InnerTolerance, "innerTolerance"),
];

#[test]
fn functions_keep_their_signatures() {
    type Made<T> = Result<T, Error>;
    let _: fn(&Clip, &Settings) -> Made<Clip> = denoise;
    let _: fn(&Clip, &Clip, &Clip) -> Option<f64> = isnr;
    let _: fn(Noise, &Clip, f64, u32) -> Made<Clip> = Noise::added_to;

    let _: fn(Vec<f32>, usize, u32) -> Made<Clip> = Clip::new;
    let _: (fn(&Clip) -> u32, fn(&Clip) -> f64) = (Clip::rate, Clip::rms);
    let _: [fn(&Clip) -> usize; 2] = [Clip::channels, Clip::frames];
    let _: (fn(&Clip) -> &[f32], fn(Clip) -> Vec<f32>) = (Clip::samples, Clip::into_samples);
    let _: fn(&Clip, usize) -> &[f32] = Clip::channel;
    let _: fn(&Clip, Range<usize>) -> Clip = Clip::excerpt;
    let (rates, most): (RangeInclusive<u32>, usize) = (Clip::RATES, Clip::MAX_CHANNELS);
    assert!(rates.contains(&1_000) && rates.contains(&384_000) && most >= 32);

    let _: fn(Model) -> Settings = Settings::for_model;
    let _: fn(&mut Settings, Parameter, f64) -> Made<()> = Settings::set;
    let _: fn(Settings, Parameter, f64) -> Made<Settings> = Settings::with;
    let _: fn(&Settings, Parameter) -> Option<f64> = Settings::get;

    let _: fn(&Clip) -> Made<NoiseProfile> = NoiseProfile::learn;
    let _: fn(&NoiseProfile) -> f64 = NoiseProfile::spacing;
    let _: fn(&NoiseProfile) -> Vec<f64> = NoiseProfile::levels;

    let _: fn(&Clip, &Settings) -> Made<Denoiser> = Denoiser::new;
    let _: fn(Denoiser, &Clip) -> Made<Denoiser> = Denoiser::with_reference;
    let _: fn(Denoiser) -> Denoiser = Denoiser::with_diagnostics;
    let _: fn(&mut Denoiser) -> Option<Progress> = Iterator::next;
    let _: fn(&Denoiser) -> Progress = Denoiser::progress;
    let _: fn(&Denoiser) -> Option<Status> = Denoiser::status;
    let _: fn(&Denoiser) -> f64 = Denoiser::noise_level;
    let _: fn(&Denoiser) -> bool = Denoiser::is_strongly_convex;
    let _: fn(&Denoiser) -> Clip = Denoiser::output;
}

#[test]
fn types_keep_their_traits() {
    fn is_send<T: Send>() {}
    is_send::<Denoiser>();
    implements!(Clip => Debug + Clone + PartialEq);
    implements!(Settings, NoiseProfile => Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    implements!(Model, Method, Noise, Parameter => Debug + Copy + Eq + FromStr<Err = Error>);
    implements!(Progress => Debug + Copy + PartialEq + Default);
    implements!(Error => std::error::Error + Clone + PartialEq + From<solver::Error>);
}

#[test]
fn fields_and_errors_keep_their_types() {
    let _: fn(Settings) -> (Model, Method, Option<NoiseProfile>) =
        |s| (s.model, s.method, s.profile);
    let _: fn(Progress) -> (u32, Step, Option<f64>, Option<Diagnostics>) =
        |p| (p.iteration, p.step, p.isnr, p.diagnostics);

    let _: fn(&'static str) -> Error = Error::Profile;
    let _: fn(solver::Error) -> Error = Error::Solver;
    assert_ne!(Error::Reference, Error::NoiseSample);
    assert_eq!(Clip::new(vec![], 1, 0), Err(Error::Rate(0_u32)));
    assert_eq!(Clip::new(vec![], 0, 8000), Err(Error::Channels(0_usize)));
    assert_eq!(Clip::new(vec![f32::NAN], 1, 8000), Err(Error::NotFinite));
    let ragged = Clip::new(vec![0.0; 3], 2, 8000);
    assert!(matches!(ragged, Err(Error::Ragged { samples: 3_usize, channels: 2_usize, .. })));
    let negative = Settings::default().with(Parameter::Reduction, -1.0);
    assert!(matches!(
        negative,
        Err(Error::OutOfRange { parameter: Parameter::Reduction, value: -1.0_f64, .. })
    ));
    let Err(Error::Unknown { kind, name, known, .. }) = "magic".parse::<Model>() else {
        panic!("an unknown name is not reported as one");
    };
    let unknown: (&'static str, String, bool) =
        (kind, name, String::as_str(&known).contains("paper"));
    assert_eq!(unknown, ("model", "magic".into(), true));
}

#[test]
fn choices_keep_their_names_and_defaults() {
    fn check<T>(all: &[T], name_of: fn(T) -> &'static str, released: &[(T, &str)])
    where
        T: Copy + Debug + Default + PartialEq + FromStr<Err = Error>,
    {
        assert_eq!(T::default(), released[0].0);
        for &(choice, name) in released {
            assert!(all.contains(&choice));
            assert_eq!((name_of(choice), name.parse()), (name, Ok(choice)));
        }
    }
    check(Model::ALL, Model::name, &[(Model::Studio, "studio"), (Model::Paper, "paper")]);
    let methods = [
        (Method::Adaptive, "adaptive"),
        (Method::Plain, "plain"),
        (Method::LineSearch, "line-search"),
        (Method::Fbdc, "fbdc"),
    ];
    check(Method::ALL, Method::name, &methods);
    let noises = [(Noise::White, "white"), (Noise::Pink, "pink"), (Noise::Hum, "hum")];
    check(Noise::ALL, Noise::name, &noises);
}

#[test]
fn parameters_keep_their_names_and_ranges_and_their_form_as_a_flat_map() {
    let ranges: BTreeMap<&str, [f64; 2]> =
        serde_json::from_str(include_str!("ranges.json")).unwrap();
    assert_eq!(ranges.len(), PARAMETERS.len());
    for &(parameter, name) in PARAMETERS {
        assert!(Parameter::ALL.contains(&parameter));
        assert_eq!(name.parse(), Ok(parameter));
        for value in ranges[name] {
            let mut settings = Settings::for_model(Model::Paper).with(parameter, value).unwrap();
            settings.method = Method::Fbdc;
            let map = json!({ "model": "paper", "method": "fbdc", name: value });
            assert_eq!(serde_json::to_value(&settings).unwrap()[name].as_f64(), Some(value));
            assert_eq!(serde_json::from_value::<Settings>(map).unwrap(), settings);
        }
    }
}
