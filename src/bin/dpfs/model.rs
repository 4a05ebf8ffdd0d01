//! `dpfs model`, and which voice model a run uses.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use dpfs::denoise::VoiceModel;
use dpfs::internal::ARCHIVE;

use crate::args::ModelCommand;
use crate::console;
use crate::failure::{About, Failure};

/// What `--voice-model` is given for the built-in model alone.
const NONE: &str = "none";
/// It stands in for `--voice-model`.
const VARIABLE: &str = "DPFS_VOICE_MODEL";
/// A download is given up if it does not connect, or stands still, for this many seconds.
const PATIENCE: &str = "30";

pub fn run(command: &ModelCommand) -> Result<(), Failure> {
    let path = kept_path()
        .ok_or(Failure::Usage("this user has no cache folder: use --voice-model".into()))?;
    let shown = console::printable(&path.to_string_lossy());
    let kept = format!("DeepFilterNet3 is in {shown}, and is used for noisy speech");
    let line = match command {
        ModelCommand::Fetch { from } => {
            keep(&download(from)?, Path::new(from), &path).map(|()| kept)?
        }
        ModelCommand::Add { file } => keep(&read(file)?, file, &path).map(|()| kept)?,
        ModelCommand::List if path.exists() => load(&path).map(|_| kept)?,
        ModelCommand::Remove if path.exists() => {
            fs::remove_file(&path).about(&path).map(|()| format!("Removed {shown}"))?
        }
        ModelCommand::List | ModelCommand::Remove => {
            "Only the built-in voice model is here. `dpfs model fetch` gets DeepFilterNet3".into()
        }
    };
    console::print((line + "\n").as_bytes())
}

/// The model that the flag or the variable names, or else the one that is kept, if it is sound.
pub fn chosen(flag: Option<&Path>) -> Result<Option<VoiceModel>, Failure> {
    let variable = std::env::var_os(VARIABLE).filter(|it| !it.is_empty()).map(PathBuf::from);
    match flag.or(variable.as_deref()) {
        Some(name) if name.as_os_str().eq_ignore_ascii_case(NONE) => Ok(None),
        Some(file) => load(file).map(Some),
        None => {
            let advice = "The built-in model is used until `dpfs model fetch` replaces it";
            let warn = |error: &Failure| console::remark(format!("{error}. {advice}"));
            Ok(kept_path()
                .filter(|path| path.exists())
                .and_then(|path| load(&path).inspect_err(warn).ok()))
        }
    }
}

fn kept_path() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join("dpfs").join(ARCHIVE.name))
}

fn load(path: &Path) -> Result<VoiceModel, Failure> {
    VoiceModel::from_archive(read(path)?).about(path)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    File::open(path).and_then(no_more_than_needed).about(path)
}

/// One byte too many shows that a file is too large.
fn no_more_than_needed(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(ARCHIVE.bytes + 1);
    source.take(ARCHIVE.bytes as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// Puts the file in its place whole or not at all, and only if it is the right one.
fn keep(bytes: &[u8], origin: &Path, path: &Path) -> Result<(), Failure> {
    VoiceModel::from_archive(bytes.to_vec()).about(origin)?;
    let folder = path.parent().expect("it lies in the cache folder");
    fs::create_dir_all(folder).about(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder).about(folder)?;
    file.write_all(bytes).about(path)?;
    file.persist(path).map(drop).about(path)
}

/// By curl, which current systems bring, and which knows their proxies and certificates.
fn download(url: &str) -> Result<Vec<u8>, Failure> {
    let failure = |cause: &dyn std::fmt::Display| {
        Failure::of(
            Path::new(url),
            format!("{cause}. Or download it yourself, and use `dpfs model add FILE`"),
        )
    };
    let mut curl = Command::new("curl")
        .args(["--fail", "--location", "--silent", "--show-error", "--proto", "=http,https"])
        .args([
            "--connect-timeout",
            PATIENCE,
            "--speed-time",
            PATIENCE,
            "--speed-limit",
            "1",
            "--url",
            url,
        ])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|error| {
            failure(&format!("the download needs curl, which did not start: {error}"))
        })?;
    let progress = console::progress(Path::new(ARCHIVE.name), ARCHIVE.bytes as u64);
    // The pipe closes here, which ends a download that is too large.
    let bytes = no_more_than_needed(progress.wrap_read(curl.stdout.take().expect("it is piped")));
    let (bytes, end) =
        (bytes.map_err(|it| failure(&it))?, curl.wait_with_output().map_err(|it| failure(&it))?);
    if end.status.success() || bytes.len() > ARCHIVE.bytes {
        return Ok(bytes);
    }
    let said = String::from_utf8_lossy(&end.stderr);
    Err(failure(&format!(
        "the download failed: {}",
        said.lines().next().unwrap_or("curl gave no reason")
    )))
}
