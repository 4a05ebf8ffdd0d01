//! One result, written by our own encoders or by ffmpeg.

use std::io::{BufWriter, Seek};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use dpfs::denoise::{Clip, Settings};
use dpfs::internal::codec::{self, Depth, Info, Writer};
use dpfs::internal::{Destination, Finisher, Levels, Meter, Report, Route, Storage};

use super::spool::Spool;
use super::{Staged, scratch_for};
use crate::failure::{About, Failure};
use crate::ffmpeg::Encoder;
use crate::plan::Kind;
use crate::source::Source;

const WRITE_BUFFER: usize = 256 << 10;
/// A saved file is read back this many frames at a time.
const PROOF_FRAMES: usize = 1 << 16;

/// What is to be written.
pub struct Order<'a> {
    pub kind: Kind,
    pub depth: Option<Depth>,
    pub kbps: Option<u32>,
    /// Whether the same kind of file was asked for, by `--format` or by its extension.
    pub keeps_codec: bool,
    pub recording: &'a Path,
    pub info: &'a Info,
}

impl Order<'_> {
    /// Whether the result is the recording with its sound replaced.
    pub fn copies_streams(&self) -> bool {
        use codec::Kind::{Matroska, Mov, Mp4, WebM};
        let origin = &self.info.origin;
        matches!(self.kind, Kind::Video(_))
            && (origin.has_picture || matches!(origin.container, Mp4 | Mov | Matroska | WebM))
    }
}

pub struct Sink<'a> {
    file: Draft<'a>,
    meter: Meter,
    spool: Spool,
    /// The order, for a second draft. What it borrows is kept beside it.
    again: (Kind, Option<Depth>, Option<u32>, bool),
    recording: PathBuf,
    info: Info,
    idle_flag: Option<&'static str>,
}

impl<'a> Sink<'a> {
    pub fn new(staged: &'a Staged, order: &Order, settings: &Settings) -> Result<Self, Failure> {
        let (file, info) = (Draft::new(staged, order)?, order.info);
        let storage = match file.depth {
            Some(Depth::Float32) => Storage::Float,
            Some(_) => Storage::Integer,
            None => Storage::Lossy,
        };
        // A recording in floating point may pass full scale by any amount.
        let never_clip = storage == Storage::Lossy && info.depth == Some(Depth::Float32);
        let destination = Destination { storage, never_clip, speakers: info.labels.speakers };
        let idle_flag = match file.depth {
            Some(_) => order.kbps.map(|_| "--bitrate has no effect on a lossless file"),
            None => order.depth.map(|_| "--depth has no effect on a lossy file"),
        };
        Ok(Self {
            file,
            meter: Meter::new(settings, destination),
            spool: Spool::in_folder(scratch_for(staged.path())),
            again: (order.kind, order.depth, order.kbps, order.keeps_codec),
            recording: order.recording.into(),
            info: info.clone(),
            idle_flag,
        })
    }

    pub fn write(&mut self, clip: &Clip) -> Result<(), Failure> {
        let written = match self.meter.measure(clip) {
            Route::Write => self.file.writer.write(clip),
            Route::Hold => self.spool.push(clip).map_err(codec::Error::Write),
        };
        written.map_err(|error| blame(self.file.staged, &mut self.file.encoder, error))
    }

    /// Completes the file, and returns what the user should be told of it.
    pub fn finish(self) -> Result<Report, Failure> {
        let Self { mut file, mut meter, spool, again, recording, info, idle_flag } = self;
        let (kind, depth, kbps, keeps_codec) = again;
        let order = Order { kind, depth, kbps, keeps_codec, recording: &recording, info: &info };
        let staged = file.staged;
        loop {
            let mut finisher = meter.finisher();
            let mut warnings: Vec<String> = idle_flag.into_iter().map(Into::into).collect();
            warnings.extend(file.complete(&spool, &mut finisher)?);
            let mut is_off = false;
            if meter.needs_proof(&finisher) {
                match levels_of(staged, &order) {
                    Ok(saved) => is_off = meter.must_redo(&mut finisher, &saved),
                    Err(_) => {
                        warnings.push("its loudness could not be checked after encoding".into())
                    }
                }
            }
            if !is_off {
                let mut report = finisher.report();
                report.warnings.extend(warnings);
                return Ok(report);
            }
            let emptied = staged.file().set_len(0).and_then(|()| staged.file().rewind());
            emptied.map_err(codec::Error::Write).about(staged.path())?;
            file = Draft::new(staged, &order)?;
        }
    }
}

