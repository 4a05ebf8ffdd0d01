//! The command as people type it.

use std::fs::File;
use std::process::Stdio;

use crate::folder::{Folder, text};

#[test]
fn every_way_to_write_a_value_gives_the_same_result() {
    let folder = Folder::new();
    folder.succeed(
        "noisy.wav plain.flac --noise 0.25:1 --reduction 12 --sensitivity -1.5 --window 50",
    );
    let flags = "--reduction 12dB --sensitivity -1,5dB --window 0.05s --format FLAC --model Studio";
    for noise in ["0,25-1", "00:00:00.25-00:00:01", "0:00.25 0:01", "250ms - 1s"] {
        folder.succeed(&format!("noisy.wav -o typed.flac {flags} --noise {noise} --depth 24BIT"));
        assert!(folder.bytes("typed.flac") == folder.bytes("plain.flac"), "{noise}");
    }
    assert_eq!(folder.names("."), "clean.wav noisy.wav plain.flac typed.flac");
    assert!(folder.warn("noisy.wav a.wav --noise 1:03").contains("from 1 s to 3 s"));
    let repair = "repair noisy.wav b.wav --quality FAST --only Clicks --click-sensitivity -3dB \
                  --fill 0:01,1010ms";
    assert!(folder.dpfs(repair).status().unwrap().success());
}

#[test]
fn it_fits_in_a_pipe() {
    let folder = Folder::new();
    folder.succeed("noisy.wav file.flac");
    let mut first = folder.command("- - --reduction 0");
    first.stdin(File::open(folder.path("noisy.wav")).unwrap()).stdout(Stdio::piped());
    let mut first = first.spawn().unwrap();
    let mut second = folder.command("- - --format flac --reference clean.wav");
    let piped = second.stdin(first.stdout.take().unwrap()).output().unwrap();
    assert!(first.wait().unwrap().success() && piped.stdout == folder.bytes("file.flac"));
    assert!(text(piped.stderr).starts_with("ISNR "));

    let told = |name: &str| {
        let input = File::open(folder.path("noisy.wav")).unwrap();
        text(folder.dpfs(&format!("inspect {name}")).stdin(input).output().unwrap().stdout)
    };
    assert!(told("-").contains("Hiss") && told("-") == told("noisy.wav"));
    folder.refuse(folder.command("- new.wav"), 1, "empty");
}

#[test]
fn a_folder_or_a_pattern_means_the_recordings_in_it() {
    let folder = Folder::new();
    for name in ["in/a [1].WAV", "in/._a.wav", "in/notes.txt", "in/deeper/c.wav"] {
        folder.copy("s16.wav", name);
    }
    folder.copy("s16.flac", "in/b.flac");
    folder.copy("s24.aiff", "in/c.aiff");
    for (args, out, names) in [
        ("in all", "all", "a [1].wav b.wav c.wav"),
        ("in -o same --format same", "same", "a [1].WAV b.flac c.aiff"),
        ("in/*[1].??? one", "one", "a [1].wav"),
    ] {
        folder.succeed(&format!("{args} --reduction 0"));
        assert_eq!(folder.names(out), names);
    }
    assert!(folder.bytes("same/b.flac").starts_with(b"fLaC"));

    let printed = folder.dpfs("inspect *.wav missing.wav --json").output().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&printed.stdout).unwrap();
    assert_eq!(printed.status.code(), Some(1));
    assert!(json[1]["file"] == "noisy.wav" && json[1]["findings"][0]["kind"] == "noise");
}

#[test]
fn the_man_page_and_the_completions_know_every_command() {
    let folder = Folder::new();
    let shells = ["bash", "zsh", "fish", "PowerShell"].map(|shell| format!("completions {shell}"));
    for args in shells.iter().map(String::as_str).chain(["man"]) {
        let printed = text(folder.dpfs(args).output().unwrap().stdout);
        for word in ["reduction", "overwrite", "only", "json"] {
            assert!(printed.contains(word), "{args} lacks {word}");
        }
    }
}

#[test]
fn a_fill_may_start_at_0_and_one_past_the_end_is_named() {
    let folder = Folder::new();
    let quick = "--repair --iterations 0 --reduction 0";
    folder.succeed(&format!("noisy.wav out.wav {quick} --fill 0,0.05"));
    assert!(folder.load("out.wav").excerpt(0..400) != folder.load("noisy.wav").excerpt(0..400));
    let said = folder.warn(&format!("noisy.wav out.wav {quick} --fill 7,7.05"));
    assert!(said.contains("nothing was filled at 7 s: the recording ends at 3.000 s"), "{said}");
}
