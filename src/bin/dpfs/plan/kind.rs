//! The kinds of file that can be written, from all three of the codec's tables.

use std::path::Path;

use dpfs::internal::codec::{self, Container, FORMATS, Info, LOSSY, Lossy, Target, VIDEOS, Video};

use crate::failure::Failure;

/// The extensions of recordings that can be read but not written.
const ONLY_READ: &str = "3g2 3ga 3gp 3gpp aac ac3 aifc amr ape asf au avi awb bwf caf dsf dts eac3 ec3 \
                         flv gsm m2ts m4r mp2 mpc mpeg mpg mts mxf ogv ra rm snd sph spx ts tta vob \
                         voc w64 weba wma wmv wv";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Lossless(Container),
    Lossy(&'static Lossy),
    Video(&'static Video),
}

impl Kind {
    pub const DEFAULT: Self = Self::Lossless(FORMATS[0].container);

    pub fn all() -> impl Iterator<Item = Self> {
        let lossless = FORMATS.iter().map(|format| Self::Lossless(format.container));
        lossless.chain(LOSSY.iter().map(Self::Lossy)).chain(VIDEOS.iter().map(Self::Video))
    }

    /// The one that has this extension, in any case.
    pub fn named(extension: &str) -> Option<Self> {
        Self::all().find(|kind| kind.extensions().iter().any(|e| e.eq_ignore_ascii_case(extension)))
    }

    pub fn by_extension(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub fn same_as(info: &Info) -> Self {
        let is_alac = info.origin.codec == "alac";
        match (info.same_format(), Self::named("mkv")) {
            (Target::Video(video), _) => Self::Video(video),
            // Unlike the page, ffmpeg can copy the picture of an Ogg file.
            (_, Some(mkv)) if info.origin.has_picture => mkv,
            // And it can write ALAC.
            _ if is_alac && info.origin.container == codec::Kind::Mp4 => {
                Self::named("m4a").unwrap_or(Self::DEFAULT)
            }
            (Target::Lossless(format), _) => Self::Lossless(format.container),
            (Target::Lossy(lossy), _) => Self::Lossy(lossy),
        }
    }

    /// Opus is as often named `.ogg`, and sound alone in MP4 `.mp4`.
    pub fn may_be_named(self, path: &Path) -> bool {
        Self::by_extension(path).is_some_and(|named| {
            named == self
                || matches!((self.label(), named.label()), ("Opus", "Ogg") | ("M4A", "MP4"))
        })
    }

    /// Refuses the extension of another kind.
    pub fn check_name(self, output: &Path) -> Result<(), Failure> {
        if Self::by_extension(output).is_none() || self.may_be_named(output) {
            return Ok(());
        }
        let cause = format!("the extension disagrees with --format, which gives {}", self.label());
        Err(Failure::of(output, cause))
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Lossless(container) => container.format().extensions,
            Self::Lossy(lossy) => lossy.extensions,
            Self::Video(video) => video.extensions,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Lossless(container) => container.format().label,
            Self::Lossy(lossy) => lossy.label,
            Self::Video(video) => video.label,
        }
    }
}

pub fn is_named_as_recording(path: &Path) -> bool {
    let is_only_read =
        |end: &std::ffi::OsStr| ONLY_READ.split(' ').any(|e| end.eq_ignore_ascii_case(e));
    Kind::by_extension(path).is_some() || path.extension().is_some_and(is_only_read)
}
