//! A recording, read by our own decoders or by ffmpeg.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::Path;

use dpfs::denoise::Clip;
use dpfs::internal::Excerpts;
use dpfs::internal::codec::{self, Error, Info, Origin, Reader, SoundTrack};
use tempfile::NamedTempFile;

use crate::console;
use crate::failure::{About, Failure};
use crate::ffmpeg::{self, Probe};
use crate::interrupt::{self, Access};
use crate::paths::is_standard;

/// A sound track's number, from 1, if the user chose one.
pub type Track = Option<NonZeroUsize>;

/// A recording on disk, whose errors name it.
pub struct Source<'a> {
    path: &'a Path,
    /// What came on standard input.
    piped: Option<NamedTempFile>,
    reader: Reader,
    info: Info,
    remarks: Vec<String>,
    position: u64,
}

enum Opened {
    Ours(Box<Reader>),
    Foreign(Box<Probe>, Origin),
}

impl<'a> Source<'a> {
    /// What must wait on disk does so in `scratch`.
    pub fn open(path: &'a Path, track: Track, scratch: &Path) -> Result<Self, Failure> {
        let piped = is_standard(path).then(|| take_input(scratch)).transpose().about(path)?;
        let file = piped.as_ref().map_or(path, NamedTempFile::path);
        let (reader, info, remarks) = match identify(file, track).about(path)? {
            Opened::Ours(reader) => {
                let info = reader.info().clone();
                (*reader, info, Vec::new())
            }
            Opened::Foreign(probe, origin) => decode(&probe, origin, scratch).about(path)?,
        };
        let mut source = Self { path, piped, reader, info, remarks, position: 0 };
        if track.is_none() && source.info.origin.tracks.len() > 1 {
            source.remarks.push(which_track(&source.info.origin));
        }
        Ok(source)
    }

    /// Before its picture is copied: we know ffmpeg's clock only in MP4 and Matroska, and so leave the
    /// sound of other videos to it.
    pub fn keep_time_with_ffmpeg(&mut self, scratch: &Path) -> Result<(), Failure> {
        let origin = &self.info.origin;
        if origin.has_picture && origin.container == codec::Kind::Ogg {
            let probe = Probe::of(self.file()).map_err(|error| error.in_order_to("its picture"));
            let probe = probe.about(self.path)?;
            let origin = probe.origin(Some(origin.track)).about(self.path)?;
            (self.reader, self.info, _) = decode(&probe, origin, scratch).about(self.path)?;
        }
        Ok(())
    }

    /// Its name for the user.
    pub fn path(&self) -> &Path {
        self.path
    }

    /// Where it can be read.
    pub fn file(&self) -> &Path {
        self.piped.as_ref().map_or(self.path, NamedTempFile::path)
    }

    pub fn info(&self) -> &Info {
        &self.info
    }

    pub fn read(&mut self, frames: Range<u64>) -> Result<Clip, Failure> {
        self.reader.read(frames).about(self.path)
    }

    /// What the survey reads.
    pub fn excerpts(&mut self) -> Result<Vec<Clip>, Failure> {
        let &Info { frames, channels, rate, .. } = self.info();
        Excerpts::new(frames, channels, rate).read(|frames| self.read(frames))
    }

    /// The `count` frames after those of the last call, or fewer at the end.
    pub fn next(&mut self, count: usize) -> Result<Clip, Failure> {
        let start = self.position;
        self.position += count as u64;
        self.read(start..self.position)
    }

    pub fn report_warnings(&self) {
        self.reader.warnings().iter().for_each(|warning| console::warning(self.path, warning));
        self.remarks.iter().for_each(|remark| console::warning(self.path, remark));
    }
}

/// What a file holds, found without decoding. It may lack the length and the labels.
pub fn outline(path: &Path, track: Track) -> Option<Info> {
    Some(match identify(path, track).ok()? {
        Opened::Ours(reader) => reader.info().clone(),
        Opened::Foreign(probe, origin) => probe.info(origin),
    })
}

fn identify(path: &Path, track: Track) -> Result<Opened, String> {
    let track = track.map(|number| number.get() - 1);
    // Checked first, since opening a pipe waits for its writer.
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return Err(
            "a folder, pipe or device: name an audio file, or `-` for standard input".into()
        );
    }
    let by_ffmpeg = || {
        let probe = Probe::of(path)?;
        probe.origin(track).map(|origin| Opened::Foreign(probe.into(), origin))
    };
    match File::open(path).map_err(Error::Read).and_then(|file| Reader::open_track(file, track)) {
        Ok(reader) => Ok(Opened::Ours(reader.into())),
        Err(Error::Unsupported(name)) => by_ffmpeg().map_err(|error| error.in_order_to(&name)),
        Err(unknown @ Error::NotAudio) => by_ffmpeg().map_err(|error| match error {
            ffmpeg::Error::Missing(_) => format!("{unknown}, or install ffmpeg for rarer kinds"),
            _ => unknown.to_string(),
        }),
        Err(error) => Err(error.to_string()),
    }
}

fn decode(
    probe: &Probe,
    origin: Origin,
    scratch: &Path,
) -> Result<(Reader, Info, Vec<String>), String> {
    let decoded = ffmpeg::decode(probe, origin, scratch);
    let (reader, info, complaint) = decoded.map_err(|error| error.in_order_to("reading it"))?;
    let remark = complaint.map(|words| format!("parts of the file may be damaged ({words})"));
    Ok((reader, info, remark.into_iter().collect()))
}

fn take_input(scratch: &Path) -> Result<NamedTempFile, String> {
    if io::stdin().is_terminal() {
        return Err("standard input is a terminal: pipe a recording in, or name a file".into());
    }
    let taken = interrupt::temporary_in(scratch, Access::Private)
        .and_then(|file| io::copy(&mut io::stdin().lock(), &mut file.as_file()).map(|_| file));
    taken.map_err(|error| format!("cannot hold it in {}: {error}", scratch.display()))
}

fn which_track(Origin { tracks, track, .. }: &Origin) -> String {
    let describe = |(index, sound): (usize, &SoundTrack)| {
        let facts = [sound.name.as_deref(), sound.language.as_deref(), Some(&sound.codec)];
        let facts: Vec<_> = facts.into_iter().flatten().filter(|fact| !fact.is_empty()).collect();
        format!("{} ({})", index + 1, facts.join(", "))
    };
    let all: Vec<_> = tracks.iter().enumerate().map(describe).collect();
    let (count, all) = (all.len(), all.join(", "));
    format!("using sound track {} of {count}. --track chooses among {all}", track + 1)
}
