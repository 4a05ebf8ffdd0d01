//! `inspect` and `repair`.

use std::f64::consts::TAU;
use std::process::Output;

use dpfs::denoise::{Clip, Settings, denoise, inspect, isnr};

use crate::folder::{Folder, text};

#[test]
fn inspect_tells_what_the_library_finds_and_its_flags_do_what_it_says() {
    // Too long for the survey to read it all.
    let folder = Folder::with_seconds(34);
    let hum = |n: usize| {
        [1.0, 3.0, 5.0]
            .map(|k| 0.01 * (k * 50.2 * n as f64 / 8000.0 * TAU).sin())
            .iter()
            .sum::<f64>()
    };
    let samples = folder.load("noisy.wav").into_samples().into_iter().enumerate();
    let noisy =
        Clip::new(samples.map(|(n, v)| v + hum(n) as f32 + 0.05).collect(), 1, 8000).unwrap();
    folder.save("hum.wav", &noisy);
    let command = |args: &[&str]| folder.dpfs(&[&["inspect"], args].concat().join(" "));
    let printed = |args| text(command(args).output().unwrap().stdout);

    let json: serde_json::Value = serde_json::from_str(&printed(&["hum.wav", "--json"])).unwrap();
    assert_eq!(json, serde_json::to_value(inspect(&noisy, &Settings::default()).unwrap()).unwrap());
    let words = printed(&["hum.wav"]);
    assert!(words.starts_with("Hiss at −34 dB") && words.contains("Hum at 50.2 Hz"), "{words}");

    let flags: Vec<_> =
        words.lines().filter_map(|line| Some(line.split_once("removed, unless ")?.1)).collect();
    assert_eq!(flags.len(), 3, "{words}");
    folder.succeed("hum.wav out.wav");
    assert!(folder.load("out.wav") == denoise(&noisy, &Settings::default()).unwrap());
    folder.succeed(&format!("hum.wav kept.wav {}", flags.join(" ")));
    let kept = folder.load("kept.wav");
    assert!(kept.samples().iter().zip(noisy.samples()).all(|(a, b)| (a - b).abs() < 1e-4));

    let unknown = folder.command("hum.wav out.wav --remove-hz 999").output().unwrap();
    assert!(
        unknown.status.success() && text(unknown.stderr).contains("no tone was found at 999 Hz")
    );
    folder.refuse(folder.command("hum.wav out.wav --keep-hz 50,nan"), 2, "positive numbers");
    folder.refuse(command(&["missing.wav"]), 1, "missing.wav");
    folder.refuse(command(&[]), 2, "dpfs inspect --help");
}

#[test]
fn repair_keeps_restored_peaks_or_turns_the_whole_file_down() {
    let folder = Folder::new();
    let wave = |n: i32| (n as f32 * 0.11).sin() + 0.7 * (n as f32 * 0.173).sin();
    let clean = Clip::new((0..8000).map(wave).collect(), 1, 8000).unwrap();
    let scaled = |clip: &Clip, rule: &dyn Fn(f32) -> f32| {
        Clip::new(clip.samples().iter().map(|&v| rule(v)).collect(), 1, 8000).unwrap()
    };
    let clipped = scaled(&clean, &|v| v.clamp(-1.0, 1.0));
    folder.save("clipped.wav", &clipped);
    let command = |args: &str| folder.dpfs(args);
    let run = |args: &str| {
        let Output { status, stdout, stderr } = command(args).output().unwrap();
        assert!(status.success(), "{args}");
        text(stdout) + &text(stderr)
    };

    assert_eq!(run("repair clipped.wav float.wav"), "");
    let mended = folder.load("float.wav");
    assert!(mended == dpfs::denoise::repair(&clipped, &Settings::default()).unwrap());
    assert!(isnr(&clean, &clipped, &mended).unwrap() > 20.0);

    assert!(run("repair clipped.wav whole.flac --depth 16").contains("turned down by 4.6 dB"));
    let peak = |clip: &Clip| clip.samples().iter().fold(0.0_f32, |peak, v| peak.max(v.abs()));
    let (whole, expected) = (folder.load("whole.flac"), scaled(&mended, &|v| v / peak(&mended)));
    assert!(whole.samples().iter().zip(expected.samples()).all(|(a, b)| (a - b).abs() < 2e-4));

    assert_eq!(run("repair clipped.wav same.wav --only clicks,dropouts --quality fast"), "");
    assert!(folder.load("same.wav") == clipped);
    assert!(run("inspect clipped.wav").contains("Clipping in"));
    assert!(run("denoise clipped.wav out.wav").contains("--repair would mend clipping in"));
    assert_eq!(run("denoise clipped.wav out.wav --repair"), "");
    folder.refuse(command("repair clipped.wav x.wav --fill 0.1,0.9"), 1, "at most 0.1 s apart");
    folder.refuse(command("repair clipped.wav x.wav --click-sensitivity 99"), 2, "--click-sens");
}
