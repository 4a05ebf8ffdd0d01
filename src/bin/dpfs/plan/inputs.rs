//! From the names on the command line to the recordings that they mean.

use std::fs;
use std::path::{Path, PathBuf};

use dpfs::internal::codec::Error;
use glob::MatchOptions;

use super::kind::is_named_as_recording;
use crate::failure::{About, Failure};
use crate::paths::is_standard;

pub struct Inputs {
    pub files: Vec<PathBuf>,
    /// Whether the names could have meant several, however many they came to.
    pub are_many: bool,
}

/// Whether `path` is a pattern that the shell left as it was typed, as those of Windows do.
pub fn is_pattern(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.trim_start_matches(r"\\?\").contains(['*', '?']))
        && fs::symlink_metadata(path).is_err()
}

impl Inputs {
    pub fn named(names: &[PathBuf]) -> Result<Self, Failure> {
        if names.iter().filter(|name| is_standard(name)).count() > 1 {
            return Err(Failure::Usage("standard input can be read only once".into()));
        }
        let mut files = Vec::new();
        for name in names {
            let matches = if is_pattern(name) { matching(name) } else { vec![name.clone()] };
            for path in matches {
                let is_folder = !is_standard(&path) && path.is_dir();
                files.extend(if is_folder { recordings_in(&path)? } else { vec![path] });
            }
        }
        Ok(Self { are_many: files.len() > 1 || files != names, files })
    }
}

/// As in a Unix shell, a pattern without a match stands for itself, and so fails as a missing file.
fn matching(pattern: &Path) -> Vec<PathBuf> {
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // On Windows, brackets are letters like any other.
    let found = glob::glob_with(&pattern.to_string_lossy().replace('[', "[[]"), options);
    let found: Vec<_> = found.into_iter().flatten().flatten().collect();
    if found.is_empty() { vec![pattern.into()] } else { found }
}

/// Hidden files are passed over, since macOS leaves one like `._take.wav` beside each recording.
fn recordings_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).map_err(Error::Read).about(folder)? {
        let entry = entry.map_err(Error::Read).about(folder)?;
        let (path, is_hidden) = (entry.path(), entry.file_name().as_encoded_bytes()[0] == b'.');
        if !is_hidden && is_named_as_recording(&path) && path.is_file() {
            found.push(path);
        }
    }
    if found.is_empty() {
        return Err(Failure::of(folder, "no recordings in this folder: name the files"));
    }
    found.sort();
    Ok(found)
}
