use std::collections::HashSet;
use std::path::Path;

use super::is_standard;
use crate::failure::Failure;
use crate::output::resolve;

/// No file may be both read and written, or written twice, under any of its names.
pub fn refuse_overlap(read: &[&Path], written: &[&Path]) -> Result<(), Failure> {
    let read: HashSet<_> =
        read.iter().filter(|path| !is_standard(path)).filter_map(|path| identity(path)).collect();
    let mut places = HashSet::new();
    for path in written {
        if identity(path).is_some_and(|file| read.contains(&file)) {
            return Err(Failure::of(
                path,
                "the output is the same file as an input: choose another",
            ));
        }
        if !places.insert(resolve(path)) {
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
