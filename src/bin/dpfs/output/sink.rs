//! One result, written by our own encoders or by ffmpeg.

use std::io::BufWriter;
use std::path::Path;

use dpfs::denoise::{Clip, Settings};
use dpfs::internal::codec::{self, Depth, Info, Writer};
use dpfs::internal::{Destination, Finisher, Meter, Route, Storage};

use super::spool::Spool;
use super::{Staged, scratch_for};
use crate::failure::{About, Failure};
use crate::ffmpeg::Encoder;
use crate::plan::Kind;

const WRITE_BUFFER: usize = 256 << 10;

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
    staged: &'a Staged,
    // Dropped before the writer, so that ffmpeg does not go on to finish a file that has failed.
    encoder: Option<Encoder>,
    writer: Writer<'a>,
    meter: Meter,
    spool: Spool,
    remarks: Vec<String>,
}

impl<'a> Sink<'a> {
    pub fn new(staged: &'a Staged, order: &Order, settings: &Settings) -> Result<Self, Failure> {
        let (info, path) = (order.info, staged.path());
        let (encoder, writer, depth) = if let Kind::Lossless(container) = order.kind {
            let depth = order.depth.unwrap_or(container.default_depth(info));
            let file = BufWriter::with_capacity(WRITE_BUFFER, staged.file());
            (None, Writer::new(file, info, container, depth).about(path)?, Some(depth))
        } else {
            let started = Encoder::start(order, staged.temporary_path());
            let writing = format!("writing {}", order.kind.label());
            let (encoder, writer) =
                started.map_err(|error| error.in_order_to(&writing)).about(path)?;
            let depth = encoder.depth;
            (Some(encoder), writer, depth)
        };
        let storage = match depth {
            Some(Depth::Float32) => Storage::Float,
            Some(_) => Storage::Integer,
            None => Storage::Lossy,
        };
        // A recording in floating point may pass full scale by any amount.
        let never_clip = storage == Storage::Lossy && info.depth == Some(Depth::Float32);
        let idle = match depth {
            Some(_) => order.kbps.map(|_| "--bitrate has no effect on a lossless file"),
            None => order.depth.map(|_| "--depth has no effect on a lossy file"),
        };
        Ok(Self {
            staged,
            encoder,
            writer,
            meter: Meter::new(settings, Destination { storage, never_clip }),
            spool: Spool::in_folder(scratch_for(path)),
            remarks: idle.into_iter().map(Into::into).collect(),
        })
    }

    pub fn write(&mut self, clip: &Clip) -> Result<(), Failure> {
        let written = match self.meter.measure(clip) {
            Route::Write => self.writer.write(clip),
            Route::Hold => self.spool.push(clip).map_err(codec::Error::Write),
        };
        written.map_err(|error| blame(self.staged, &mut self.encoder, error))
    }

    /// Completes the file, and returns what the user should be told of it.
    pub fn finish(self) -> Result<Vec<String>, Failure> {
        let Self { staged, mut encoder, mut writer, meter, spool, mut remarks } = self;
        let mut finisher = meter.finisher();
        let drained = drain(spool, &mut finisher, &mut writer);
        let mut lost = writer.left_out().to_vec();
        let finished = drained.and_then(|()| writer.finish());
        let clipped = finished.map_err(|error| blame(staged, &mut encoder, error))?;
        if let Some(encoder) = encoder {
            let changes;
            (changes, lost) = encoder.finish(staged).about(staged.path())?;
            remarks.extend(changes);
        }
        if let Some(decibels) = finisher.turned_down() {
            let reason = "so that its peaks fit. A float WAV keeps the level";
            remarks.push(format!("turned down by {decibels:.1} dB, {reason}"));
        }
        if clipped > 0 {
            let advice = "to keep them, save as WAV with --depth float";
            remarks.push(format!("{clipped} samples were clipped: {advice}"));
        }
        remarks.extend((!lost.is_empty()).then(|| format!("not kept: {}", lost.join(", "))));
        Ok(remarks)
    }
}

/// The second pass, over what has been held back.
fn drain(spool: Spool, finisher: &mut Finisher, writer: &mut Writer) -> Result<(), codec::Error> {
    let mut pieces = spool.drain().map_err(codec::Error::Write)?;
    pieces.try_for_each(|piece| writer.write(&finisher.apply(piece.map_err(codec::Error::Write)?)))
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
