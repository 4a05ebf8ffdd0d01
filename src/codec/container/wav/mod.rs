//! WAV and its relatives: big-endian RIFX, and RF64, BW64 and Wave64 for large files.

mod alignment;
mod notes;

use std::ops::Range;

use super::chunks::{Chunks, Style};
use super::stream;
use super::table::Table;
use crate::codec::decode::{Adpcm, AdpcmKind, Codec, Encoding, Pcm, Sample};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Result};
use notes::Notes;

const EXTENSIBLE: u16 = 0xfffe;

pub fn open(input: &Input) -> Result<Track> {
    let magic = Fields::big(&input.bytes(0..4)?).code()?;
    let big_endian = &magic == b"RIFX";
    let (style, first) =
        if &magic == b"riff" { (Style::Wave64, 40) } else { (Style::Iff { big_endian }, 12) };
    let (mut format, mut data, mut long_size) = (None, None, None);
    let mut notes = Notes::default();
    let mut chunks = Chunks::new(input, style, first..input.len());
    while let Some(chunk) = chunks.next().transpose()? {
        match &chunk.name {
            b"fmt " if format.is_none() => format = Some(input.head(chunk.body, 40)?),
            b"ds64" => {
                long_size = Some(Fields::new(&input.head(chunk.body, 16)?, false).skip(8)?.u64()?);
            }
            b"data" if data.is_none() => {
                let body = data_range(input, chunk.body, long_size, style)?;
                chunks.resume_after(body.end);
                data = Some(body);
            }
            _ => notes.take(input, chunk, big_endian)?,
        }
    }
    let format = format.ok_or(Error::Damaged("it has no format header"))?;
    let (mut encoding, speakers) = read_format(&format, big_endian)?;
    let data = data.ok_or(Error::Damaged("it is cut off before its audio"))?;
    if let (Codec::Pcm(pcm), Some(bits)) = (&mut encoding.codec, integer_bits(&format)) {
        let width = pcm.width();
        let is_narrow = width <= 4 && (17..8 * width).contains(&bits);
        if is_narrow && alignment::is_low(input, data.clone(), width, bits)? {
            pcm.use_low_bits(bits);
        }
    }
    let labels = Labels { speakers, ..notes.into_labels(encoding.rate) };
    let mut track = match encoding.codec {
        Codec::Mpeg { .. } => stream::open(&input.part(data), None)?,
        _ => Table::of_run(input, encoding, data)?,
    };
    track.origin.container = Kind::Wav;
    Ok(Track { labels, ..track })
}

/// How many bits of each little-endian integer sample are in use.
fn integer_bits(format: &[u8]) -> Option<usize> {
    match (format.get(..2)?, format.get(24..26)) {
        ([1, 0], _) => format.get(14),
        ([0xfe, 0xff], Some([1, 0])) => format.get(18),
        _ => None,
    }
    .map(|&bits| bits.into())
}

/// A program that writes to a pipe, or dies, leaves a stand-in for the size of the audio.
fn data_range(
    input: &Input,
    stated: Range<u64>,
    long_size: Option<u64>,
    style: Style,
) -> Result<Range<u64>> {
    let (start, present) = (stated.start, input.len() - stated.start);
    let size = long_size.unwrap_or(stated.end - start);
    let unknown = match size {
        0 => !matches!(&input.head(start..input.len(), 4)?[..], b"LIST" | b"id3 "),
        _ if long_size.is_some() || style == Style::Wave64 => size >= 1 << 62,
        // The size of a file past 4 GB has wrapped round or stuck.
        _ if present > u32::MAX.into() => true,
        // About 2³¹ or 2³², rounded to whole frames by some. The audio may have grown past it.
        0x7fff_0000..=0x8000_0000 | 0xffff_0000.. => !(size..size + (1 << 20)).contains(&present),
        _ => false,
    };
    Ok(start..start.saturating_add(if unknown { present } else { size }))
}

/// The encoding and the channel mask.
fn read_format(format: &[u8], big_endian: bool) -> Result<(Encoding, u32)> {
    let mut fields = Fields::new(format, big_endian);
    let (mut tag, channels, rate) = (fields.u16()?, usize::from(fields.u16()?), fields.u32()?);
    let (block, bits) = (fields.skip(4)?.u16()?, usize::from(fields.u16()?));
    let mut speakers = 0;
    if tag == EXTENSIBLE {
        speakers = fields.skip(4)?.u32()?;
        // The tag starts a GUID. Writers of RIFX disagree on which half of the word it is in.
        tag = fields.u16()? | fields.u16()?;
    }
    // Samples may sit in wider slots than they need.
    let width = match usize::from(block).checked_div(channels) {
        Some(slot @ ..=8) if bits > 0 && bits <= 8 * slot && slot < bits.div_ceil(8) * 2 => slot,
        _ => bits.div_ceil(8),
    };
    let pcm = |sample, width| Encoding::pcm(Pcm::new(sample, width, big_endian)?, rate, channels);
    let adpcm = |kind| Encoding::adpcm(Adpcm::new(kind, channels, block)?, rate);
    let encoding = match tag {
        0x01 if width == 1 => pcm(Sample::Unsigned, 1),
        0x01 => pcm(Sample::Signed, width),
        0x02 => adpcm(AdpcmKind::Microsoft),
        0x03 => pcm(Sample::Float, width),
        0x06 => pcm(Sample::ALaw, 1),
        0x07 => pcm(Sample::MuLaw, 1),
        0x11 if bits == 4 => adpcm(AdpcmKind::Ima),
        0x50 | 0x55 => Encoding::mpeg(rate, channels),
        _ => Err(foreign_codec(tag)),
    }?;
    Ok((encoding, speakers))
}

fn foreign_codec(tag: u16) -> Error {
    let name = match tag {
        0x11 | 0x20 => "This kind of ADPCM",
        0x14 | 0x40 | 0x45 | 0x64 => "G.72x ADPCM",
        0x22 => "TrueSpeech",
        0x31 | 0x32 => "GSM",
        0x42 => "G.723.1",
        0x57 | 0x58 => "AMR",
        0x65 | 0x28f => "G.722",
        0x92 | 0x2000 => "Dolby Digital (AC-3)",
        0xff | 0x1600..=0x1610 | 0x706d => "AAC",
        0x160..=0x163 => "Windows Media Audio",
        0x2001 => "DTS",
        0xa109 => "Speex",
        0xf1ac => "FLAC",
        _ => return Error::Unsupported(format!("WAV with codec number {tag:#06x}")),
    };
    Error::Unsupported(format!("{name} in WAV"))
}
