//! `dpfs inspect`.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use dpfs::denoise::{Finding, FindingKind, Findings, Settings};
use dpfs::internal::{Input, Survey, inspect_stream};
use serde::Serialize;

use crate::args::Inspect;
use crate::console;
use crate::failure::{About, Failure};
use crate::plan::Inputs;
use crate::source::{Source, Track};

/// One of several recordings, in JSON.
#[derive(Serialize)]
struct Named {
    file: String,
    #[serde(flatten)]
    found: Findings,
}

/// A file that fails does not stop the rest.
pub fn run(args: &Inspect) -> Result<ExitCode, Failure> {
    let Inputs { files, are_many } = Inputs::named(&args.inputs)?;
    let mut settings = Settings::default();
    settings.voice_model = crate::model::chosen(None)?;
    let print = |text: String| console::print((text + "\n").as_bytes());
    let (mut all, mut code) = (Vec::new(), ExitCode::SUCCESS);
    for path in &files {
        let Ok(found) = inspect(path, args.track, &settings).inspect_err(console::error) else {
            code = ExitCode::FAILURE;
            continue;
        };
        let file = path.display().to_string();
        match (args.json, are_many) {
            (true, true) => all.push(Named { file, found }),
            (true, false) => print(serde_json::to_string_pretty(&found).about(path)?)?,
            (false, true) => {
                let indented = in_words(&found).replace('\n', "\n  ");
                print(format!("{}\n  {indented}", console::printable(&file)))?;
            }
            (false, false) => print(in_words(&found))?,
        }
    }
    if args.json && are_many {
        print(serde_json::to_string_pretty(&all).about(&files[0])?)?;
    }
    Ok(code)
}

fn inspect(path: &Path, track: Track, settings: &Settings) -> Result<Findings, Failure> {
    let mut source = Source::open(path, track, &std::env::temp_dir())?;
    let survey = Arc::new(Survey::in_full(&source.excerpts()?));
    let info = source.info().clone();
    let progress = console::progress(path, info.frames);
    let read = |count| {
        let noisy = source.next(count)?;
        progress.inc(noisy.frames() as u64);
        Ok::<_, Failure>(Input { noisy, clean: None })
    };
    let speakers = info.labels.speakers;
    let found = inspect_stream(&survey, settings, info.rate, info.channels, speakers, read)?;
    drop(progress);
    source.report_warnings();
    Ok(found)
}

fn in_words(Findings { findings, changes, voice, loudness, true_peak, .. }: &Findings) -> String {
    let width = findings.iter().map(|found| found.text.chars().count()).max().unwrap_or(0);
    let mut lines: Vec<String> =
        findings.iter().map(|found| format!("{:width$}  {}", found.text, advice(found))).collect();
    if lines.is_empty() {
        lines.push("Nothing was found to remove".into());
    }
    lines.push(voice.clone());
    if !changes.is_empty() {
        let times: Vec<String> = changes.iter().map(|&seconds| clock(seconds)).collect();
        lines.push(format!("The noise changes at {}", times.join(", ")));
    }
    let level = match (loudness, true_peak) {
        (Some(loudness), Some(peak)) => {
            format!("Loudness {loudness:.1} LUFS, true peak {peak:.1} dB")
        }
        (None, Some(peak)) => format!("No loudness can be measured, true peak {peak:.1} dB"),
        (_, None) => "It is silent".into(),
    };
    lines.push(level.replace('-', "−"));
    lines.join("\n")
}

/// What `denoise` does about a finding, and the flag that has it do otherwise.
fn advice(found: &Finding) -> String {
    match (found.kind, found.hertz) {
        (_, Some(hertz)) if found.removed => format!("removed, unless --keep-hz {hertz}"),
        (_, Some(hertz)) => format!("may be wanted: kept, unless --remove-hz {hertz}"),
        (FindingKind::Noise, _) => "removed, unless --keep-noise".into(),
        (FindingKind::Echo, _) if found.removed => "removed, unless --keep-echo".into(),
        (FindingKind::Echo, _) => "may be wanted: kept, unless --remove-echo".into(),
        (FindingKind::Offset, _) => "removed, unless --keep-offset".into(),
        _ if found.sure => "mended by --repair, or by `dpfs repair`".into(),
        _ => "may be wanted: kept".into(),
    }
}

/// `m:ss.s`
fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
