//! Puts new sound or new tags into a copy of a file, and keeps all else in it.
//!
//! A muxer would carry over only the codecs, tracks and tags that it knows. So ffmpeg, or the page's
//! library, writes the sound alone, and that one track is moved across. What is held in memory is the
//! index, and a few megabytes of the rest.

mod matroska;
mod mp4;
mod ogg;

use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use serde::Deserialize;

use super::container::ogg::page::MAGIC;
use super::input::Input;
use super::labels::id3;
use super::{Error, Labels, Result, container};
pub use mp4::Cuts;

/// A step writes about this much, so that progress is told and a cancelling is heard.
const STEP_BYTES: u64 = 1 << 20;
const NO_TRACK: Error = Error::Damaged("its sound track was not found");

/// Where the new sound goes.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Placement {
    /// Which of the sound tracks it replaces, from 0.
    pub track: usize,
    /// When it starts, on the original's clock.
    pub start_seconds: f64,
    /// Its frames in a second.
    pub rate: u32,
    /// The frames that its encoder put before the recording.
    pub delay: u64,
    /// The length of the recording.
    pub frames: u64,
    /// Whether the copy takes the brand of the sound's file, and so goes from MP4 to QuickTime or back.
    pub takes_brand: bool,
}

impl Placement {
    fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.rate.max(1))
    }
}

/// The next part of a copy.
enum Piece {
    Bytes(Vec<u8>),
    Copy(Input, Range<u64>),
    /// Bytes that go over earlier ones, at this position. Nothing follows it.
    Patch(u64, Vec<u8>),
}

impl Piece {
    fn len(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Copy(_, range) => range.end - range.start,
            Self::Patch(..) => 0,
        }
    }
}

type PieceStream = Box<dyn Iterator<Item = Result<Piece>>>;

/// A copy that is under way.
pub struct Graft {
    pieces: PieceStream,
    /// What a step left of a long piece.
    unfinished: Option<Piece>,
    written: u64,
    /// About how many bytes there will be.
    expected: u64,
    left_out: Vec<String>,
}

impl Graft {
    /// An MP4, QuickTime, Matroska or WebM file with the one track of `sound`, a file of the same
    /// family, in place of one of its own.
    pub fn replace_sound(
        original: impl Read + Seek + Send + 'static,
        sound: impl Read + Seek + Send + 'static,
        placement: &Placement,
    ) -> Result<Self> {
        let (whole, sound) = (Input::new(original)?, Input::new(sound)?);
        let original = whole.part(id3::length(&whole)?..whole.len());
        Self::plan(original.len() + sound.len(), |lost| {
            lost.extend((original.len() < whole.len()).then(|| "the ID3 tag before it".into()));
            if is_matroska(&original)? {
                return matroska::replace_sound(&original, &sound, placement);
            }
            let mut movie = mp4::Movie::open(&original)?;
            movie.replace_sound(&sound, placement, lost)?;
            movie.into_pieces()
        })
    }

    /// An M4A file, from an MP4 that holds the sound and nothing else.
    pub fn m4a(
        sound: impl Read + Seek + Send + 'static,
        placement: &Placement,
        labels: &Labels,
    ) -> Result<Self> {
        let sound = Input::new(sound)?;
        Self::plan(sound.len(), |lost| {
            let mut movie = mp4::Movie::open(&sound)?;
            movie.replace_sound(&sound, placement, lost)?;
            movie.set_tags(labels, lost);
            movie.make_m4a(&labels.chapters, lost);
            movie.into_pieces()
        })
    }

    /// An MP4 file with these tags and covers, or an Ogg file of one stream with the chapters too.
    pub fn relabel(file: impl Read + Seek + Send + 'static, labels: &Labels) -> Result<Self> {
        let file = Input::new(file)?;
        Self::plan(file.len(), |lost| {
            if file.bytes(0..4)? == MAGIC {
                return ogg::relabel(&file, labels, lost);
            }
            let mut movie = mp4::Movie::open(&file)?;
            movie.set_tags(labels, lost);
            movie.into_pieces()
        })
    }

    /// How a file's picture is cut. This fails if the file cannot take a graft.
    pub fn cuts_in(original: impl Read + Seek + Send + 'static) -> Result<Cuts> {
        let whole = Input::new(original)?;
        let original = whole.part(id3::length(&whole)?..whole.len());
        match is_matroska(&original)? {
            true => matroska::Headers::of(&original).map(|_| Cuts::None),
            false => mp4::Movie::open(&original)?.cuts(),
        }
    }

    fn plan(
        expected: u64,
        plan: impl FnOnce(&mut Vec<String>) -> Result<PieceStream>,
    ) -> Result<Self> {
        let mut left_out = Vec::new();
        let pieces = plan(&mut left_out).map_err(about_the_copy)?;
        Ok(Self { pieces, unfinished: None, written: 0, expected, left_out })
    }

    /// In plain words, what the copy does not keep.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// Writes some more, and returns the share that is done, or nothing once the copy is whole.
    /// `out` must be empty at the first call.
    pub fn step(&mut self, out: &mut (impl Write + Seek)) -> Result<Option<f64>> {
        let goal = self.written + STEP_BYTES;
        while self.written < goal {
            let next = self.unfinished.take().map(Ok).or_else(|| self.pieces.next());
            let bytes = match next.transpose().map_err(about_the_copy)? {
                None => return out.flush().map(|()| None).map_err(Error::Write),
                Some(Piece::Bytes(bytes)) => bytes,
                Some(Piece::Copy(input, range)) => {
                    let split = range.end.min(range.start + STEP_BYTES);
                    let bytes = input.bytes(range.start..split)?;
                    let rest = Some(Piece::Copy(input, split..range.end));
                    self.unfinished = rest.filter(|rest| rest.len() > 0);
                    bytes
                }
                Some(Piece::Patch(position, bytes)) => {
                    out.seek(SeekFrom::Start(position)).map_err(Error::Write)?;
                    bytes
                }
            };
            out.write_all(&bytes).map_err(Error::Write)?;
            self.written += bytes.len() as u64;
        }
        Ok(Some((self.written as f64 / self.expected as f64).min(1.0)))
    }
}

fn is_matroska(file: &Input) -> Result<bool> {
    Ok(file.bytes(0..4)? == container::matroska::HEADER.to_be_bytes())
}

/// The sound has been read, so there is a better remedy than for other damage.
fn about_the_copy(error: Error) -> Error {
    if let Error::Damaged(what) = error { Error::CannotCopy(what) } else { error }
}
