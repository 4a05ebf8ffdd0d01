//! The streams of a result, in their order.

use std::path::Path;

use dpfs::internal::codec::Picture;
use tempfile::NamedTempFile;

use super::stream::Stream;
use super::{Error, Probe, cover};

pub enum Part<'a> {
    /// The new sound, in place of this stream if any.
    Sound(Option<&'a Stream>),
    /// A stream of the recording.
    Copy(&'a Stream),
    /// Subtitles, in this codec instead of their own.
    Text(&'a Stream, &'static str),
    Cover(&'a Picture, NamedTempFile),
}

/// All that a file with the recording's streams should hold, but for its covers.
pub fn of_recording(probe: &Probe, track: usize) -> Vec<Part<'_>> {
    let replaced = probe.sounds().nth(track).map(|sound| sound.index);
    // Chapters and time codes are written anew, from what ffmpeg reads of these.
    let is_made_anew = |it: &Stream| {
        it.codec_type == "data" && ["text", "tmcd"].contains(&it.codec_tag_string.as_str())
    };
    let streams = probe.streams.iter().filter(|it| !it.is_cover() && !is_made_anew(it));
    streams
        .map(|it| if Some(it.index) == replaced { Part::Sound(Some(it)) } else { Part::Copy(it) })
        .collect()
}

pub fn covers<'a>(pictures: &'a [Picture], scratch: &Path) -> Result<Vec<Part<'a>>, Error> {
    let known = pictures.iter().filter(|picture| cover::format_of(&picture.data).is_some());
    known.map(|picture| Ok(Part::Cover(picture, cover::on_disk(&picture.data, scratch)?))).collect()
}

impl Part<'_> {
    pub fn copied(&self) -> Option<&Stream> {
        if let Self::Copy(stream) | Self::Text(stream, _) = self { Some(stream) } else { None }
    }

    /// Of data tracks, ffmpeg understands only GoPro's. It writes the others, such as a phone's motion
    /// and focus, without what is needed to read them. An iPhone's spatial track would keep its noise, and a player
    /// may prefer it to the cleaned one.
    pub fn is_hopeless(&self) -> bool {
        matches!(self, Self::Copy(it) if it.codec_tag_string != "gpmd"
            && it.codec_type != "attachment"
            && (it.codec_type == "data" || it.codec_name.is_empty() || it.codec_tag_string == "apac"))
    }

    /// The same in another form, for a kind of file that cannot hold it as it is.
    pub fn converted(&self, muxer: &str) -> Option<Self> {
        let codec = match muxer {
            "webm" => "webvtt",
            "matroska" => "srt",
            _ => "mov_text",
        };
        match *self {
            Self::Copy(it) if it.codec_type == "subtitle" => Some(Self::Text(it, codec)),
            _ => None,
        }
    }

    /// What to call it when it is lost. Covers are counted in the result instead.
    pub fn name(&self) -> Option<String> {
        let it = self.copied()?;
        let kind = match it.codec_type.as_str() {
            "video" => "picture",
            "audio" if it.codec_tag_string == "apac" => "spatial sound track",
            "audio" => "sound track",
            "subtitle" => "subtitles",
            "attachment" => "attachment",
            _ => "data track",
        };
        let is_unnamed = it.codec_name.is_empty() || it.codec_name == "bin_data";
        let codec = if is_unnamed { &it.codec_tag_string } else { &it.codec_name };
        Some(format!("the {kind} ({})", it.tags.get("filename").unwrap_or(codec)))
    }
}
