//! Cover pictures, out of ffmpeg and into it.

use std::io::Write;
use std::path::Path;

use dpfs::internal::codec::Error::Write as CannotWrite;
use dpfs::internal::codec::Picture;
use tempfile::NamedTempFile;

use super::process::{Arguments, Process};
use super::stream::Stream;
use super::{Error, Probe};
use crate::interrupt::{self, Access};

/// ID3's number for a back cover.
const BACK: u8 = 4;

/// A picture's format by its first bytes, as it is called after `image/`.
pub fn format_of(picture: &[u8]) -> Option<&'static str> {
    match picture {
        [0xff, 0xd8, ..] => Some("jpeg"),
        [0x89, b'P', b'N', b'G', ..] => Some("png"),
        [b'G', b'I', b'F', ..] => Some("gif"),
        [b'B', b'M', ..] => Some("bmp"),
        [b'R', b'I', b'F', b'F', ..] => Some("webp"),
        _ => None,
    }
}

pub fn all_of(probe: &Probe) -> Vec<Picture> {
    let extract = |stream: &Stream| {
        let copy = format!("-map 0:{} -c copy -frames:v 1 -f image2pipe pipe:1", stream.index);
        let data = Process::run("ffmpeg", Arguments::default().recording(&probe.path).add(copy));
        // A broken cover must not keep the sound from being read.
        let data = data.unwrap_or_default();
        let tag = |key: &str| stream.tags.get(key).map(String::as_str);
        Picture {
            kind: if tag("comment") == Some("Cover (back)") { BACK } else { Picture::FRONT },
            media_type: format!("image/{}", format_of(&data).unwrap_or("")),
            description: tag("filename").or(tag("title")).unwrap_or_default().into(),
            data,
        }
    };
    probe.streams.iter().filter(|stream| stream.is_cover()).map(extract).collect()
}

/// A file of these bytes, for ffmpeg to read.
pub fn on_disk(bytes: &[u8], scratch: &Path) -> Result<NamedTempFile, Error> {
    let mut file = interrupt::temporary_in(scratch, Access::Private).map_err(CannotWrite)?;
    file.write_all(bytes).map_err(CannotWrite)?;
    Ok(file)
}
