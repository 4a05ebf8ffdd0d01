//! The `dpfs` command, as a user runs it.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

use std::f64::consts::TAU;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use dpfs::denoise::{Clip, Noise, Parameter, Settings, denoise, inspect, isnr};
use dpfs::internal::codec::{Container, Depth, Info, Reader, Writer};
use tempfile::TempDir;

const DPFS: &str = env!("CARGO_BIN_EXE_dpfs");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder that holds `clean.wav` and `noisy.wav`: a second of noise alone, then notes.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self::with_seconds(3)
    }

    fn with_seconds(seconds: usize) -> Self {
        let folder = Self(TempDir::new().unwrap());
        let note =
            |n: usize| if n > 8000 && n % 4000 < 2500 { 0.3 * (n as f32 * 0.3).sin() } else { 0.0 };
        let clean = Clip::new((0..8000 * seconds).map(note).collect(), 1, 8000).unwrap();
        folder.save("noisy.wav", &Noise::White.added_to(&clean, 0.02, 1).unwrap());
        folder.save("clean.wav", &clean);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn copy(&self, fixture: &str, name: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::copy(Path::new(ROOT).join("tests/formats").join(fixture), self.path(name)).unwrap();
    }

    fn save(&self, name: &str, clip: &Clip) {
        let (rate, channels, frames) = (clip.rate(), clip.channels(), clip.frames() as u64);
        let info = Info {
            rate,
            channels,
            frames,
            depth: None,
            labels: Default::default(),
            origin: Default::default(),
        };
        let file = File::create(self.path(name)).unwrap();
        let mut writer = Writer::new(file, &info, Container::Wav, Depth::Float32).unwrap();
        writer.write(clip).unwrap();
        writer.finish().unwrap();
    }

    fn open(&self, name: &str) -> Reader {
        Reader::open(File::open(self.path(name)).unwrap()).unwrap()
    }

    fn load(&self, name: &str) -> Clip {
        self.open(name).read(0..u64::MAX).unwrap()
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The name and the content of everything in the folder.
    fn contents(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let mut paths: Vec<_> = fs::read_dir(&self.0).unwrap().map(|e| e.unwrap().path()).collect();
        paths.sort();
        paths.into_iter().map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(DPFS);
        command.current_dir(&self.0).arg("denoise").args(args.split(' '));
        command
    }

    /// Returns standard output. Off a terminal, nothing goes to standard error.
    fn succeed(&self, args: &str) -> String {
        let Output { status, stdout, stderr } = self.command(args).output().unwrap();
        assert_eq!((status.code(), text(stderr).as_str()), (Some(0), ""), "{args}");
        text(stdout)
    }

    /// A refusal is one line that names the cause, and changes no file.
    fn refuse(&self, mut command: Command, code: i32, cause: &str) {
        let before = self.contents();
        let Output { status, stderr, .. } = command.output().unwrap();
        let message = text(stderr);
        assert_eq!(status.code(), Some(code), "{command:?}");
        assert!(message.lines().count() == 1 && message.contains(cause), "{command:?}: {message}");
        assert!(self.contents() == before, "{command:?} changed the folder");
    }
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

#[test]
fn it_gives_what_the_library_gives_and_measures_it() {
    let folder = Folder::new();
    let printed = folder.succeed("noisy.wav out.wav --reference clean.wav --sensitivity -2");
    let [clean, noisy, result] =
        ["clean.wav", "noisy.wav", "out.wav"].map(|name| folder.load(name));
    let settings = Settings::default().with(Parameter::Sensitivity, -2.0).unwrap();
    assert!(result == denoise(&noisy, &settings).unwrap());
    let gain = isnr(&clean, &noisy, &result).unwrap();
    assert!(gain > 3.0, "{gain}");
    assert_eq!(printed, format!("ISNR {gain:.2} dB\n"));
}

#[test]
fn reduction_0_returns_the_input_at_its_depth_with_its_labels() {
    let folder = Folder::new();
    let cases =
        [("s16.wav", "a.wav"), ("s24.aiff", "a.FLAC"), ("f32.caf", "a"), ("surround.caf", "a.wav")];
    for (fixture, output) in cases {
        folder.copy(fixture, "misnamed.mp3");
        folder.succeed(&format!("misnamed.mp3 {output} --reduction 0"));
        assert_eq!(folder.open(output).info(), folder.open("misnamed.mp3").info());
        assert!(folder.load(output) == folder.load("misnamed.mp3"), "{fixture}");
        assert_eq!(folder.bytes(output).starts_with(b"fLaC"), output == "a.FLAC");
    }
    for (args, name, depth) in
        [(" --depth 16", "b.wav", Depth::Int16), ("", "b.flac", Depth::Int24)]
    {
        folder.succeed(&format!("noisy.wav {name}{args}"));
        assert_eq!(folder.open(name).info().depth, Some(depth));
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let folder = Folder::with_seconds(150);
    folder.succeed("noisy.wav one.wav --threads 1");
    folder.succeed("noisy.wav many.wav --threads 3");
    assert!(folder.bytes("one.wav") == folder.bytes("many.wav"));
    assert_eq!(folder.load("one.wav").frames(), 150 * 8000);
}

#[test]
fn the_trace_has_a_row_for_each_iteration_of_every_method() {
    let folder = Folder::new();
    for method in ["adaptive", "plain", "line-search", "fbdc"] {
        let flags = "--model paper --iterations 5 --noise-level 0.02 --reference clean.wav";
        let printed =
            folder.succeed(&format!("noisy.wav a.wav {flags} --method {method} --trace a.csv"));
        let trace = text(folder.bytes("a.csv"));
        let rows: Vec<Vec<_>> = trace.lines().map(|line| line.split(',').collect()).collect();
        assert_eq!(rows[0][..4], ["iteration", "segment", "isnr", "dx"]);
        assert_eq!(
            rows.iter().map(|row| row[0]).collect::<Vec<_>>()[1..],
            ["0", "1", "2", "3", "4", "5"]
        );
        assert!(rows.iter().all(|row| row.len() == rows[0].len()));
        assert_eq!(printed, format!("ISNR {:.2} dB\n", rows[6][2].parse::<f64>().unwrap()));
    }
}

#[test]
fn a_saved_profile_acts_like_the_stretch_it_came_from() {
    let folder = Folder::new();
    folder.succeed("noisy.wav learnt.wav --noise 0:1 --save-profile hiss.json");
    folder.succeed("noisy.wav loaded.wav --profile hiss.json");
    folder.succeed("noisy.wav estimated.wav");
    assert!(folder.bytes("learnt.wav") == folder.bytes("loaded.wav"));
    assert!(folder.bytes("learnt.wav") != folder.bytes("estimated.wav"));

    let marked = ["\u{feff}".as_bytes(), &folder.bytes("hiss.json")].concat();
    fs::write(folder.path("edited.json"), marked).unwrap();
    folder.succeed("noisy.wav edited.wav --profile edited.json");
    assert!(folder.bytes("learnt.wav") == folder.bytes("edited.wav"));
}

#[test]
fn a_noise_sample_with_notes_in_it_brings_a_warning() {
    let folder = Folder::new();
    let run = folder.command("noisy.wav a.wav --noise 1:3").output().unwrap();
    assert!(run.status.success() && text(run.stderr).contains("comes and goes"));
}

#[test]
fn bad_input_is_one_line_and_changes_nothing() {
    let folder = Folder::new();
    folder.copy("speex.ogg", "voice.ogg");
    folder.copy("s16.wav", "old.wav");
    fs::write(folder.path("empty"), "").unwrap();
    fs::write(folder.path("notes"), "not a sound").unwrap();
    let mut late_nan = Folder::with_seconds(150).bytes("noisy.wav");
    late_nan.last_chunk_mut::<4>().unwrap().copy_from_slice(&f32::NAN.to_le_bytes());
    fs::write(folder.path("nan.wav"), late_nan).unwrap();
    for (args, cause) in [
        ("empty old.wav", "empty"),
        ("notes new.wav", "not a known kind of audio"),
        ("no\nsuch new.wav", "no\\nsuch: cannot read"),
        (". new.wav", "a folder"),
        ("voice.ogg new.wav", "Speex is not supported"),
        ("nan.wav old.wav --trace new.csv", "NaN"),
        ("noisy.wav new.mp3", "only WAV and FLAC"),
        ("noisy.wav new.flac --depth float", "FLAC cannot hold"),
        ("noisy.wav nowhere/new.wav", "cannot write"),
        ("noisy.wav clean.wav old.wav", "not a folder"),
        ("noisy.wav ./noisy.wav", "same file"),
        ("noisy.wav .", "same file"),
        ("noisy.wav clean.wav --reference clean.wav", "same file"),
        ("noisy.wav new.wav --trace noisy.wav", "same file"),
        ("noisy.wav new.wav --trace ./new.wav", "same file"),
        ("noisy.wav new.wav --noise 0:1 --save-profile noisy.wav", "same file"),
        ("noisy.wav new.wav --reference old.wav", "reference must have"),
        ("noisy.wav new.wav --profile notes", "not a noise profile"),
        ("noisy.wav new.wav --noise 2:9", "past the end"),
        ("clean.wav new.wav --noise 0:1", "noise"),
    ] {
        folder.refuse(folder.command(args), 1, cause);
    }
}

#[test]
fn a_wrong_command_exits_with_2() {
    let folder = Folder::new();
    for (args, cause) in [
        ("noisy.wav", "name the result"),
        ("noisy.wav clean.wav out/ --trace a.csv", "one recording at a time"),
        ("noisy.wav new.wav --noise 2:1", "the earlier first"),
        ("noisy.wav new.wav --noise-level NaN", "--noise-level must be"),
        ("noisy.wav new.wav --iterations -1", "--iterations must be"),
        ("noisy.wav new.wav --threads 0", "--threads"),
        ("noisy.wav new.wav --model best", "studio"),
    ] {
        folder.refuse(folder.command(args), 2, cause);
    }
}

#[test]
fn a_flag_that_does_nothing_is_pointed_out() {
    let folder = Folder::new();
    let run = folder.command("noisy.wav a.wav --r1 8 --nu 0.5 --gamma 0.2").output().unwrap();
    assert!(run.status.success());
    assert_eq!(
        text(run.stderr),
        "warning: --r1 has no effect with --model studio\n\
         warning: --nu has no effect with --method adaptive\n"
    );
    folder.succeed(
        "noisy.wav a.wav --model paper --method line-search --r1 8 --nu 0.5 --iterations 1",
    );
}

#[test]
fn a_cut_off_or_clipped_recording_is_saved_with_a_warning() {
    let folder = Folder::new();
    fs::write(folder.path("cut.wav"), &folder.bytes("noisy.wav")[..50_000]).unwrap();
    folder.save("loud.wav", &Clip::new(vec![0.5, 1.5, -2.0], 1, 8000).unwrap());
    for (name, warning, frames) in
        [("cut.wav", "cut off", 12_485), ("loud.wav", "2 samples were clipped", 3)]
    {
        let run =
            folder.command(&format!("{name} a.wav --depth 16 --reduction 0")).output().unwrap();
        assert!(run.status.success() && text(run.stderr).contains(warning));
        assert_eq!(folder.load("a.wav").frames(), frames);
    }
}

#[test]
fn a_batch_goes_on_past_a_bad_file_and_keeps_names_apart() {
    let folder = Folder::new();
    folder.copy("s16.flac", "a/take.1.flac");
    folder.copy("speex.ogg", "bad.ogg");
    folder.copy("layer3.mp3", "b/Take.1.mp3");
    let run = folder.command("a/take.1.flac bad.ogg b/Take.1.mp3 out").output().unwrap();
    let message = text(run.stderr);
    assert!(
        run.status.code() == Some(1) && message.lines().count() == 1 && message.contains("bad.ogg")
    );
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
    assert_eq!(folder.load("out/take.1.wav").frames(), 12_001);
    assert_eq!(folder.load("out/Take.1-2.wav").frames(), 64_001);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::net::UnixListener;
    use std::os::unix::process::ExitStatusExt;
    use std::{env, thread, time};

    use super::*;

    fn shell(folder: &Folder, script: &str) -> Command {
        let programs = Path::new(DPFS).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.env("PATH", format!("{programs}:{}", env::var("PATH").unwrap()));
        command.current_dir(&folder.0).args(["-ec", script]);
        command
    }

    #[test]
    fn links_to_the_input_and_special_files_are_never_replaced() {
        let folder = Folder::new();
        symlink("noisy.wav", folder.path("soft.wav")).unwrap();
        fs::hard_link(folder.path("noisy.wav"), folder.path("hard.wav")).unwrap();
        let _socket = UnixListener::bind(folder.path("socket")).unwrap();
        for args in ["noisy.wav soft.wav", "soft.wav noisy.wav", "noisy.wav hard.wav"] {
            folder.refuse(folder.command(args), 1, "same file");
        }
        folder.refuse(folder.command("noisy.wav socket"), 1, "not an ordinary file");
    }

    #[test]
    fn replacing_a_file_keeps_its_permissions_and_links_to_it() {
        let folder = Folder::new();
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
        folder.succeed("noisy.wav new.wav");
        assert_eq!(mode("new.wav"), mode("noisy.wav"));

        fs::set_permissions(folder.path("clean.wav"), PermissionsExt::from_mode(0o640)).unwrap();
        symlink("clean.wav", folder.path("link.wav")).unwrap();
        folder.succeed("noisy.wav link.wav");
        assert!(folder.bytes("clean.wav") == folder.bytes("new.wav") && mode("clean.wav") == 0o640);
    }

    #[test]
    fn running_out_of_room_leaves_the_old_file() {
        let folder = Folder::new();
        folder.copy("s16.flac", "old.flac");
        for output in ["clean.wav", "old.flac"] {
            let script = format!("ulimit -f 16; exec dpfs denoise noisy.wav {output}");
            folder.refuse(shell(&folder, &script), 1, "cannot write");
        }
    }

    #[test]
    fn an_interruption_leaves_the_old_file() {
        let folder = Folder::new();
        let before = folder.contents();
        for (name, number) in [("INT", 2), ("TERM", 15)] {
            let endless = "noisy.wav clean.wav --model paper --iterations 100000 --trace a.csv";
            let mut child = folder.command(endless).spawn().unwrap();
            while fs::read_dir(&folder.0).unwrap().count() < before.len() + 2 {
                assert_eq!(child.try_wait().unwrap(), None);
                thread::sleep(time::Duration::from_millis(5));
            }
            shell(&folder, &format!("kill -{name} {}", child.id())).status().unwrap();
            assert_eq!(child.wait().unwrap().signal(), Some(number));
            assert!(folder.contents() == before);
        }
    }

    #[test]
    fn the_examples_in_the_manual_run() {
        let folder = Folder::new();
        folder.copy("layer3.mp3", "tapes/one.mp3");
        folder.copy("video.mp4", "talk.mp4");
        let manual = fs::read_to_string(Path::new(ROOT).join("docs/command-line.md")).unwrap();
        let examples: Vec<_> = manual.split("```sh\n").skip(1).collect();
        assert!(!examples.is_empty());
        for example in examples {
            let run = shell(&folder, example.split("```").next().unwrap()).output().unwrap();
            assert!(run.status.success(), "{}", text(run.stderr));
        }
    }
}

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
    let command = |args: &[&str]| {
        let mut command = Command::new(DPFS);
        command.current_dir(&folder.0).arg("inspect").args(args);
        command
    };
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
    let command = |args: &str| {
        let mut command = Command::new(DPFS);
        command.current_dir(&folder.0).args(args.split(' '));
        command
    };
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
