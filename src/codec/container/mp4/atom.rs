use std::ops::Range;

use crate::codec::container::chunks::{Chunk, Chunks, Style};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::{Error, Result};

pub type Name = [u8; 4];

/// The way from a track to the tables of its samples.
pub const TABLES: &[&Name] = &[b"mdia", b"minf", b"stbl"];
pub const MISSING: Error = Error::Damaged("a part of its index is missing");

/// A node of the file's tree. Nothing is read until it is asked for.
#[derive(Clone)]
pub struct Atom<'a> {
    pub input: &'a Input,
    pub name: Name,
    pub start: u64,
    pub body: Range<u64>,
}

impl<'a> Atom<'a> {
    pub fn file(input: &'a Input) -> Self {
        Self { input, name: [0; 4], start: 0, body: 0..input.len() }
    }

    /// The same atom without the fields that come before its children.
    pub fn after(&self, bytes: u64) -> Self {
        Self { body: self.body.start + bytes..self.body.end, ..*self }
    }

    pub fn is_cut_off(&self) -> bool {
        self.body.end > self.input.len()
    }

    pub fn children(&self) -> impl Iterator<Item = Result<Self>> + use<'a> {
        let input = self.input;
        Chunks::new(input, Style::Mp4, self.body.clone()).map(move |chunk| {
            chunk.map(|Chunk { name, start, body }| Self { input, name, start, body })
        })
    }

    pub fn all(&self, name: &Name) -> impl Iterator<Item = Result<Self>> + use<'a> {
        let name = *name;
        self.children().filter(move |child| !child.as_ref().is_ok_and(|child| child.name != name))
    }

    pub fn find(&self, path: &[&Name]) -> Result<Option<Self>> {
        let Some((name, rest)) = path.split_first() else { return Ok(Some(self.clone())) };
        self.all(name).next().transpose()?.map_or(Ok(None), |child| child.find(rest))
    }

    pub fn require(&self, path: &[&Name]) -> Result<Self> {
        self.find(path)?.ok_or(MISSING)
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        self.input.bytes(self.body.clone())
    }

    pub fn head(&self, count: u64) -> Result<Vec<u8>> {
        self.input.head(self.body.clone(), count)
    }

    pub fn read(&self, path: &[&Name]) -> Result<Option<Vec<u8>>> {
        self.find(path)?.map(|atom| atom.bytes()).transpose()
    }

    /// What a `trak` holds, such as `soun` or `vide`.
    pub fn handler(&self) -> Result<Name> {
        let handler = self.read(&[b"mdia", b"hdlr"])?.unwrap_or_default();
        Ok(Fields::big(&handler).skip(8).and_then(Fields::code).unwrap_or_default())
    }

    /// The `stbl` of a `trak`.
    pub fn tables(&self) -> Result<Self> {
        self.require(TABLES)
    }

    /// The number of a `trak`.
    pub fn track_id(&self) -> Result<u32> {
        self.require(&[b"tkhd"])?.field_after_times()
    }

    /// The ticks in a second of a `trak`'s media.
    pub fn media_scale(&self) -> Result<u32> {
        Ok(self.require(&[b"mdia", b"mdhd"])?.field_after_times()?.max(1))
    }

    /// The ticks in a second of `mvhd` or `mdhd`, or the number of the track of `tkhd`.
    pub fn field_after_times(&self) -> Result<u32> {
        let head = self.head(24)?;
        Fields::big(&head).skip(if head.first() == Some(&1) { 20 } else { 12 })?.u32()
    }
}
