use std::io::{self, Seek, Write};

use super::wav_labels::{self, chunk};
use super::{Encoder, pack};
use crate::codec::{Depth, Error, Info, Result};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format's number in the GUID of an extensible header.
const GUID_TAIL: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

pub struct Wav<W> {
    sink: W,
    header: Header,
    depth: Depth,
    data_bytes: u64,
    buffer: Vec<u8>,
}

struct Header {
    frame_bytes: u64,
    is_float: bool,
    format: Vec<u8>,
    labels: Vec<u8>,
    /// Whether the sizes need RF64's 64 bits.
    long: bool,
}

impl<W: Write + Seek> Wav<W> {
    pub fn new(mut sink: W, source: &Info, depth: Depth, lost: &mut Vec<String>) -> Result<Self> {
        let mut header = Header {
            frame_bytes: (source.channels * depth.bytes()) as u64,
            is_float: depth == Depth::Float32,
            format: format(source, depth),
            labels: wav_labels::chunks(source, lost),
            long: false,
        };
        let expected = source.frames * header.frame_bytes;
        header.long = !header.holds(expected);
        sink.write_all(&header.bytes(expected)).map_err(Error::Write)?;
        Ok(Self { sink, header, depth, data_bytes: 0, buffer: Vec::new() })
    }

    fn close(&mut self) -> io::Result<()> {
        self.sink.write_all(&[0][..(self.data_bytes % 2) as usize])?;
        self.sink.rewind()?;
        self.sink.write_all(&self.header.bytes(self.data_bytes))?;
        self.sink.flush()
    }
}

impl<W: Write + Seek> Encoder for Wav<W> {
    fn write(&mut self, words: &[i32]) -> Result<()> {
        pack::<false>(words, self.depth, &mut self.buffer);
        self.data_bytes += self.buffer.len() as u64;
        self.sink.write_all(&self.buffer).map_err(Error::Write)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if !self.header.holds(self.data_bytes) {
            return Err(Error::Mismatch);
        }
        self.close().map_err(Error::Write)
    }
}

impl Header {
    fn holds(&self, data_bytes: u64) -> bool {
        self.long || data_bytes + (self.bytes(0).len() as u64) < u32::MAX.into()
    }

    /// Everything before the samples. Its length does not depend on `data_bytes`.
    fn bytes(&self, data_bytes: u64) -> Vec<u8> {
        let short = |size: u64| if self.long { u32::MAX } else { size as u32 }.to_le_bytes();
        let frames = data_bytes / self.frame_bytes;
        let mut chunks = chunk(b"fmt ", &self.format);
        if self.is_float {
            chunks.extend(chunk(b"fact", &short(frames)));
        }
        chunks.extend(&self.labels);
        chunks.extend([*b"data", short(data_bytes)].as_flattened());
        let size = 4 + chunks.len() as u64 + data_bytes.next_multiple_of(2);
        if self.long {
            let sizes = [size + 36, data_bytes, frames].map(u64::to_le_bytes);
            let sizes = chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat());
            [b"RF64", &short(size)[..], b"WAVE", &sizes, &chunks].concat()
        } else {
            [b"RIFF", &short(size)[..], b"WAVE", &chunks].concat()
        }
    }
}

/// Mono and stereo of 16 bits get the plain header, which every program reads.
fn format(source: &Info, depth: Depth) -> Vec<u8> {
    let Info { rate, channels, .. } = *source;
    let tag = if depth == Depth::Float32 { FLOAT } else { INTEGER };
    let plain = depth == Depth::Int16 && source.has_plain_layout();
    let (frame_bytes, bits) = ((channels * depth.bytes()) as u16, 8 * depth.bytes() as u16);
    let mut format = Vec::new();
    format.extend(if plain { tag } else { EXTENSIBLE }.to_le_bytes());
    format.extend((channels as u16).to_le_bytes());
    format.extend([rate, rate * u32::from(frame_bytes)].map(u32::to_le_bytes).as_flattened());
    format.extend([frame_bytes, bits].map(u16::to_le_bytes).as_flattened());
    if !plain {
        // In this form, no mask would mean channels that feed no speaker.
        let speakers = match (channels, source.labels.speakers) {
            (1, 0) => 0x4,
            (2, 0) => 0x3,
            (_, speakers) => speakers,
        };
        format.extend([22, bits].map(u16::to_le_bytes).as_flattened());
        format.extend(speakers.to_le_bytes());
        format.extend(tag.to_le_bytes());
        format.extend(GUID_TAIL);
    }
    format
}
