//! AIFF and AIFF-C.

use super::apple;
use super::chunks::{Chunks, Style};
use super::table::Table;
use crate::codec::decode::Encoding;
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::{Home, LONGEST, id3, text};
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Result};

/// What SoX states as the size of the audio when it writes to a pipe, give or take a frame.
const SOX_UNKNOWN_SIZE: u64 = 0x7f00_0000;

pub fn open(input: &Input) -> Result<Track> {
    let compressed = input.bytes(8..12)? == b"AIFC";
    let (mut common, mut sound, mut layout) = (None, None, Vec::new());
    let (mut labels, mut own, mut markers) = (Labels::default(), Labels::default(), None);
    let mut chunks = Chunks::new(input, Style::Iff { big_endian: true }, 12..input.len());
    while let Some(chunk) = chunks.next().transpose()? {
        match &chunk.name {
            b"COMM" => common = Some(read_common(&input.head(chunk.body, 22)?, compressed)?),
            b"SSND" => {
                let size = chunk.body.end - chunk.body.start;
                let unknown = size == 0 || size.abs_diff(SOX_UNKNOWN_SIZE) < 256;
                let end = if unknown { input.len() } else { chunk.body.end };
                let head = input.head(chunk.body.start..end, 8)?;
                let mut fields = Fields::big(&head);
                sound = Some((chunk.body.start + 8 + fields.uint(4)?..end, fields.uint(4)?));
                chunks.resume_after(end);
            }
            b"CHAN" => layout = input.head(chunk.body, apple::LAYOUT_BYTES)?,
            b"NAME" => own.add_tag("TITLE", &input.text(chunk.body)?),
            b"AUTH" => own.add_tag("ARTIST", &input.text(chunk.body)?),
            b"(c) " => own.add_tag("COPYRIGHT", &input.text(chunk.body)?),
            b"ANNO" => own.add_tag("COMMENT", &input.text(chunk.body)?),
            b"ID3 " | b"id3 " => labels = id3::read(&input.part(chunk.body))?.0,
            b"MARK" => markers = Some(input.head(chunk.body, LONGEST)?),
            b"INST" | b"basc" | b"COMT" | b"APPL"
                if chunk.body.end - chunk.body.start <= LONGEST =>
            {
                let label = match &chunk.name {
                    b"COMT" => "the dated comments",
                    b"APPL" => "another program's data",
                    _ => "the loops and sampler settings",
                };
                own.add_extra(
                    Home::Aiff,
                    &text(&chunk.name),
                    Some(label),
                    input.bytes(chunk.body)?,
                );
            }
            _ => {}
        }
    }
    let (mut encoding, blocks) = common.ok_or(Error::Damaged("it has no format header"))?;
    let (mut sound, alignment) = sound.ok_or(Error::Damaged("it is cut off before its audio"))?;
    // The audio may be padded to a whole number of blocks, and some writers count the chunk's own
    // padding byte too. Any more than that is audio which a recorder did not live to count.
    let stated_end = encoding.block().map_or(sound.end, |(bytes, _)| sound.start + blocks * bytes);
    if (stated_end..=stated_end + alignment.max(1)).contains(&sound.end) {
        sound.end = stated_end;
    }
    labels.fill_from(own);
    if let Some(markers) = markers.filter(|markers| markers.len() > 2) {
        let are_chapters =
            labels.chapters.is_empty() && add_markers(&markers, encoding.rate, &mut labels).is_ok();
        labels.add_extra(Home::Aiff, "MARK", (!are_chapters).then_some("the markers"), markers);
    }
    labels.speakers = apple::apply_layout(&layout, &mut encoding);
    let mut track = Table::of_run(input, encoding, sound)?;
    track.origin.container = Kind::Aiff;
    Ok(Track { labels, ..track })
}

/// Each has a number, a frame, and a counted name that is padded to an even length.
fn add_markers(markers: &[u8], rate: u32, labels: &mut Labels) -> Result<()> {
    let mut fields = Fields::big(markers);
    for _ in 0..fields.u16()? {
        let (frame, length) = (fields.skip(2)?.u32()?, usize::from(fields.u8()?));
        let title = text(&fields.take(length | 1)?[..length]);
        labels.add_chapter(f64::from(frame) / f64::from(rate), None, title);
    }
    Ok(())
}

/// The encoding and the number of blocks.
fn read_common(common: &[u8], compressed: bool) -> Result<(Encoding, u64)> {
    let mut fields = Fields::big(common);
    let (channels, blocks, bits) = (fields.u16()?, fields.uint(4)?, fields.u16()?);
    // An 80-bit float. A negative one has a huge exponent here, and is refused.
    let (exponent, mantissa) = (fields.u16()?, fields.u64()?);
    let rate = (mantissa as f64 * 2f64.powi(i32::from(exponent) - 16383 - 63)).round() as u32;
    let code = if compressed { fields.code()? } else { *b"NONE" };
    let shape = apple::Shape { rate, channels: channels.into(), bits: bits.into() };
    Ok((shape.encoding(code, true)?, blocks))
}
