use std::collections::HashSet;
use std::path::Path;

use crate::failure::Failure;
use crate::paths::{is_standard, resolve};

/// No file may be both read and written, or written twice, under any of its names. A name that leads
/// nowhere yet may do so once the results' folder is made.
pub fn refuse_overlap(read: &[&Path], written: &[&Path]) -> Result<(), Failure> {
    // The shell may have opened a file as standard input.
    let source = |path: &&Path| if is_standard(path) { "/dev/stdin".into() } else { resolve(path) };
    let sources: HashSet<_> = read.iter().map(source).collect();
    let files: HashSet<_> = sources.iter().filter_map(|path| identity(path)).collect();
    let mut places = HashSet::new();
    for path in written {
        let place = if is_standard(path) { path.into() } else { resolve(path) };
        let is_read =
            sources.contains(&place) || identity(&place).is_some_and(|file| files.contains(&file));
        if is_read && !is_standard(path) {
            return Err(Failure::of(
                path,
                "the output is the same file as an input: choose another",
            ));
        }
        if !places.insert(place) {
            return Err(Failure::of(path, "two outputs are the same file: name them apart"));
        }
    }
    Ok(())
}

/// What every name of an existing file has in common.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    std::fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

/// This misses hard links, but replacing one leaves the file under its other name as it was.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<std::path::PathBuf> {
    path.canonicalize().ok()
}
