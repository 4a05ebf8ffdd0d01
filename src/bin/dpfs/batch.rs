//! Decides which file goes where, before anything is read or written.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf, is_separator};

use dpfs::internal::codec::{Container, FORMATS};

use crate::args::Denoise;
use crate::failure::{About, Failure};

const DEFAULT_FORMAT: Container = FORMATS[0].container;

pub struct Task {
    pub input: PathBuf,
    pub output: PathBuf,
    pub format: Container,
}

pub fn plan(args: &Denoise) -> Result<Vec<Task>, Failure> {
    let (inputs, target) = match (&args.output_dir, &args.paths[..]) {
        (Some(folder), inputs) => (inputs, folder),
        (None, [inputs @ .., target]) if !inputs.is_empty() => (inputs, target),
        _ => return Err(Failure::Usage("name the result too: dpfs denoise IN OUT".into())),
    };
    let extra_outputs = || args.trace.iter().chain(&args.save_profile);
    if inputs.len() > 1 && extra_outputs().chain(&args.reference).next().is_some() {
        let flags = "--reference, --trace and --save-profile";
        return Err(Failure::Usage(format!("{flags} take one recording at a time")));
    }
    let named_as_folder =
        args.output_dir.is_some() || target.to_string_lossy().ends_with(is_separator);
    let folder = match inputs {
        _ if named_as_folder || target.is_dir() => Some(target),
        [_] => None,
        // A forgotten folder must not turn the last recording into one.
        _ if target.extension().is_some() || target.exists() => {
            return Err(Failure::of(
                target,
                "not a folder: with several recordings, name one last",
            ));
        }
        _ => Some(target),
    };
    let tasks = match folder {
        Some(folder) => into_folder(inputs, folder, args.format.unwrap_or(DEFAULT_FORMAT)),
        None => {
            let format = format_of(target, args.format)?;
            vec![Task { input: inputs[0].clone(), output: target.clone(), format }]
        }
    };
    let read: Vec<_> = inputs.iter().chain(&args.reference).chain(&args.profile).collect();
    let written: Vec<_> = tasks.iter().map(|task| &task.output).chain(extra_outputs()).collect();
    refuse_overlap(&read, &written)?;
    if let Some(folder) = folder {
        fs::create_dir_all(folder)
            .map_err(|e| format!("cannot make the folder: {e}"))
            .about(folder)?;
    }
    Ok(tasks)
}

fn format_of(output: &Path, chosen: Option<Container>) -> Result<Container, Failure> {
    let named = output.extension().map(|name| Container::named(&name.to_string_lossy()));
    match (named, chosen) {
        (Some(Some(named)), Some(chosen)) if named != chosen => {
            Err(Failure::of(output, "the extension disagrees with --format"))
        }
        (_, Some(format)) | (Some(Some(format)), None) => Ok(format),
        (None, None) => Ok(DEFAULT_FORMAT),
        (Some(None), None) => {
            let (labels, ends): (Vec<_>, Vec<_>) =
                FORMATS.iter().map(|f| (f.label, format!(".{}", f.extensions[0]))).unzip();
            let (labels, ends) = (labels.join(" and "), ends.join(" or "));
            Err(Failure::of(
                output,
                format!("only {labels} can be written: end the name in {ends}"),
            ))
        }
    }
}

/// Each result takes its recording's name, and a number if an earlier one took that.
fn into_folder(inputs: &[PathBuf], folder: &Path, format: Container) -> Vec<Task> {
    // Many file systems ignore case.
    let mut taken = HashSet::new();
    let task = |input: &PathBuf| {
        let candidates = (1..).map(|number| {
            let mut name = input.file_stem().unwrap_or_default().to_owned();
            if number > 1 {
                name.push(format!("-{number}"));
            }
            name.push(format!(".{}", format.format().extensions[0]));
            name
        });
        let name = { candidates }.find(|name| taken.insert(name.to_string_lossy().to_lowercase()));
        let output = folder.join(name.expect("the numbers never run out"));
        Task { input: input.clone(), output, format }
    };
    inputs.iter().map(task).collect()
}

/// No file may be both read and written, or written twice, under any of its names.
fn refuse_overlap(read: &[&PathBuf], written: &[&PathBuf]) -> Result<(), Failure> {
    let read: HashSet<_> = read.iter().filter_map(|path| identity(path)).collect();
    let mut places = HashSet::new();
    for path in written {
        if identity(path).is_some_and(|file| read.contains(&file)) {
            return Err(Failure::of(
                path,
                "the output is the same file as an input: choose another",
            ));
        }
        if !places.insert(crate::staged::resolve(path)) {
            return Err(Failure::of(path, "two outputs are the same file: name them apart"));
        }
    }
    Ok(())
}

/// What every name of an existing file has in common.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

/// This misses hard links, but replacing one leaves the file under its other name as it was.
#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
