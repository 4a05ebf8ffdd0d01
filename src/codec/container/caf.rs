//! Apple's Core Audio Format.

use std::ops::Range;

use super::apple::{self, Shape};
use super::chunks::{Chunks, Style};
use super::table::Table;
use crate::codec::decode::{Encoding, Sample};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::{LONGEST, text};
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Result};

struct Description {
    code: [u8; 4],
    flags: u32,
    shape: Shape,
    /// Both are 0 if the packet table gives them for each packet.
    packet_bytes: u64,
    packet_frames: u64,
}

pub fn open(input: &Input) -> Result<Track> {
    let (mut description, mut data, mut packets) = (None, None, None);
    let (mut cookie, mut layout, mut labels) = (Vec::new(), Vec::new(), Labels::default());
    for chunk in Chunks::new(input, Style::Caf, 8..input.len()) {
        let chunk = chunk?;
        match &chunk.name {
            b"desc" => description = Some(Description::read(&input.head(chunk.body, 32)?)?),
            b"data" => {
                // A size of −1 means "to the end of the file".
                let end = if chunk.body.end == u64::MAX { input.len() } else { chunk.body.end };
                data = Some(chunk.body.start + 4..end);
            }
            b"pakt" => packets = Some(input.bytes(chunk.body)?),
            b"kuki" => cookie = input.bytes(chunk.body)?,
            b"chan" => layout = input.head(chunk.body, apple::LAYOUT_BYTES)?,
            b"info" => read_info(&input.head(chunk.body, LONGEST)?, &mut labels),
            b"mark" | b"regn" => labels.pass_over("the markers"),
            b"inst" => labels.pass_over("the loops and sampler settings"),
            _ => {}
        }
    }
    let description = description.ok_or(Error::Damaged("it has no format header"))?;
    let data = data.ok_or(Error::Damaged("it is cut off before its audio"))?;
    let mut encoding = description.encoding(&cookie)?;
    labels.speakers = apple::apply_layout(&layout, &mut encoding);
    let mut track = match encoding.block() {
        Some(_) => Table::of_run(input, encoding, data)?,
        None => description.list_packets(Table::new(input, encoding), data, packets)?,
    };
    track.origin.container = Kind::Caf;
    Ok(Track { labels, ..track })
}

impl Description {
    fn read(bytes: &[u8]) -> Result<Self> {
        let mut fields = Fields::big(bytes);
        let (rate, code, flags) = (fields.rate()?, fields.code()?, fields.u32()?);
        let (packet_bytes, packet_frames) = (fields.uint(4)?, fields.uint(4)?);
        let shape = Shape { rate, channels: fields.u32()? as usize, bits: fields.u32()? as usize };
        Ok(Self { code, flags, shape, packet_bytes, packet_frames })
    }

    fn encoding(&self, cookie: &[u8]) -> Result<Encoding> {
        let Shape { rate, channels, .. } = self.shape;
        match &self.code {
            b"lpcm" => {
                let sample = if self.flags & 1 == 0 { Sample::Signed } else { Sample::Float };
                let slot = (self.packet_bytes as usize).checked_div(channels).unwrap_or(1);
                Shape { bits: slot.saturating_mul(8), ..self.shape }
                    .pcm(sample, self.flags & 2 == 0)
            }
            b"alac" => Encoding::alac(cookie),
            b"aac " if cookie.is_empty() => Encoding::aac(None, rate, channels),
            b"aac " | b"aach" | b"aacp" => self.shape.described_by(cookie),
            b"opus" if cookie.starts_with(b"OpusHead") => Encoding::opus(cookie),
            b"opus" if channels <= 2 => {
                Encoding::opus(&apple::opus_head(channels as u8, 0, 0, &[0]))
            }
            _ => self.shape.encoding(self.code, true),
        }
    }

    fn list_packets(
        &self,
        mut table: Table,
        data: Range<u64>,
        packets: Option<Vec<u8>>,
    ) -> Result<Track> {
        let (count, valid, delay, sizes) = match &packets {
            Some(packets) => {
                let mut fields = Fields::big(packets);
                (fields.u64()?, fields.u64()?, fields.uint(4)?, fields.skip(4)?.rest())
            }
            None if self.packet_bytes > 0 => (u64::MAX, 0, 0, &[][..]),
            None => return Err(Error::Damaged("it is cut off before its table of packets")),
        };
        let (mut sizes, mut offset) = (Fields::big(sizes), data.start);
        for _ in 0..count {
            if offset >= data.end || table.is_cut_off() {
                break;
            }
            let size = if self.packet_bytes == 0 { sizes.varint()? } else { self.packet_bytes };
            if self.packet_frames == 0 {
                sizes.varint()?;
            }
            table.push(offset, size)?;
            offset = offset.saturating_add(size);
        }
        let mut track = table.finish(None);
        if delay > 0 {
            track.audible.start = delay;
        }
        // Some writers leave the length out, and some count it at a rate that Opus does not decode at.
        if valid > 0 && self.shape.rate == track.encoding.rate {
            track.audible.end = valid.saturating_add(track.audible.start);
        }
        Ok(track)
    }
}

/// A count, then keys and values that each end in a zero.
fn read_info(info: &[u8], labels: &mut Labels) {
    let mut strings = info.get(4..).unwrap_or_default().split(|&byte| byte == 0).map(text);
    while let (Some(key), Some(value)) = (strings.next(), strings.next()) {
        labels.add_tag(&key, &value);
    }
}