/// One attempt at the file.
struct Draft<'a> {
    staged: &'a Staged,
    // Dropped before the writer, so that ffmpeg does not go on to finish a file that has failed.
    encoder: Option<Encoder>,
    writer: Writer<'a>,
    /// None for a lossy codec.
    depth: Option<Depth>,
}

impl<'a> Draft<'a> {
    fn new(staged: &'a Staged, order: &Order) -> Result<Self, Failure> {
        let (info, path) = (order.info, staged.path());
        if let Kind::Lossless(container) = order.kind {
            let depth = order.depth.unwrap_or(container.default_depth(info));
            let file = BufWriter::with_capacity(WRITE_BUFFER, staged.file());
            let writer = Writer::new(file, info, container, depth).about(path)?;
            return Ok(Self { staged, encoder: None, writer, depth: Some(depth) });
        }
        let started = Encoder::start(order, staged.temporary_path());
        let writing = format!("writing {}", order.kind.label());
        let (encoder, writer) = started.map_err(|error| error.in_order_to(&writing)).about(path)?;
        Ok(Self { staged, depth: encoder.depth, encoder: Some(encoder), writer })
    }

    /// Writes what has been held back, ends the file, and returns the warnings about it.
    fn complete(mut self, spool: &Spool, finisher: &mut Finisher) -> Result<Vec<String>, Failure> {
        let staged = self.staged;
        let drained = drain(spool, finisher, &mut self.writer);
        drained.map_err(|error| blame(staged, &mut self.encoder, error))?;
        let (mut warnings, mut lost) = (Vec::new(), self.writer.left_out().to_vec());
        let clipped = self.writer.finish().map_err(|e| blame(staged, &mut self.encoder, e))?;
        if let Some(encoder) = self.encoder {
            (warnings, lost) = encoder.finish(staged).about(staged.path())?;
        }
        if clipped > 0 {
            let advice = "to keep them, save as WAV with --depth float";
            warnings.push(format!("{clipped} samples were clipped: {advice}"));
        }
        warnings.extend((!lost.is_empty()).then(|| format!("not kept: {}", lost.join(", "))));
        Ok(warnings)
    }
}

/// The second pass, over what has been held back.
fn drain(spool: &Spool, finisher: &mut Finisher, writer: &mut Writer) -> Result<(), codec::Error> {
    let mut pieces = spool.pieces().map_err(codec::Error::Write)?;
    pieces.try_for_each(|piece| writer.write(&finisher.apply(piece.map_err(codec::Error::Write)?)))
}

/// Decodes the file that has been written, and measures its new sound.
fn levels_of(staged: &Staged, order: &Order) -> Result<Levels, Failure> {
    let (path, scratch) = (staged.temporary_path(), scratch_for(staged.path()));
    let mut saved = Source::open(path, None, &scratch)?;
    let (old, tracks) = (&order.info.origin, saved.info().origin.tracks.len());
    if tracks > 1 {
        if tracks != old.tracks.len() && old.track > 0 {
            return Err(Failure::of(path, "a sound track before the new one may be missing"));
        }
        saved = Source::open(path, NonZeroUsize::new(old.track + 1), &scratch)?;
    }
    let info = saved.info();
    let mut levels = Levels::new(info.rate, info.channels, info.labels.speakers);
    for _ in 0..info.frames.div_ceil(PROOF_FRAMES as u64) {
        levels.add(&saved.next(PROOF_FRAMES)?);
    }
    Ok(levels)
}

/// A broken pipe says nothing, but ffmpeg will have.
fn blame(staged: &Staged, encoder: &mut Option<Encoder>, error: codec::Error) -> Failure {
    let is_broken =
        matches!(&error, codec::Error::Write(it) if it.kind() == std::io::ErrorKind::BrokenPipe);
    match encoder.as_mut().filter(|_| is_broken).and_then(Encoder::failure) {
        Some(cause) => Failure::of(staged.path(), cause),
        None => Failure::of(staged.path(), error),
    }
}
