//! A request to stop ends our child processes and removes our temporary files before it ends us.

use std::ffi::c_int;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{self, Child};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Short enough to feel immediate.
pub const POLL: Duration = Duration::from_millis(10);

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static LITTER: Mutex<Litter> = Mutex::new(Litter { files: Vec::new(), children: Vec::new() });

/// What must not outlast us.
pub struct Litter {
    files: Vec<PathBuf>,
    pub children: Vec<Weak<Mutex<Child>>>,
}

/// Ends the process if it was asked to stop. Otherwise nothing interrupts it until this is dropped.
pub fn hold() -> MutexGuard<'static, Litter> {
    let litter = lock(&LITTER);
    let signal = SIGNAL.load(Ordering::Relaxed);
    if signal != 0 {
        litter.children.iter().filter_map(Weak::upgrade).for_each(|child| end(&child));
        litter.files.iter().for_each(|path| drop(fs::remove_file(path)));
        // A shell leaves its loop only if the command died of the signal.
        let _ = signal_hook::low_level::emulate_default_handler(signal as c_int);
        process::exit(1);
    }
    litter
}

/// A hidden file in `folder`, which lasts until it is dropped or we are interrupted.
pub fn temporary_in(folder: &Path, access: Access) -> io::Result<NamedTempFile> {
    let mut litter = hold();
    let mut builder = tempfile::Builder::new();
    builder.prefix(".dpfs-");
    let file = match access {
        Access::Private => builder.tempfile_in(folder)?,
        Access::Usual => builder.make_in(folder, |path| File::create_new(path))?,
    };
    litter.files.push(file.path().into());
    Ok(file)
}

/// Who may read a file.
pub enum Access {
    Private,
    /// Those who may read any new file.
    Usual,
}

/// Does nothing to a child that has been waited for.
pub fn end(child: &Mutex<Child>) {
    let mut child = lock(child);
    let _ = child.kill().and_then(|()| child.wait());
}

pub fn watch_signals() -> Result<(), Failure> {
    let watch = |signal| signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize);
    let watched: io::Result<Vec<_>> = stop_signals().into_iter().map(watch).collect();
    watched.map_err(Failure::Signals)?;
    thread::spawn(|| {
        loop {
            thread::sleep(POLL);
            drop(hold());
        }
    });
    Ok(())
}

#[cfg(unix)]
fn stop_signals() -> Vec<c_int> {
    // SAFETY: ignoring a signal installs no code.
    let was_ignored = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN };
    // A file past the size limit then fails like one on a full disk.
    was_ignored(libc::SIGXFSZ);
    let under_nohup = was_ignored(libc::SIGHUP);
    [SIGINT, SIGTERM].into_iter().chain((!under_nohup).then_some(libc::SIGHUP)).collect()
}

#[cfg(not(unix))]
fn stop_signals() -> Vec<c_int> {
    vec![SIGINT, SIGTERM]
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
