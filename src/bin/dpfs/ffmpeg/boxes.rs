//! An MP4 file's index, as a tree of boxes, for the little that ffmpeg cannot do to it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// Two days of video have an index of about this many bytes.
const LARGEST_INDEX: u64 = 256 << 20;
/// The boxes that we look into, and how many bytes each has before its children.
const PARENTS: [(&[u8], usize); 6] =
    [(b"moov", 0), (b"trak", 0), (b"edts", 0), (b"mdia", 0), (b"udta", 0), (b"meta", 4)];
/// No deeper than `moov`, `udta`, `meta`.
const DEEPEST: usize = 3;

pub struct Atom {
    pub name: Vec<u8>,
    /// All of it that is not among the children.
    pub body: Vec<u8>,
    pub children: Vec<Atom>,
}

/// The `moov` box and where it starts, if there is one.
pub fn read_index(mut file: &File) -> io::Result<Option<(u64, Atom)>> {
    let (mut start, length) = (0, file.metadata()?.len());
    loop {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(start))?;
        file.take(16).read_to_end(&mut bytes)?;
        let Some((size, header)) = size_of(&bytes).filter(|it| it.0 <= length - start) else {
            return Ok(None);
        };
        if &bytes[4..8] == b"moov" && size <= LARGEST_INDEX {
            file.take(size.saturating_sub(16)).read_to_end(&mut bytes)?;
            return Ok(bytes.get(header..).map(|body| (start, Atom::parse(b"moov", body, 0))));
        }
        start += size;
    }
}

/// Replaces an index that comes last in its file.
pub fn write_index(mut file: &File, start: u64, index: &Atom) -> io::Result<()> {
    file.set_len(start)?;
    file.seek(SeekFrom::Start(start))?;
    file.write_all(&index.bytes())
}

/// The length of the box that `bytes` starts, and of its header.
fn size_of(bytes: &[u8]) -> Option<(u64, usize)> {
    let (size, header) = match number(&bytes.get(..8)?[..4]) {
        1 => (number(bytes.get(8..16)?), 16),
        size => (size, 8),
    };
    (size >= header as u64).then_some((size, header))
}

pub fn number(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

impl Atom {
    pub fn new(name: &[u8], body: &[&[u8]], children: Vec<Self>) -> Self {
        Self { name: name.into(), body: body.concat(), children }
    }

    fn parse(name: &[u8], body: &[u8], depth: usize) -> Self {
        let before = PARENTS.iter().find(|(parent, _)| *parent == name && depth < DEEPEST);
        let tree = before.and_then(|&(_, before)| {
            let ((own, mut rest), mut children) = (body.split_at_checked(before)?, Vec::new());
            while !rest.is_empty() {
                let (size, header) = size_of(rest)?;
                let child;
                (child, rest) = rest.split_at_checked(size.try_into().ok()?)?;
                children.push(Self::parse(&child[4..8], &child[header..], depth + 1));
            }
            Some(Self::new(name, &[own], children))
        });
        tree.unwrap_or_else(|| Self::new(name, &[body], Vec::new()))
    }

    pub fn bytes(&self) -> Vec<u8> {
        let children: Vec<_> = self.children.iter().flat_map(Self::bytes).collect();
        let size = (8 + self.body.len() + children.len()) as u32;
        [&size.to_be_bytes()[..], &self.name, &self.body, &children].concat()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name.as_bytes())
    }

    /// The first box at a path such as `mdia/mdhd`.
    pub fn at(&self, path: &str) -> Option<&Self> {
        path.split('/')
            .try_fold(self, |it, name| it.children.iter().find(|it| it.name == name.as_bytes()))
    }

    pub fn at_mut(&mut self, path: &str) -> Option<&mut Self> {
        path.split('/')
            .try_fold(self, |it, name| it.children.iter_mut().find(|it| it.name == name.as_bytes()))
    }
}
