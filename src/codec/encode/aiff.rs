use std::io::{self, Seek, Write};

use super::{Encoder, pack};
use crate::codec::labels::Home;
use crate::codec::{Container, Depth, Error, Info, Result};

/// The one version of AIFF-C, which floating point needs.
const VERSION: u32 = 0xa280_5140;
/// The tag of an AudioChannelLayout that is a WAV channel mask.
const BY_MASK: u32 = 1 << 16;

pub struct Aiff<W> {
    sink: W,
    header: Header,
    data_bytes: u64,
    buffer: Vec<u8>,
}

struct Header {
    rate: u32,
    channels: usize,
    depth: Depth,
    labels: Vec<u8>,
}

impl<W: Write + Seek> Aiff<W> {
    pub fn new(mut sink: W, source: &Info, depth: Depth, lost: &mut Vec<String>) -> Result<Self> {
        let (rate, channels) = (source.rate, source.channels);
        let header = Header { rate, channels, depth, labels: label_chunks(source, lost) };
        let expected = header.bytes(source.frames * (channels * depth.bytes()) as u64)?;
        sink.write_all(&expected).map_err(Error::Write)?;
        Ok(Self { sink, header, data_bytes: 0, buffer: Vec::new() })
    }

    fn close(&mut self, header: &[u8]) -> io::Result<()> {
        self.sink.write_all(&[0][..(self.data_bytes % 2) as usize])?;
        self.sink.rewind()?;
        self.sink.write_all(header)?;
        self.sink.flush()
    }
}

impl<W: Write + Seek> Encoder for Aiff<W> {
    fn write(&mut self, words: &[i32]) -> Result<()> {
        pack::<true>(words, self.header.depth, &mut self.buffer);
        self.data_bytes += self.buffer.len() as u64;
        self.sink.write_all(&self.buffer).map_err(Error::Write)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let header = self.header.bytes(self.data_bytes)?;
        self.close(&header).map_err(Error::Write)
    }
}

impl Header {
    /// Everything before the samples. Its length does not depend on `data_bytes`.
    fn bytes(&self, data_bytes: u64) -> Result<Vec<u8>> {
        let frames = data_bytes / (self.channels * self.depth.bytes()) as u64;
        let mut common = Vec::from((self.channels as u16).to_be_bytes());
        common.extend((frames as u32).to_be_bytes());
        common.extend((8 * self.depth.bytes() as u16).to_be_bytes());
        // The rate is an 80-bit float.
        let exponent = self.rate.ilog2();
        common.extend((16383 + exponent as u16).to_be_bytes());
        common.extend((u64::from(self.rate) << (63 - exponent)).to_be_bytes());
        let mut form = Vec::from(b"AIFF");
        if self.depth == Depth::Float32 {
            form = [&b"AIFC"[..], &chunk(b"FVER", &VERSION.to_be_bytes())].concat();
            common.extend(b"fl32\0\0");
        }
        form.extend(chunk(b"COMM", &common));
        form.extend(&self.labels);
        form.extend(
            [*b"SSND", ((data_bytes + 8) as u32).to_be_bytes(), [0; 4], [0; 4]].as_flattened(),
        );
        let size = u32::try_from(form.len() as u64 + data_bytes.next_multiple_of(2))
            .map_err(|_| Error::CannotHold(Container::Aiff.format(), "more than 4 GB".into()))?;
        Ok([b"FORM", &size.to_be_bytes()[..], &form].concat())
    }
}

/// AIFF's own chunks hold four tags, for the programs that do not read ID3.
fn label_chunks(source: &Info, lost: &mut Vec<String>) -> Vec<u8> {
    let labels = &source.labels;
    *lost = labels.left_out_of(&[Home::Aiff, Home::Id3]);
    let mut chunks = Vec::new();
    if !source.has_plain_layout() && labels.speakers != 0 {
        let layout = [BY_MASK, labels.speakers, 0].map(u32::to_be_bytes);
        chunks.extend(chunk(b"CHAN", layout.as_flattened()));
    }
    let names =
        [(b"NAME", "TITLE"), (b"AUTH", "ARTIST"), (b"(c) ", "COPYRIGHT"), (b"ANNO", "COMMENT")];
    for (name, key) in names {
        chunks.extend(labels.tag(key).map_or(Vec::new(), |text| chunk(name, text.as_bytes())));
    }
    for extra in labels.extras_for(Home::Aiff) {
        chunks.extend(chunk(extra.name.as_bytes(), &extra.data));
    }
    let chapters = if labels.has_chapters_in(Home::Aiff) { &[] } else { &labels.chapters[..] };
    let tag = labels.id3_with(chapters, source.seconds(), lost);
    if !tag.is_empty() {
        chunks.extend(chunk(b"ID3 ", &tag));
    }
    chunks
}

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
}
