use std::io::{self, Seek, Write};

use super::Encoder;
use crate::codec::{Depth, Error, Info, Result};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format's number in the GUID of an extensible header.
const GUID_TAIL: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

pub struct Wav<W> {
    sink: W,
    header: Header,
    data_bytes: u64,
    buffer: Vec<u8>,
}

struct Header {
    source: Info,
    depth: Depth,
    /// Whether the sizes need RF64's 64 bits.
    long: bool,
}

impl<W: Write + Seek> Wav<W> {
    pub fn new(mut sink: W, source: &Info, depth: Depth) -> Result<Self> {
        let mut header = Header { source: source.clone(), depth, long: false };
        let expected = source.frames * header.frame_bytes() as u64;
        header.long = !header.holds(expected);
        sink.write_all(&header.bytes(expected)).map_err(Error::Write)?;
        Ok(Self { sink, header, data_bytes: 0, buffer: Vec::new() })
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
        match self.header.depth {
            Depth::Int16 => pack::<2>(words, &mut self.buffer),
            Depth::Int24 => pack::<3>(words, &mut self.buffer),
            Depth::Float32 => pack::<4>(words, &mut self.buffer),
        }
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
    fn frame_bytes(&self) -> usize {
        self.source.channels * self.depth.bytes()
    }

    fn holds(&self, data_bytes: u64) -> bool {
        self.long || data_bytes + (self.bytes(0).len() as u64) < u32::MAX.into()
    }

    /// Everything before the samples. Its length does not depend on `data_bytes`.
    fn bytes(&self, data_bytes: u64) -> Vec<u8> {
        let short = |size: u64| if self.long { u32::MAX } else { size as u32 }.to_le_bytes();
        let frames = data_bytes / self.frame_bytes() as u64;
        let mut chunks = chunk(b"fmt ", &self.format());
        if self.depth == Depth::Float32 {
            chunks.extend(chunk(b"fact", &short(frames)));
        }
        chunks.extend(self.tags());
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

    /// Plain mono and stereo get the plain header, which every program reads.
    fn format(&self) -> Vec<u8> {
        let Info { rate, channels, ref labels, .. } = self.source;
        let tag = if self.depth == Depth::Float32 { FLOAT } else { INTEGER };
        let plain = matches!((channels, labels.speakers), (1, 0 | 0x4) | (2, 0 | 0x3));
        let (frame_bytes, bits) = (self.frame_bytes() as u16, 8 * self.depth.bytes() as u16);
        let mut format = Vec::new();
        format.extend(if plain { tag } else { EXTENSIBLE }.to_le_bytes());
        format.extend((channels as u16).to_le_bytes());
        format.extend([rate, rate * u32::from(frame_bytes)].map(u32::to_le_bytes).as_flattened());
        format.extend([frame_bytes, bits].map(u16::to_le_bytes).as_flattened());
        if !plain {
            format.extend([22, bits].map(u16::to_le_bytes).as_flattened());
            format.extend(labels.speakers.to_le_bytes());
            format.extend(tag.to_le_bytes());
            format.extend(GUID_TAIL);
        } else if tag == FLOAT {
            format.extend([0, 0]);
        }
        format
    }

    fn tags(&self) -> Vec<u8> {
        let labels = &self.source.labels;
        let mut list = Vec::new();
        for (name, text) in [(b"INAM", &labels.title), (b"IART", &labels.artist)] {
            list.extend(
                text.iter().flat_map(|text| chunk(name, &[text.as_bytes(), &[0]].concat())),
            );
        }
        if list.is_empty() { list } else { chunk(b"LIST", &[b"INFO", &list[..]].concat()) }
    }
}

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// The low `N` bytes of each word.
fn pack<const N: usize>(words: &[i32], bytes: &mut Vec<u8>) {
    bytes.resize(words.len() * N, 0);
    for (sample, word) in bytes.as_chunks_mut::<N>().0.iter_mut().zip(words) {
        sample.copy_from_slice(&word.to_le_bytes()[..N]);
    }
}
