//! Has ffmpeg write a lossy file or a video, once a trial has shown that it can.

use std::fs::File;
use std::path::Path;

use dpfs::internal::codec::Kind::{Matroska, Mov, Mp4, WebM};
use dpfs::internal::codec::{Cuts, Depth, Graft, Labels, Placement, Writer};
use tempfile::NamedTempFile;

use super::comments::{self, is_mp4, seconds_of};
use super::completion::Completion;
use super::feed::feed;
use super::parts::{self, Part};
use super::process::Process;
use super::recipe::{Metadata, Recipe};
use super::sound::Sound;
use super::trial::settle;
use super::{Error, Probe, cover, probe};
use crate::output::{Order, Staged};
use crate::plan::Kind;

/// ffmpeg at work on one result.
pub struct Encoder {
    process: Process,
    /// The depth at which the sound is stored, unless its codec is lossy.
    pub depth: Option<Depth>,
    completion: Completion,
    changes: Vec<String>,
    lost: Vec<String>,
    _inputs: Vec<NamedTempFile>,
}

/// How a result is made.
#[derive(Clone, Copy, PartialEq)]
enum Assembly {
    /// ffmpeg encodes the sound, and we put it into a copy of the recording.
    Graft { takes_brand: bool },
    /// ffmpeg moves the recording's streams into another kind of file.
    Remux,
    /// The result has only the sound and the labels.
    Sound,
}

impl Encoder {
    /// Starts ffmpeg, and gives the writer that feeds it.
    pub fn start(order: &Order, output: &Path) -> Result<(Self, Writer<'static>), Error> {
        let (info, muxer, version) = (order.info, muxer_of(order.kind), probe::version()?);
        let scratch = output.parent().unwrap_or(output);
        let (mut inputs, mut lost) = (Vec::new(), Vec::new());
        let assembly = assembly_for(order, muxer, &mut lost)?;
        let recording =
            (assembly == Assembly::Remux).then(|| Probe::of(order.recording)).transpose()?;
        let labels = match &recording {
            Some(probe) => Labels { pictures: cover::all_of(probe), ..probe.labels() },
            None => info.labels.clone(),
        };
        let (metadata, mut parts) = match &recording {
            Some(probe) => (
                Metadata::Recording(probe, info.origin.start_seconds),
                parts::of_recording(probe, info.origin.track),
            ),
            None if assembly != Assembly::Sound || ["mp3", "ogg"].contains(&muxer) => {
                (Metadata::None, vec![Part::Sound(None)])
            }
            None => {
                inputs.push(cover::on_disk(comments::metadata(&labels, info).as_bytes(), scratch)?);
                (Metadata::Labels(inputs[0].path()), vec![Part::Sound(None)])
            }
        };
        let is_relabelled = assembly == Assembly::Sound && ["ogg", "ipod", "mp4"].contains(&muxer);
        if !matches!(metadata, Metadata::None) && !is_relabelled && muxer != "webm" {
            parts.extend(parts::covers(&labels.pictures, scratch)?);
        }
        lost.extend(parts.extract_if(.., |part| part.is_hopeless()).filter_map(|part| part.name()));

        let recipe = Recipe { metadata, muxer, version, seconds: seconds_of(info), output };
        let (sound, parts) = settle(&recipe, order, parts, &mut lost)?;
        let arguments = recipe.arguments(&sound, &parts.iter().collect::<Vec<_>>(), false);
        let (process, writer) = feed(&arguments, info, &sound)?;
        let file_of = |part| if let Part::Cover(_, file) = part { Some(file) } else { None };
        let covers: Vec<_> = parts.into_iter().filter_map(file_of).collect();
        inputs.extend(covers);

        let (rate, delay) = (sound.rate, sound.delay().into());
        let frames = (info.frames * u64::from(rate)).div_ceil(info.rate.into());
        let completion = match assembly {
            Assembly::Graft { takes_brand } => {
                let (track, start_seconds) = (info.origin.track, info.origin.start_seconds);
                let placement =
                    Placement { track, start_seconds, rate, delay, frames, takes_brand };
                Completion::Graft(order.recording.into(), placement)
            }
            _ if muxer == "mp3" => {
                let tag;
                (tag, lost) = labels.id3_tag(seconds_of(info));
                Completion::Mp3 { tag, frames, rate }
            }
            _ if is_relabelled => Completion::Relabel(labels),
            _ => {
                let can_add =
                    muxer == "mp4" && !recording.as_ref().is_some_and(Probe::has_long_names);
                Completion::Check { labels, can_add }
            }
        };
        let Sound { depth, changes, .. } = sound;
        Ok((Self { process, depth, completion, changes, lost, _inputs: inputs }, writer))
    }

    /// Why ffmpeg has stopped reading.
    pub fn failure(&mut self) -> Option<Error> {
        self.process.finish().err()
    }

    /// Waits for the file. Returns what was changed to fit it, and the names of what was not kept.
    pub fn finish(mut self, output: &Staged) -> Result<(Vec<String>, Vec<String>), Error> {
        self.process.finish()?;
        self.lost.extend(self.completion.apply(output)?);
        Ok((self.changes, self.lost))
    }
}

/// ffmpeg writes a container anew, and keeps only what it knows. So it does that only for another kind
/// of file, or for one that we cannot take apart.
fn assembly_for(order: &Order, muxer: &str, lost: &mut Vec<String>) -> Result<Assembly, Error> {
    let origin = &order.info.origin;
    let is_related = match (muxer, origin.container) {
        ("ipod", Mp4) => !origin.has_picture,
        ("mp4" | "mov", Mp4 | Mov) | ("matroska" | "webm", Matroska | WebM) => true,
        _ => false,
    };
    if !is_related && !order.copies_streams() {
        return Ok(Assembly::Sound);
    }
    // A file's name may be that of the kind's sibling, and a result of the same name is to be like it.
    let is_same = order.keeps_codec
        || matches!(
            (muxer, origin.container),
            ("ipod" | "mp4", Mp4) | ("mov", Mov) | ("matroska", Matroska) | ("webm", WebM)
        );
    let file = File::open(order.recording).ok();
    match file.and_then(|file| Graft::cuts_in(file).ok()) {
        Some(_) if is_related && is_same => return Ok(Assembly::Graft { takes_brand: false }),
        // ffmpeg writes only where the first part starts.
        Some(Cuts::End | Cuts::Several) if is_related && is_mp4(muxer) => {
            return Ok(Assembly::Graft { takes_brand: true });
        }
        Some(Cuts::End) => lost.push("the cut at the picture's end".into()),
        Some(Cuts::Several) => {
            return Err(Error::CannotHold("the movie has cuts: save it as MP4 or MOV".into()));
        }
        _ if !order.copies_streams() => return Ok(Assembly::Sound),
        _ => {}
    }
    if matches!(origin.container, Mp4 | Mov) {
        lost.extend(order.info.labels.left_out_of(&[]));
    }
    Ok(Assembly::Remux)
}

fn muxer_of(kind: Kind) -> &'static str {
    match kind.extensions()[0] {
        "m4a" => "ipod",
        "opus" => "ogg",
        "mkv" => "matroska",
        same => same,
    }
}
