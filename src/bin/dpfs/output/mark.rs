//! Tells the files that we wrote from all others.
//!
//! A result's length and checksum are noted beside its content, in an extended attribute, or on Windows
//! in a second stream. A tag inside it would survive hours of editing; this no longer matches after
//! any change. Where the note is lost or cannot be made, the file counts as the user's.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;

const BLOCK: usize = 256 << 10;

pub fn set(path: &Path) {
    // Some file systems have no place for it.
    let _ = fingerprint(path).and_then(|print| note::write(path, print.as_bytes()));
}

/// Whether replacing `path` would lose something that we did not write. `mktemp` makes empty files.
pub fn is_precious(path: &Path) -> bool {
    let is_ours = || {
        note::read(path).is_some_and(|note| fingerprint(path).is_ok_and(|is| is.as_bytes() == note))
    };
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0) && !is_ours()
}

/// Results are repeatable, so this knows a rerun even without the note.
pub fn are_equal(one: &Path, other: &Path) -> io::Result<bool> {
    if fs::metadata(one)?.len() != fs::metadata(other)?.len() {
        return Ok(false);
    }
    let (mut one, mut other) = (open(one)?, open(other)?);
    loop {
        let (left, right) = (one.fill_buf()?, other.fill_buf()?);
        let shared = left.len().min(right.len());
        if shared == 0 || left[..shared] != right[..shared] {
            return Ok(left.is_empty() && right.is_empty());
        }
        one.consume(shared);
        other.consume(shared);
    }
}

fn fingerprint(path: &Path) -> io::Result<String> {
    let (mut file, mut sum, mut length) = (open(path)?, crc32fast::Hasher::new(), 0);
    while let block @ [_, ..] = file.fill_buf()? {
        let size = block.len();
        sum.update(block);
        file.consume(size);
        length += size as u64;
    }
    Ok(format!("{length} {:08x}", sum.finalize()))
}

fn open(path: &Path) -> io::Result<BufReader<File>> {
    Ok(BufReader::with_capacity(BLOCK, File::open(path)?))
}

#[cfg(unix)]
mod note {
    use super::{Path, io};

    const NAME: &str = "user.dpfs";

    pub fn read(path: &Path) -> Option<Vec<u8>> {
        xattr::get(path, NAME).ok()?
    }

    pub fn write(path: &Path, note: &[u8]) -> io::Result<()> {
        xattr::set(path, NAME, note)
    }
}

#[cfg(not(unix))]
mod note {
    use super::{Path, fs, io};

    pub fn read(path: &Path) -> Option<Vec<u8>> {
        fs::read(stream(path)).ok()
    }

    pub fn write(path: &Path, note: &[u8]) -> io::Result<()> {
        fs::write(stream(path), note)
    }

    fn stream(path: &Path) -> std::ffi::OsString {
        [path.as_os_str(), "dpfs".as_ref()].join(":".as_ref())
    }
}
