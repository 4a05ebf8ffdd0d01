//! Decides which file goes where, before anything is written.

mod inputs;
mod kind;
mod overlap;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf, is_separator};

use crate::args::{Denoise, Files, Format};
use crate::failure::{About, Failure};
use crate::output::Consent;
use crate::paths::is_standard;
use crate::source;
pub use inputs::Inputs;
use inputs::is_pattern;
pub use kind::Kind;
use kind::is_named_as_recording;

pub struct Task {
    pub input: PathBuf,
    pub output: PathBuf,
    pub format: Format,
}

pub fn plan(args: &Denoise) -> Result<(Vec<Task>, Consent), Failure> {
    let files = &args.files;
    let (names, target) = match (&files.output, &files.paths[..]) {
        (Some(target), names) => (names, target),
        (None, [names @ .., target]) if !names.is_empty() && !is_pattern(target) => (names, target),
        _ => {
            return Err(Failure::Usage(
                "name the result too, as a file or a folder after IN".into(),
            ));
        }
    };
    let inputs = Inputs::named(names)?;
    let extra_outputs = || files.trace.iter().chain(&args.save_profile);
    if inputs.files.len() > 1 && extra_outputs().chain(&files.reference).next().is_some() {
        let flags = "--reference, --trace and --save-profile";
        return Err(Failure::Usage(format!("{flags} take one recording at a time")));
    }
    let is_folder = is_folder(target, &inputs, files.output.is_some())?;
    let tasks = if is_folder {
        into_folder(&inputs.files, target, files)
    } else {
        let format = format_of(target, files.format)?;
        vec![Task { input: inputs.files[0].clone(), output: target.clone(), format }]
    };
    let read = inputs.files.iter().chain(&files.reference).chain(&args.profile);
    let written = tasks.iter().map(|task| &task.output).chain(extra_outputs());
    let read: Vec<_> = read.map(PathBuf::as_path).collect();
    let written: Vec<_> = written.map(PathBuf::as_path).collect();
    overlap::refuse_overlap(&read, &written)?;
    let on_disk = written.into_iter().filter(|path| !is_standard(path));
    let consent = if files.overwrite { Consent::All } else { Consent::ask(on_disk)? };
    if is_folder {
        let made = fs::create_dir_all(target);
        made.map_err(|error| format!("cannot make the folder: {error}")).about(target)?;
    }
    Ok((tasks, consent))
}

fn is_folder(target: &Path, inputs: &Inputs, is_flagged: bool) -> Result<bool, Failure> {
    let is_folder = match (target.extension(), is_flagged) {
        _ if is_standard(target) => false,
        _ if target.is_dir() || target.to_string_lossy().ends_with(is_separator) => true,
        (_, true) => !is_named_as_recording(target) && !target.is_file(),
        // A forgotten folder must not turn the last recording into one.
        (extension, false) => inputs.are_many && extension.is_none() && !target.exists(),
    };
    if !is_folder && inputs.files.len() > 1 {
        return Err(Failure::of(target, "not a folder: with several recordings, name one last"));
    }
    if is_folder && inputs.files.iter().any(|input| is_standard(input)) {
        return Err(Failure::Usage("standard input has no name: name the result's file".into()));
    }
    Ok(is_folder)
}

fn format_of(output: &Path, chosen: Option<Format>) -> Result<Format, Failure> {
    match (Kind::by_extension(output), chosen) {
        (_, Some(Format::Is(kind))) => kind.check_name(output).map(|()| Format::Is(kind)),
        (_, Some(Format::Same)) => Ok(Format::Same),
        (Some(named), None) => Ok(Format::Is(named)),
        (None, None) if output.extension().is_none() => Ok(Format::Is(Kind::DEFAULT)),
        (None, None) => {
            let ends: Vec<_> =
                Kind::all().map(|kind| format!(".{}", kind.extensions()[0])).collect();
            let advice = format!("end the name in one of {}", ends.join(" "));
            Err(Failure::of(output, format!("this kind of file cannot be written: {advice}")))
        }
    }
}

/// Each result takes its recording's name, and a number if an earlier one took that.
fn into_folder(inputs: &[PathBuf], folder: &Path, files: &Files) -> Vec<Task> {
    // Many file systems ignore case.
    let mut taken = HashSet::new();
    let task = |input: &PathBuf| {
        let (kind, extension) = match files.format.unwrap_or(Format::Is(Kind::DEFAULT)) {
            Format::Is(kind) => (kind, kind.extensions()[0].as_ref()),
            Format::Same => {
                // A file that cannot be read says so when its turn comes.
                let kind = source::outline(input, files.track)
                    .as_ref()
                    .map_or(Kind::DEFAULT, Kind::same_as);
                let own = input.extension().filter(|_| kind.may_be_named(input));
                (kind, own.unwrap_or(kind.extensions()[0].as_ref()))
            }
        };
        let candidates = (1..).map(|number| {
            let mut name = input.file_stem().unwrap_or_default().to_owned();
            if number > 1 {
                name.push(format!("-{number}"));
            }
            name.extend([".".as_ref(), extension]);
            name
        });
        let name = { candidates }.find(|name| taken.insert(name.to_string_lossy().to_lowercase()));
        let output = folder.join(name.expect("the numbers never run out"));
        Task { input: input.clone(), output, format: Format::Is(kind) }
    };
    inputs.iter().map(task).collect()
}
