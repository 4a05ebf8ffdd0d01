//! WAV, AIFF, CAF and MP4 are all lists of named chunks. Only the headers differ.

use std::ops::Range;

use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Name, 32-bit size, and padding to an even length.
    Iff { big_endian: bool },
    /// A GUID that starts with the name, a 64-bit size that counts the header, and padding to 8.
    Wave64,
    /// Name and 64-bit size.
    Caf,
    /// A 32-bit size that counts the header, name, and a 64-bit size if the first was 1.
    Mp4,
}

#[derive(Clone)]
pub struct Chunk {
    pub name: [u8; 4],
    pub start: u64,
    /// As the header has it, so it may reach past the end of the file.
    pub body: Range<u64>,
}

/// The chunks in a part of the file, up to the first that makes no sense.
pub struct Chunks<'a> {
    input: &'a Input,
    style: Style,
    rest: Range<u64>,
}

impl<'a> Chunks<'a> {
    pub fn new(input: &'a Input, style: Style, within: Range<u64>) -> Self {
        Self { input, style, rest: input.clamp(within) }
    }

    /// Goes on after a chunk that ends at `end`, whatever its header said.
    pub fn resume_after(&mut self, end: u64) {
        self.rest.start = end;
    }

    fn parse(&self, header: &[u8]) -> Option<Chunk> {
        let mut fields = Fields::big(header);
        let (name, header_size, size) = match self.style {
            Style::Iff { big_endian } => {
                let mut fields = Fields::new(header, big_endian);
                (fields.code().ok()?, 8, fields.uint(4).ok()?)
            }
            Style::Wave64 => {
                let size = Fields::new(header.get(16..)?, false).u64().ok()?;
                (fields.code().ok()?, 24, size.saturating_sub(24))
            }
            Style::Caf => (fields.code().ok()?, 12, fields.u64().ok()?),
            Style::Mp4 => match (fields.uint(4).ok()?, fields.code().ok()?) {
                (0, name) => (name, 8, self.rest.end - self.rest.start - 8),
                (1, name) => (name, 16, fields.u64().ok()?.checked_sub(16)?),
                (size, name) => (name, 8, size.checked_sub(8)?),
            },
        };
        let (start, body) = (self.rest.start, self.rest.start + header_size);
        // Zeros are what a recorder leaves in space that it reserved and never filled.
        let chunk = Chunk { name, start, body: body..body.saturating_add(size) };
        (name != [0; 4] || self.style == Style::Mp4).then_some(chunk)
    }

    fn read(&mut self) -> Result<Option<Chunk>> {
        let mut header = self.input.head(self.rest.clone(), 32)?;
        let padding = match self.style {
            // Not every writer pads, so look.
            Style::Iff { .. } => usize::from(header.first() == Some(&0)),
            Style::Wave64 => (self.rest.start.wrapping_neg() % 8) as usize,
            Style::Caf | Style::Mp4 => 0,
        };
        self.rest.start += header.drain(..padding.min(header.len())).len() as u64;
        Ok(self.parse(&header).inspect(|chunk| self.rest.start = chunk.body.end))
    }
}

impl Iterator for Chunks<'_> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
