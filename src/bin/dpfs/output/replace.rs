//! What becomes of a file that we did not write, when a result takes its name.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::mark;
use crate::console;
use crate::failure::Failure;
use crate::paths::resolve;

/// Which of the user's files may be lost.
pub enum Consent {
    All,
    Only(HashSet<PathBuf>),
}

impl Consent {
    /// Asks once for all `outputs`, before any work, if there is someone to ask.
    pub fn ask<'a>(outputs: impl Iterator<Item = &'a Path>) -> Result<Self, Failure> {
        let at_risk = |path: &&Path| console::can_ask() && mark::is_precious(&resolve(path));
        let precious: Vec<_> = outputs.filter(at_risk).collect();
        let (files, them) = match precious[..] {
            [] => return Ok(Self::Only(HashSet::new())),
            [file] => (file.display().to_string(), "it"),
            [first, ..] => (format!("{} and {} more", first.display(), precious.len() - 1), "them"),
        };
        let question = format!("dpfs did not write {files}. Replace {them}? (yes, No, keep both)");
        match console::ask(&question).as_str() {
            "y" | "yes" => Ok(Self::Only(precious.into_iter().map(resolve).collect())),
            "k" | "keep" | "keep both" => Ok(Self::Only(HashSet::new())),
            _ => Err(Failure::of(precious[0], "left as it is: choose another name")),
        }
    }

    /// Whether `old` must be kept when `new` takes its place.
    pub(super) fn must_keep(&self, old: &Path, new: &Path) -> bool {
        matches!(self, Self::Only(files) if !files.contains(old))
            && mark::is_precious(old)
            && !mark::are_equal(old, new).unwrap_or(false)
    }
}

/// Renames `take.wav` to the first of `take.old.wav`, `take.old-2.wav`, … that is free.
pub(super) fn set_aside(file: &Path) -> io::Result<PathBuf> {
    let mut number = 0;
    loop {
        number += 1;
        let mut name = file.file_stem().unwrap_or_default().to_owned();
        name.push(if number == 1 { ".old".into() } else { format!(".old-{number}") });
        file.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
        let aside = file.with_file_name(name);
        // Renaming would replace a file of that name, so the name is claimed first.
        match File::create_new(&aside).map(drop) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            claimed => claimed?,
        }
        fs::rename(file, &aside).inspect_err(|_| drop(fs::remove_file(&aside)))?;
        return Ok(aside);
    }
}
