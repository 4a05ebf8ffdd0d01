//! Has ffmpeg write a lossy file or a video, once a trial has shown that it can.

use std::mem;
use std::path::Path;

use dpfs::internal::codec::Error::Write as CannotWrite;
use dpfs::internal::codec::{Depth, Labels, Writer};
use tempfile::NamedTempFile;

use super::amend::{Amendments, items_of};
use super::comments::{is_mp4, metadata, seconds_of};
use super::cuts::Cuts;
use super::feed::feed;
use super::parts::{self, Part};
use super::process::Process;
use super::recipe::{Model, Recipe};
use super::sound::Sound;
use super::trial::settle;
use super::{Error, Probe, cover, losses, probe};
use crate::output::{Order, Staged};
use crate::plan::Kind;

/// ffmpeg at work on one result.
pub struct Encoder {
    process: Process,
    /// The depth at which the sound is stored, unless its codec is lossy.
    pub depth: Option<Depth>,
    /// What ffmpeg is to keep.
    labels: Labels,
    amendments: Amendments,
    changes: Vec<String>,
    lost: Vec<String>,
    _inputs: Vec<NamedTempFile>,
}

impl Encoder {
    /// Starts ffmpeg, and gives the writer that feeds it.
    pub fn start(order: &Order, output: &Path) -> Result<(Self, Writer<'static>), Error> {
        let (info, muxer, version) = (order.info, muxer_of(order.kind), probe::version()?);
        let scratch = output.parent().unwrap_or(output);
        let recording = order.copies_streams().then(|| Probe::of(order.recording)).transpose()?;
        let (mut inputs, mut lost) = (Vec::new(), Vec::new());
        let mut labels = match &recording {
            Some(probe) => Labels { pictures: cover::all_of(probe), ..probe.labels() },
            None => info.labels.clone(),
        };
        let mut amendments = Amendments::default();
        match muxer {
            "mp3" => (amendments.id3_tag, lost) = mem::take(&mut labels).id3_tag(seconds_of(info)),
            "ipod" | "mp4" if !recording.as_ref().is_some_and(Probe::has_long_names) => {
                amendments.items = items_of(&labels);
            }
            _ => {}
        }
        let cuts = cuts_for(recording.as_ref(), muxer, &mut lost)?;
        let (model, mut parts) = match &recording {
            Some(probe) => (
                Model::Recording(probe, info.origin.start_seconds),
                parts::of_recording(probe, info.origin.track),
            ),
            None => {
                inputs.push(cover::on_disk(metadata(&labels, info, muxer).as_bytes(), scratch)?);
                (Model::Labels(inputs[0].path()), vec![Part::Sound(None)])
            }
        };
        if !["ogg", "webm"].contains(&muxer) {
            parts.extend(parts::covers(&labels.pictures, scratch)?);
        }
        lost.extend(parts.extract_if(.., |part| part.is_hopeless()).filter_map(|part| part.name()));

        let index_comes_last = amendments.change_the_index() || cuts.is_some();
        let recipe = Recipe {
            model,
            muxer,
            version,
            seconds: seconds_of(info),
            index_comes_last,
            ignores_cuts: cuts.is_some(),
            output,
        };
        let (sound, parts) = settle(&recipe, order, parts, &mut lost)?;
        let length = (info.frames * u64::from(sound.rate)).div_ceil(info.rate.into());
        amendments.mp3_length = (muxer == "mp3").then_some((length, sound.rate));
        if let Some(cuts) = cuts {
            amendments.edits =
                parts.iter().map(|part| cuts.of_track(part.copied()?.track_id())).collect();
        }
        let arguments = recipe.arguments(&sound, &parts.iter().collect::<Vec<_>>(), false);
        let (process, writer) = feed(&arguments, info, &sound)?;
        let file_of = |part| if let Part::Cover(_, file) = part { Some(file) } else { None };
        let covers: Vec<_> = parts.into_iter().filter_map(file_of).collect();
        inputs.extend(covers);
        let Sound { depth, changes, .. } = sound;
        Ok((Self { process, depth, labels, amendments, changes, lost, _inputs: inputs }, writer))
    }

    /// Why ffmpeg has stopped reading.
    pub fn failure(&mut self) -> Option<Error> {
        self.process.finish().err()
    }

    /// Waits for the file. Returns what was changed to fit it, and the names of what was not kept.
    pub fn finish(mut self, output: &Staged) -> Result<(Vec<String>, Vec<String>), Error> {
        self.process.finish()?;
        self.amendments.apply(output.file()).map_err(CannotWrite)?;
        let result = Probe::of(output.temporary_path())?;
        self.lost.extend(losses::of_labels(&self.labels, &result));
        Ok((self.changes, self.lost))
    }
}

/// The cuts to put back into the result.
fn cuts_for(
    recording: Option<&Probe>,
    muxer: &str,
    lost: &mut Vec<String>,
) -> Result<Option<Cuts>, Error> {
    match recording.and_then(Cuts::of) {
        Some(cuts) if is_mp4(muxer) => return Ok(Some(cuts)),
        Some(cuts) if cuts.is_trim => lost.push("the cut at the picture's end".into()),
        Some(_) => {
            return Err(Error::CannotHold("the movie has cuts: save it as MP4 or MOV".into()));
        }
        None => {}
    }
    Ok(None)
}

fn muxer_of(kind: Kind) -> &'static str {
    match kind.extensions()[0] {
        "m4a" => "ipod",
        "opus" => "ogg",
        "mkv" => "matroska",
        same => same,
    }
}
