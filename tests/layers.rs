//! Each layer of the crate uses only those before it, as `docs/architecture.md` lays them out.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 15] = [
    "vector",
    "net",
    "solver",
    "prox",
    "stft",
    "audio",
    "settings",
    "deep_filter",
    "survey",
    "restore",
    "pipeline",
    "denoise",
    "codec",
    "lab",
    "web",
];

/// The layers that `layer` may use.
fn allowed(layer: &str) -> &'static [&'static str] {
    let place = LAYERS.iter().position(|&known| known == layer).expect("every folder is a layer");
    if layer == "codec" { &["audio", "codec"] } else { &LAYERS[..=place] }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(&path).flat_map(files).collect() } else { vec![path] }
}

#[test]
fn no_layer_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for folder in entries(&source).filter(|path| path.is_dir() && !path.ends_with("bin")) {
        let allowed = allowed(folder.file_name().unwrap().to_str().unwrap());
        for file in files(folder).into_iter().filter(|file| file.extension() == Some("rs".as_ref()))
        {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let is_allowed = allowed.iter().any(|layer| path.starts_with(layer));
                assert!(is_allowed, "{} uses crate::{path}", file.display());
            }
        }
    }
}

/// Whatever a stage does with the solver, a program outside the crate can do too.
#[test]
fn the_solver_keeps_nothing_for_the_crate_alone() {
    for file in files(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/solver")) {
        let text = fs::read_to_string(&file).unwrap();
        assert!(!text.contains("pub(crate)"), "{} has a crate-wide item", file.display());
    }
}
