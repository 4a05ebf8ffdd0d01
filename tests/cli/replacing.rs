//! No file is lost that the command did not write.

use std::fs;

use crate::folder::Folder;

#[test]
fn a_recording_in_the_way_is_kept_and_never_over_an_earlier_one() {
    let folder = Folder::new();
    let first = folder.bytes("noisy.wav");
    // What a shell makes of `dpfs denoise *.wav`.
    assert!(folder.warn("clean.wav noisy.wav").contains("kept as noisy.old.wav"));
    folder.copy("s16.wav", "noisy.wav");
    let second = folder.bytes("noisy.wav");
    assert!(folder.warn("clean.wav noisy.wav").contains("kept as noisy.old-2.wav"));
    assert!(folder.bytes("noisy.old.wav") == first && folder.bytes("noisy.old-2.wav") == second);
    assert_eq!(folder.load("noisy.wav").frames(), folder.load("clean.wav").frames());
}

#[test]
fn its_own_results_and_empty_files_are_replaced() {
    let folder = Folder::new();
    fs::write(folder.path("a.wav"), "").unwrap();
    for end in [0.8, 0.9] {
        folder.succeed(&format!(
            "noisy.wav a.wav --noise 0-{end} --save-profile a.json --trace a.csv"
        ));
    }
    // A copy has no mark, but a rerun gives the same bytes.
    fs::write(folder.path("b.wav"), folder.bytes("a.wav")).unwrap();
    folder.succeed("noisy.wav b.wav --noise 0-0.9");
    folder.succeed("noisy.wav clean.wav --overwrite");
    assert_eq!(folder.names("."), "a.csv a.json a.wav b.wav clean.wav noisy.wav");
}

#[test]
fn a_result_that_was_edited_is_the_users() {
    let folder = Folder::new();
    folder.succeed("noisy.wav a.wav");
    let mut edited = folder.bytes("a.wav");
    edited[5000] ^= 1;
    fs::write(folder.path("a.wav"), &edited).unwrap();
    assert!(folder.warn("noisy.wav a.wav").contains("kept as"));
    assert!(folder.bytes("a.old.wav") == edited);
}

#[test]
fn so_it_is_for_folders_traces_profiles_and_repair() {
    let folder = Folder::new();
    for name in ["out/noisy.wav", "out/trace", "out/hiss.json", "out/mended.wav"] {
        folder.copy("s16.wav", name);
    }
    let warnings =
        folder.warn("noisy.wav out --trace out/trace --noise 0-1 --save-profile out/hiss.json");
    assert_eq!(warnings.matches("kept as").count(), 3);
    assert!(folder.dpfs("repair noisy.wav -o out/mended.wav").output().unwrap().status.success());
    assert_eq!(
        folder.names("out"),
        "hiss.json hiss.old.json mended.old.wav mended.wav noisy.old.wav noisy.wav trace trace.old"
    );
}
