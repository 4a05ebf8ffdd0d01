//! Outputs are written beside their target, and take its place only when they are whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use dpfs::internal::codec::Error;
use tempfile::NamedTempFile;

use super::mark;
use super::replace::{Consent, set_aside};
use crate::console;
use crate::failure::{About, Failure};
use crate::interrupt::{self, Access};
use crate::paths::{is_standard, resolve};

/// A file on its way to `path`. Dropping it leaves no trace.
pub struct Staged {
    temporary: NamedTempFile,
    path: PathBuf,
    /// None for standard output.
    target: Option<PathBuf>,
}

impl Staged {
    pub fn new(path: &Path) -> Result<Self, Failure> {
        let target = (!is_standard(path)).then(|| resolve(path));
        let old = target.as_ref().and_then(|target| fs::symlink_metadata(target).ok());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Failure::of(path, "not an ordinary file: choose another name, or `-`"));
        }
        let access =
            if target.is_some() && old.is_none() { Access::Usual } else { Access::Private };
        let temporary = interrupt::temporary_in(&scratch_for(path), access);
        Ok(Self {
            temporary: temporary.map_err(Error::Write).about(path)?,
            path: path.into(),
            target,
        })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// Where it is for now.
    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Does all that is slow or likely to fail, and tells whether the old file must be kept.
    fn prepare(&self, consent: &Consent) -> io::Result<bool> {
        let Some(target) = &self.target else {
            let mut pipe = io::stdout().lock();
            let sent =
                io::copy(&mut self.temporary.reopen()?, &mut pipe).and_then(|_| pipe.flush());
            return match sent {
                // A reader that has gone, as `head` does, is no failure.
                Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
                _ => Ok(false),
            };
        };
        mark::set(self.temporary_path());
        let Ok(old) = fs::metadata(target) else { return Ok(false) };
        let must_keep = consent.must_keep(target, self.temporary_path());
        // Some file systems have no permissions.
        let _ = self.file().set_permissions(old.permissions());
        // An old file must not be traded for one that a crash could still lose.
        sync(self.file()).map(|()| must_keep)
    }

    fn put_in_place(self, must_keep: bool) -> Result<(), Failure> {
        let Self { temporary, path, target: Some(target) } = self else { return Ok(()) };
        let aside = must_keep.then(|| set_aside(&target)).transpose();
        let aside = aside.map_err(|e| format!("cannot keep the old file: {e}")).about(&path)?;
        if let Err(failed) = temporary.persist(&target) {
            aside.iter().for_each(|aside| drop(fs::rename(aside, &target)));
            return Err(Failure::of(&path, Error::Write(failed.error)));
        }
        if let Some(name) = aside.as_deref().and_then(Path::file_name) {
            let kept = format!("it is kept as {} (--overwrite keeps none)", name.display());
            console::warning(&path, format!("dpfs did not write the old file, so {kept}"));
        }
        Ok(())
    }
}

/// Puts the files in their places, once all of them are known to be whole.
pub fn commit(files: Vec<Staged>, consent: &Consent) -> Result<(), Failure> {
    let prepare =
        |staged: &Staged| staged.prepare(consent).map_err(Error::Write).about(&staged.path);
    let must_keep = files.iter().map(prepare).collect::<Result<Vec<_>, _>>()?;
    let _uninterrupted = interrupt::hold();
    files.into_iter().zip(must_keep).try_for_each(|(staged, keep)| staged.put_in_place(keep))
}

/// The folder for temporary files on the way to `output`. Its own should have room, where the
/// system's may be in memory.
pub fn scratch_for(output: &Path) -> PathBuf {
    let beside = resolve(output).parent().map(Path::to_owned);
    beside.filter(|_| !is_standard(output)).unwrap_or_else(std::env::temp_dir)
}

/// Waits until a file is on the disk, as far as its file system can tell.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_data() {
        // On macOS it asks the drive to empty its cache, which SMB and FUSE refuse. Plain `fsync`
        // still hands the data on, and reports a full disk.
        #[cfg(unix)]
        Err(error) if is_unsupported(&error) => {
            // SAFETY: the descriptor is open for as long as `file` is.
            let failed = unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) } != 0;
            let error = failed.then(io::Error::last_os_error);
            error.filter(|error| !is_unsupported(error)).map_or(Ok(()), Err)
        }
        outcome => outcome,
    }
}

#[cfg(unix)]
fn is_unsupported(error: &io::Error) -> bool {
    let refusals = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY, libc::EINVAL, libc::ENOSYS];
    error.raw_os_error().is_some_and(|code| refusals.contains(&code))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_synced_is_no_failure() {
        let pipe = File::from(std::os::fd::OwnedFd::from(io::pipe().unwrap().1));
        assert!(pipe.sync_data().is_err() && sync(&pipe).is_ok());
        assert!(!is_unsupported(&io::Error::from_raw_os_error(libc::ENOSPC)));
    }
}
