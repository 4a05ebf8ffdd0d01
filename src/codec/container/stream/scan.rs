//! One pass over the headers, which finds the packets and the junk between them.

use super::SEARCHED;
use super::header::{self, Header, Stream};
use super::summary::Summary;
use crate::codec::container::table::Table;
use crate::codec::input::Input;
use crate::codec::labels::id3;
use crate::codec::{Error, Result};

/// This many headers in a row end a stretch of junk, which has a false one every few kilobytes.
const LIKELY_RUN: usize = 3;
/// This many packets in a row are a stream, and not chance.
pub const CONVINCING_RUN: usize = 16;

/// No packet is longer, in bytes.
const LONGEST_PACKET: u64 = 1 << 13;

/// Bytes between two packets that are neither a packet nor a tag.
pub struct Hole {
    /// The frames before it.
    pub at: u64,
    pub bytes: u64,
}

pub struct Scan {
    pub first: Header,
    pub summary: Summary,
    pub table: Table,
    pub holes: Vec<Hole>,
    /// The packets' bytes, with their headers.
    pub bytes: u64,
    /// Whether the last packet is not whole.
    pub is_broken_off: bool,
}

impl Scan {
    pub fn run(input: &Input) -> Result<Option<Self>> {
        let Some((mut position, first)) = next_run(input, 0, SEARCHED)? else { return Ok(None) };
        let table = Table::new(input, first.stream.encoding()?);
        let (summary, holes, bytes, is_broken_off) = Default::default();
        let mut scan = Self { first, summary, table, holes, bytes, is_broken_off };
        while position < input.len() {
            let head = input.head(position..input.len(), Summary::BYTES)?;
            let Some(header) = Header::read(&head).filter(|header| header.stream == first.stream)
            else {
                position = scan.pass_junk(input, position)?;
                continue;
            };
            scan.is_broken_off = position + header.size > input.len();
            match Summary::read(&head[..head.len().min(header.size as usize)]) {
                Some(summary) if scan.bytes == 0 => scan.summary = summary,
                None if !scan.is_broken_off => {
                    scan.table.push(position + header.skip, header.size - header.skip)?;
                    scan.bytes += header.size;
                }
                _ => {}
            }
            position += header.size;
        }
        Ok(Some(scan))
    }

    /// Where the stream goes on. Files that were joined end to end have their tags between them.
    fn pass_junk(&mut self, input: &Input, start: u64) -> Result<u64> {
        let tag_bytes = id3::length(&input.part(start..input.len()))?;
        if tag_bytes > 0 {
            return Ok(start + tag_bytes);
        }
        let mut from = start;
        while let Some((found, header)) = next_run(input, from, u64::MAX)? {
            if header.stream == self.first.stream {
                // A last packet that was cut short takes in the start of the next file's tag.
                let around = input.part(start.saturating_sub(LONGEST_PACKET)..found);
                let has_tag = has_id3_to_end(&around)? || is_tag(&input.head(start..found, 8)?);
                if !has_tag {
                    self.holes.push(Hole { at: self.table.frames(), bytes: found - start });
                }
                return Ok(found);
            }
            if run_length(input, found, header.stream, CONVINCING_RUN)?.0 == CONVINCING_RUN {
                return Err(Error::unsupported(
                    "A file whose sample rate or channels change midway",
                ));
            }
            from = found + 1;
        }
        Ok(input.len())
    }
}

fn has_id3_to_end(bytes: &Input) -> Result<bool> {
    let Some(start) = bytes.find(b"ID3", 0)? else { return Ok(false) };
    Ok(start + id3::length(&bytes.part(start..bytes.len()))? == bytes.len())
}

fn is_tag(bytes: &[u8]) -> bool {
    [&b"TAG"[..], b"ID3", b"APETAGEX", b"LYRICS"].iter().any(|magic| bytes.starts_with(magic))
}

/// The first header between `from` and `to` that others bear out, or the end of the audio does.
fn next_run(input: &Input, from: u64, to: u64) -> Result<Option<(u64, Header)>> {
    const WINDOW: u64 = 4096;
    for start in (from..to.min(input.len())).step_by(WINDOW as usize) {
        let bytes = input.bytes(start..start + WINDOW + header::BYTES)?;
        for at in 0..bytes.len().min(WINDOW as usize) {
            let Some(header) = Header::read(&bytes[at..]) else { continue };
            let position = start + at as u64;
            let (run, end) = run_length(input, position, header.stream, LIKELY_RUN)?;
            if run == LIKELY_RUN || end == input.len() || is_tag(&input.bytes(end..end + 8)?) {
                return Ok(Some((position, header)));
            }
        }
    }
    Ok(None)
}

/// How many packets of `stream` lie end to end from `position`, up to `most`, and where they end.
fn run_length(
    input: &Input,
    mut position: u64,
    stream: Stream,
    most: usize,
) -> Result<(usize, u64)> {
    for count in 0..most {
        match Header::read(&input.bytes(position..position + header::BYTES)?) {
            Some(header) if header.stream == stream => position += header.size,
            _ => return Ok((count, position)),
        }
    }
    Ok((most, position))
}
