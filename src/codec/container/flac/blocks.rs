//! The blocks before the audio (RFC 9639, section 8). Symphonia refuses a file over a fault in any.

use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::{Home, comments};
use crate::codec::{Error, Labels, Result};

const STREAM_INFO_BYTES: u64 = 34;
const IS_LAST: u8 = 0x80;
const APPLICATION: u8 = 2;
const COMMENTS: u8 = 4;
const CUE_SHEET: u8 = 5;
const PICTURE: u8 = 6;

/// The file as if it had no block but the first, and the labels in the others.
pub fn strip(input: &Input, rate: u32) -> Result<(Input, Labels)> {
    let (mut labels, mut position) = (Labels::default(), 4);
    let mut sheet = None;
    loop {
        let header = input.bytes(position..position + 4)?;
        let mut fields = Fields::big(&header);
        let (kind, size) = (fields.u8()?, fields.uint(3)?);
        let body = position + 4..position + 4 + size;
        position = body.end;
        if position > input.len() {
            return Err(Error::ENDS_EARLY);
        }
        match kind & !IS_LAST {
            CUE_SHEET => sheet = Some(input.bytes(body)?),
            kind @ (APPLICATION | COMMENTS | PICTURE) => {
                take(kind, input.bytes(body)?, &mut labels)
            }
            _ => {}
        }
        if kind & IS_LAST != 0 {
            break;
        }
    }
    if let Some(sheet) = sheet {
        let had_chapters = !labels.chapters.is_empty();
        if !had_chapters && add_tracks(&sheet, rate, &mut labels).is_err() {
            labels.chapters.clear();
        }
        let label = (had_chapters || labels.chapters.is_empty()).then_some("the cue sheet");
        labels.add_extra(Home::Flac, "CUESHEET", label, sheet);
    }
    let header = [b"fLaC\x80\0\0\x22", &stream_info(input)?[..]].concat();
    let start = position.checked_sub(header.len() as u64).ok_or(Error::ENDS_EARLY)?;
    Ok((input.part(start..input.len()).with_header(&header), labels))
}

pub fn stream_info(input: &Input) -> Result<Vec<u8>> {
    input.bytes(8..8 + STREAM_INFO_BYTES)
}

/// Takes what a block of this `kind` has for the labels.
pub fn take(kind: u8, body: Vec<u8>, labels: &mut Labels) {
    match kind & !IS_LAST {
        COMMENTS => comments::read(&body, labels),
        PICTURE => comments::read_picture(&body, labels),
        // These keep the header of the file that the FLAC was made from, sizes and all.
        APPLICATION if matches!(body.get(..4), Some(b"riff" | b"aiff" | b"w64 ")) => {
            labels.pass_over("the copy of the original file's header");
        }
        APPLICATION => {
            labels.add_extra(Home::Flac, "APPLICATION", Some("another program's data"), body)
        }
        _ => {}
    }
}

/// Makes a chapter of each track. It starts at its index 1, after any pause, and the last entry
/// only marks the end.
fn add_tracks(sheet: &[u8], rate: u32, labels: &mut Labels) -> Result<()> {
    let mut fields = Fields::big(sheet);
    for _ in 1..fields.skip(395)?.u8()? {
        let (start, number) = (fields.u64()?, fields.u8()?);
        let mut pause = 0;
        for _ in 0..fields.skip(26)?.u8()? {
            let mut index = Fields::big(fields.take(12)?);
            if let (offset, 1) = (index.u64()?, index.u8()?) {
                pause = offset;
            }
        }
        let seconds = start.saturating_add(pause) as f64 / f64::from(rate);
        labels.add_chapter(seconds, None, format!("Track {number}"));
    }
    Ok(())
}
