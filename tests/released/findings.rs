//! The names in `denoise` for inspecting and repairing, with their types. `denoise.rs` has the rest.

use std::fmt::Debug;
use std::str::FromStr;

use dpfs::denoise::{
    Clip, Content, Denoiser, Error, Finding, FindingKind, Findings, Method, NoiseProfile,
    Parameter, Progress, Quality, Settings, inspect, repair,
};
use dpfs::solver::Status;
use serde::Serialize;
use serde_json::json;

#[test]
fn functions_keep_their_signatures_and_types_their_traits() {
    let _: fn(&Clip, &Settings) -> Result<Clip, Error> = repair;
    let _: fn(&Clip, &Settings) -> Result<Findings, Error> = inspect;
    let _: fn(Settings) -> Settings = Settings::repair_alone;
    let _: fn(Denoiser) -> Denoiser = Denoiser::with_estimate;
    let _: fn(&Denoiser) -> f64 = Denoiser::voice_share;
    let longest: f64 = Settings::LONGEST_FILL;
    assert!(longest >= 0.1);
    implements!(Findings, Finding => Debug + Clone + PartialEq + Serialize);
    implements!(FindingKind => Debug + Copy + Eq + Serialize);
    implements!(Content, Quality => Debug + Copy + Eq + Default + FromStr<Err = Error>);
}

#[test]
fn fields_and_variants_keep_their_types() {
    let _: fn(Settings) -> (Content, Quality, [Vec<f64>; 3]) =
        |s| (s.content, s.quality, [s.keep_hz, s.remove_hz, s.fill]);
    let _: fn(Progress) -> (&'static str, Option<f64>) = |p| (p.stage, p.estimated_isnr);
    let _: fn(Findings) -> (Vec<Finding>, Vec<f64>, f64, String) =
        |f| (f.findings, f.changes, f.voice_share, f.voice);
    let _: fn(Finding) -> (FindingKind, String, [Option<f64>; 2], Vec<usize>, [bool; 2]) =
        |f| (f.kind, f.text, [f.level, f.hertz], f.channels, [f.sure, f.removed]);
    assert_ne!(Error::Fill, Error::Diverged);
    assert_ne!(Status::NotFinite, Status::Converged);

    use FindingKind::{Clicks, Clipping, Dropouts, Noise, Offset, Tone};
    assert_eq!(
        json!([Noise, Tone, Offset, Clipping, Clicks, Dropouts]),
        json!(["noise", "tone", "offset", "clipping", "clicks", "dropouts"])
    );
}

#[test]
fn choices_keep_their_names_and_defaults() {
    assert_eq!((Content::default(), Quality::default()), (Content::Auto, Quality::Standard));
    let contents = [(Content::Auto, "auto"), (Content::Voice, "voice"), (Content::Music, "music")];
    for (content, name) in contents {
        assert!(Content::ALL.contains(&content));
        assert_eq!((content.name(), name.parse()), (name, Ok(content)));
    }
    let qualities =
        [(Quality::Standard, "standard"), (Quality::Fast, "fast"), (Quality::Best, "best")];
    for (quality, name) in qualities {
        assert!(Quality::ALL.contains(&quality));
        assert_eq!((quality.name(), name.parse()), (name, Ok(quality)));
    }
    assert_eq!((Method::Inertial.name(), "inertial".parse()), ("inertial", Ok(Method::Inertial)));
    assert_eq!("clickSensitivity".parse(), Ok(Parameter::ClickSensitivity));
}

#[test]
fn settings_keep_their_form_as_a_flat_map() {
    let switches: [(&str, fn(&mut Settings) -> &mut bool); 7] = [
        ("repair", |s| &mut s.repair),
        ("keepClipping", |s| &mut s.keep_clipping),
        ("keepClicks", |s| &mut s.keep_clicks),
        ("keepDropouts", |s| &mut s.keep_dropouts),
        ("keepNoise", |s| &mut s.keep_noise),
        ("keepOffset", |s| &mut s.keep_offset),
        ("keepTones", |s| &mut s.keep_tones),
    ];
    for (name, switch) in switches {
        let mut settings = Settings::default();
        assert!(!std::mem::replace(switch(&mut settings), true), "{name} is on by default");
        assert_eq!(serde_json::to_value(&settings).unwrap()[name], true);
        assert_eq!(serde_json::from_value::<Settings>(json!({ name: true })).unwrap(), settings);
    }
    for end in [-12.0, 12.0] {
        let mut settings = Settings::default().with(Parameter::ClickSensitivity, end).unwrap();
        (settings.content, settings.quality) = (Content::Voice, Quality::Best);
        (settings.keep_hz, settings.remove_hz) = (vec![50.0], vec![60.0]);
        settings.fill = vec![1.0, 1.05];
        let map = json!({
            "content": "voice", "quality": "best", "clickSensitivity": end,
            "keepHz": [50.0], "removeHz": [60.0], "fill": [1.0, 1.05],
        });
        let written = serde_json::to_value(&settings).unwrap();
        assert!(map.as_object().unwrap().iter().all(|(key, value)| written[key] == *value));
        assert_eq!(serde_json::from_value::<Settings>(map).unwrap(), settings);
    }
}

#[test]
fn a_profile_of_version_2_keeps_its_channels() {
    let stored: serde_json::Value =
        serde_json::from_str(include_str!("../samples/profile-v2.json")).unwrap();
    let profile: NoiseProfile = serde_json::from_value(stored.clone()).unwrap();
    let channels = |of: serde_json::Value| {
        serde_json::from_value::<Vec<Vec<f64>>>(of["channels"].clone()).unwrap()
    };
    assert_eq!(channels(serde_json::to_value(&profile).unwrap()), channels(stored));
}

#[test]
fn the_stages_keep_their_names() {
    let clip = Clip::new((0..4000).map(|n| (n as f32 * 0.3).sin()).collect(), 1, 8000).unwrap();
    let paper = Settings::for_model(dpfs::denoise::Model::Paper);
    let names = [Settings::default(), paper, Settings::default().repair_alone()]
        .map(|settings| Denoiser::new(&clip, &settings).unwrap().progress().stage);
    assert_eq!(names, ["studio", "paper", "repair"]);
}
