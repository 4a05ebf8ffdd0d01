//! The tables of output formats. The page's menu, the command line's `--format` and extensions, and
//! every message about them draw on them.

use std::io::{Seek, Write};

use serde::Serialize;

use super::Depth::{self, Float32, Int16, Int24};
use super::encode::{Encoder, aiff, flac, wav};
use super::{Error, Info, Result};

/// What a kind of file is called and what it can hold.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Format {
    /// The kind of file.
    #[serde(skip)]
    pub container: Container,
    /// The name that people see.
    pub label: &'static str,
    /// A word for the menu on why to choose it, or nothing.
    pub merit: &'static str,
    /// Its names as an extension or in `--format`, the usual one first.
    pub extensions: &'static [&'static str],
    /// Its media type.
    pub media_type: &'static str,
    /// The depths that it can hold, rising.
    pub depths: &'static [Depth],
    /// The most channels that it can hold.
    pub most_channels: usize,
}

macro_rules! formats {
    ($($container:ident by $encoder:path { $($field:ident: $value:expr,)* })*) => {
        /// A kind of file that can be written.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Container {
            $(#[doc = stringify!($container)] $container,)*
        }

        /// Every lossless format. The first is the default, and holds any recording.
        pub const FORMATS: &[Format] = &[$(Format { container: Container::$container, $($field: $value),* }),*];

        impl Container {
            pub(super) fn encoder<'a>(
                self,
                sink: impl Write + Seek + 'a,
                source: &Info,
                depth: Depth,
                lost: &mut Vec<String>,
            ) -> Result<Box<dyn Encoder + 'a>> {
                self.format().check(source, depth)?;
                Ok(match self {
                    $(Self::$container => Box::new($encoder(sink, source, depth, lost)?),)*
                })
            }
        }
    };
}

formats! {
    Wav by wav::Wav::new {
        label: "WAV",
        merit: "",
        extensions: &["wav", "wave", "rf64"],
        media_type: "audio/wav",
        depths: &[Int16, Int24, Float32],
        most_channels: crate::audio::Clip::MAX_CHANNELS,
    }
    Flac by flac::Flac::new {
        label: "FLAC",
        merit: "smaller",
        extensions: &["flac"],
        media_type: "audio/flac",
        depths: &[Int16, Int24],
        most_channels: 8,
    }
    Aiff by aiff::Aiff::new {
        label: "AIFF",
        merit: "",
        extensions: &["aiff", "aif", "aifc"],
        media_type: "audio/aiff",
        depths: &[Int16, Int24, Float32],
        most_channels: crate::audio::Clip::MAX_CHANNELS,
    }
}

/// A lossy format. Another library encodes it: ffmpeg for the command line, and the page's own.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Lossy {
    /// The name that people see.
    pub label: &'static str,
    /// Its names as an extension or in `--format`, the usual one first.
    pub extensions: &'static [&'static str],
    /// Its media type.
    pub media_type: &'static str,
    /// The usual short name of its codec.
    pub codec: &'static str,
    /// The most channels that it can hold.
    pub most_channels: usize,
    /// A bitrate for each channel, in kbit/s, at which most listeners cannot tell it from the source.
    pub good_kbps: u32,
    /// The highest bitrate for each channel, in kbit/s.
    pub most_kbps: u32,
}

/// Every lossy format.
#[rustfmt::skip]
pub const LOSSY: &[Lossy] = &[
    Lossy { label: "MP3", extensions: &["mp3"], media_type: "audio/mpeg", codec: "mp3", most_channels: 2, good_kbps: 96, most_kbps: 160 },
    Lossy { label: "M4A", extensions: &["m4a", "m4b"], media_type: "audio/mp4", codec: "aac", most_channels: 8, good_kbps: 96, most_kbps: 160 },
    Lossy { label: "Opus", extensions: &["opus"], media_type: "audio/ogg", codec: "opus", most_channels: 8, good_kbps: 64, most_kbps: 256 },
    Lossy { label: "Ogg", extensions: &["ogg", "oga"], media_type: "audio/ogg", codec: "vorbis", most_channels: 8, good_kbps: 80, most_kbps: 240 },
];

/// A kind of video. Its sound is replaced, and all else is copied.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Video {
    /// The name that people see.
    pub label: &'static str,
    /// Its names as an extension or in `--format`, the usual one first.
    pub extensions: &'static [&'static str],
    /// Its media type.
    pub media_type: &'static str,
    /// The [`Lossy::codec`] of the new sound, where the old sound's cannot be written.
    pub codec: &'static str,
}

/// Every kind of video.
#[rustfmt::skip]
pub const VIDEOS: &[Video] = &[
    Video { label: "MP4", extensions: &["mp4", "m4v"], media_type: "video/mp4", codec: "aac" },
    Video { label: "MOV", extensions: &["mov"], media_type: "video/quicktime", codec: "aac" },
    Video { label: "MKV", extensions: &["mkv", "mka"], media_type: "video/x-matroska", codec: "opus" },
    Video { label: "WebM", extensions: &["webm"], media_type: "video/webm", codec: "opus" },
];

impl Container {
    /// Its row of the table.
    pub fn format(self) -> &'static Format {
        &FORMATS[self as usize]
    }

    /// The kind of file that has this extension, in any case.
    pub fn named(extension: &str) -> Option<Self> {
        let is_named =
            |format: &&Format| format.extensions.iter().any(|e| e.eq_ignore_ascii_case(extension));
        FORMATS.iter().find(is_named).map(|format| format.container)
    }

    /// The depth that keeps most of the recording in this kind of file.
    pub fn default_depth(self, info: &Info) -> Depth {
        let depths = self.format().depths;
        *depths
            .iter()
            .find(|&&depth| depth >= info.default_depth())
            .unwrap_or(&depths[depths.len() - 1])
    }
}

impl Format {
    fn check(&'static self, source: &Info, depth: Depth) -> Result<()> {
        let cannot_hold = |what| Err(Error::CannotHold(self, what));
        if !self.depths.contains(&depth) {
            return cannot_hold(match depth {
                Float32 => "floating-point samples".into(),
                _ => format!("{}-bit samples", 8 * depth.bytes()),
            });
        }
        if source.channels > self.most_channels {
            return cannot_hold(format!("more than {} channels", self.most_channels));
        }
        Ok(())
    }
}
