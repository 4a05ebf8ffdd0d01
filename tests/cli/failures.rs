//! Refusals and warnings.

use std::fs;

use dpfs::denoise::Clip;

use crate::folder::{Folder, text};

#[test]
fn a_noise_sample_with_notes_in_it_brings_a_warning() {
    let folder = Folder::new();
    let run = folder.command("noisy.wav a.wav --noise 1:3").output().unwrap();
    assert!(run.status.success() && text(run.stderr).contains("comes and goes"));
}

#[test]
fn bad_input_is_one_line_and_changes_nothing() {
    let folder = Folder::new();
    folder.copy("he-aac.aac", "voice.aac");
    fs::create_dir(folder.path("bare")).unwrap();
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
        ("bare new.wav", "no recordings in this folder"),
        (". new.wav", "not a folder"),
        ("noisy.wav clean.wav -o new.wav", "not a folder"),
        ("noisy.wav clean.wav -", "not a folder"),
        ("*.flac new.wav", "*.flac: cannot read"),
        ("noisy.wav new.wav --track 2", "track"),
        ("noisy.wav new.flac --format same", "disagrees"),
        ("voice.aac new.wav", "needs ffmpeg"),
        ("nan.wav old.wav --trace new.csv", "NaN"),
        ("noisy.wav new.mp3 --model paper --iterations 100000", "writing MP3 needs ffmpeg"),
        ("noisy.wav -o new.wma", "cannot be written"),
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
        ("*.wav", "name the result"),
        ("noisy.wav *.wav", "name the result"),
        ("- out/", "standard input has no name"),
        ("noisy.wav new.wav --noise 0:03 0:01", "the earlier first"),
        ("noisy.wav new.wav --reduction 12Hz", "give a number"),
        ("noisy.wav new.mp3 --bitrate 0", "kbit/s"),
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
        [("cut.wav", "cut off", 12_480), ("loud.wav", "2 samples were clipped", 3)]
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
    fs::write(folder.path("bad.ogg"), "not a sound").unwrap();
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
