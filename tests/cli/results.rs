//! What is saved and printed.

use std::fs;

use dpfs::denoise::{Clip, Parameter, Settings, denoise, isnr};
use dpfs::internal::codec::{Depth, Info};

use crate::folder::{Folder, text};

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
        let [saved, mut given] =
            [output, "misnamed.mp3"].map(|name| folder.open(name).info().clone());
        // A float WAV has to name its speakers.
        if fixture == "f32.caf" {
            given.labels.speakers = 0b11;
        }
        // The same tags are stored in the way of each container.
        given.labels.id3.clone_from(&saved.labels.id3);
        given.labels.comments.clone_from(&saved.labels.comments);
        assert_eq!(saved, Info { origin: saved.origin.clone(), ..given });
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
fn the_estimate_is_near_the_true_isnr_and_changes_no_sample() {
    let folder = Folder::with_seconds(25);
    let printed = folder.succeed("noisy.wav a.wav --estimate --reference clean.wav --trace a.csv");
    let figures: Vec<f64> = printed.split(' ').filter_map(|word| word.parse().ok()).collect();
    assert!(printed.starts_with("noisy.wav: estimated ISNR "), "{printed}");
    assert!(figures[1] > 6.0 && (figures[0] - figures[1]).abs() < 2.0, "{printed}");
    let trace = text(folder.bytes("a.csv"));
    let last: Vec<_> = trace.lines().map(|row| row.rsplit(',').next().unwrap()).collect();
    assert_eq!(last[0], "estimated_isnr");
    assert!(last[1..].iter().all(|cell| cell.parse::<f64>().is_ok()), "{last:?}");

    assert_eq!(folder.succeed("noisy.wav b.wav"), "");
    assert!(folder.bytes("a.wav") == folder.bytes("b.wav"));
    let untraced = folder.succeed("noisy.wav c.wav --estimate");
    assert_eq!(untraced.lines().next(), printed.lines().next());

    folder.save("silence.wav", &Clip::new(vec![0.0; 8000], 1, 8000).unwrap());
    assert!(folder.warn("silence.wav d.wav --estimate").contains("no estimate"));
}

#[test]
fn a_saved_profile_acts_like_the_stretch_it_came_from() {
    let folder = Folder::new();
    folder.succeed("noisy.wav learnt.wav --noise 0:1 --save-profile hiss.json");
    folder.succeed("noisy.wav loaded.wav --profile hiss.json");
    folder.succeed("noisy.wav estimated.wav");
    assert!(folder.bytes("learnt.wav") == folder.bytes("loaded.wav"));
    assert!(folder.bytes("learnt.wav") != folder.bytes("estimated.wav"));

    let json = text(folder.bytes("hiss.json"));
    for json in [format!("\u{feff}{json}"), json] {
        let wide = |order: fn(u16) -> [u8; 2]| json.encode_utf16().flat_map(order).collect();
        for bytes in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), json.clone().into_bytes()] {
            fs::write(folder.path("edited.json"), bytes).unwrap();
            folder.succeed("noisy.wav edited.wav --profile edited.json");
            assert!(folder.bytes("learnt.wav") == folder.bytes("edited.wav"));
        }
    }
}
