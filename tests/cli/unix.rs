//! Links, permissions, limits and signals.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs, thread, time};

use crate::folder::{DPFS, Folder};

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
    folder.succeed("noisy.wav link.wav --overwrite");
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
fn no_spelling_of_a_path_reaches_an_input() {
    let folder = Folder::new();
    symlink("new/..", folder.path("later")).unwrap();
    symlink("new/../noisy.wav", folder.path("later.wav")).unwrap();
    for args in [
        "noisy.wav new/../",
        "noisy.wav new/deeper/../.././",
        "noisy.wav new/../noisy.wav",
        "noisy.wav later/",
        "noisy.wav new/ --trace later.wav",
        "new/../noisy.wav new/../",
        "noisy.wav new/ --reference clean.wav --trace new/../clean.wav",
        "- noisy.wav < noisy.wav",
    ] {
        let script = format!("exec dpfs denoise --overwrite {args}");
        folder.refuse(shell(&folder, &script), 1, "same file as an input");
    }
}

#[test]
fn a_dangling_link_is_followed_and_a_loop_is_refused() {
    let folder = Folder::new();
    symlink("target.wav", folder.path("link.wav")).unwrap();
    folder.succeed("noisy.wav link.wav");
    assert!(folder.path("link.wav").is_symlink() && folder.load("target.wav").frames() > 0);
    symlink("loop.wav", folder.path("loop.wav")).unwrap();
    folder.refuse(folder.command("noisy.wav loop.wav"), 1, "not an ordinary file");
}

#[test]
fn what_cannot_be_printed_is_a_failure() {
    let folder = Folder::new();
    let elsewhere = tempfile::tempdir().unwrap();
    for args in ["inspect noisy.wav --json", "inspect noisy.wav", "inspect . --json", "man"] {
        let script = format!("ulimit -f 0; exec dpfs {args} > {}/out", elsewhere.path().display());
        folder.refuse(shell(&folder, &script), 1, "cannot write to standard output");
    }
}
