//! The boxes of an index, in memory. One that is not looked into keeps its bytes.

use crate::codec::container::mp4::atom::{Atom, MISSING, Name};
use crate::codec::container::mp4::trim::Edit;
use crate::codec::fields::Fields;
use crate::codec::{Error, Result};

/// The boxes that are looked into, each after its parent.
const OPENED: [&[u8; 8]; 8] = [
    b"moovtrak",
    b"traktref",
    b"trakmdia",
    b"mdiaminf",
    b"minfstbl",
    b"moovudta",
    b"udtameta",
    b"metailst",
];
/// Some players take times of 32 bits as signed.
const LARGEST_SHORT_TIME: u64 = i32::MAX as u64;

#[derive(Default)]
pub struct Node {
    pub name: Name,
    /// What comes before any children.
    pub body: Vec<u8>,
    pub children: Vec<Node>,
    /// What follows them and is no box, such as the zeros that end QuickTime's lists.
    tail: Vec<u8>,
}

impl Node {
    pub fn leaf(name: &Name, parts: &[&[u8]]) -> Self {
        Self { name: *name, body: parts.concat(), ..Self::default() }
    }

    pub fn parent(name: &Name, children: Vec<Self>) -> Self {
        Self { name: *name, children, ..Self::default() }
    }

    /// A table of 32-bit words, after its version and the number of its rows.
    pub fn table<const N: usize>(name: &Name, rows: impl Iterator<Item = [u32; N]>) -> Self {
        let words: Vec<_> = rows.flatten().flat_map(u32::to_be_bytes).collect();
        Self::leaf(name, &[&[0; 4], &((words.len() / 4 / N) as u32).to_be_bytes(), &words])
    }

    pub fn load(atom: &Atom) -> Result<Self> {
        // MP4's `meta` has a version, and QuickTime's has none.
        let own = if &atom.name == b"meta" && atom.head(4)? == [0; 4] { 4 } else { 0 };
        let (mut node, mut end) =
            (Self::leaf(&atom.name, &[&atom.head(own)?]), atom.body.start + own);
        for child in atom.after(own).children() {
            let child = child?;
            if child.name == [0; 4] || child.body.end > atom.body.end {
                break;
            }
            let is_opened = OPENED.iter().any(|it| it[..4] == atom.name && it[4..] == child.name);
            node.children.push(match is_opened {
                true => Self::load(&child)?,
                false => Self { name: child.name, body: child.bytes()?, ..Self::default() },
            });
            end = child.body.end;
        }
        Ok(Self { tail: atom.input.bytes(end..atom.body.end)?, ..node })
    }

    pub fn size(&self) -> u64 {
        (8 + self.body.len() + self.tail.len()) as u64
            + self.children.iter().map(Self::size).sum::<u64>()
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.extend((self.size() as u32).to_be_bytes());
        out.extend(self.name);
        out.extend(&self.body);
        self.children.iter().for_each(|child| child.write(out));
        out.extend(&self.tail);
    }

    pub fn all(&mut self, name: &'static Name) -> impl Iterator<Item = &mut Self> {
        self.children.iter_mut().filter(move |child| child.name == *name)
    }

    pub fn at(&mut self, path: &[&'static Name]) -> Result<&mut Self> {
        path.iter().try_fold(self, |node, name| node.all(name).next().ok_or(MISSING))
    }

    /// The child of this name, which is made if there is none.
    pub fn ensure(&mut self, name: &Name) -> &mut Self {
        let found = self.children.iter().position(|child| child.name == *name);
        self.children.extend(found.is_none().then(|| Self::leaf(name, &[])));
        let index = found.unwrap_or(self.children.len() - 1);
        &mut self.children[index]
    }

    /// Puts `new` in the place of the children with its name or one of `others`, or else last.
    pub fn replace(&mut self, new: Self, others: &[&Name]) {
        let is_old = |child: &Self| child.name == new.name || others.contains(&&child.name);
        let index = self.children.iter().position(is_old);
        self.children.retain(|child| !is_old(child));
        self.children.insert(index.unwrap_or(self.children.len()), new);
    }
}

/// The times in `mvhd`, `tkhd` and `mdhd`.
impl Node {
    /// Where the ticks in a second are, where the duration is, and how wide that is.
    fn layout(&self) -> (usize, usize, usize) {
        let width = if self.body.first() == Some(&1) { 8 } else { 4 };
        let after_dates = 4 + 2 * width;
        (after_dates, after_dates + if &self.name == b"tkhd" { 8 } else { 4 }, width)
    }

    pub fn duration(&self) -> Result<u64> {
        let (_, at, width) = self.layout();
        Fields::big(&self.body).skip(at)?.uint(width)
    }

    pub fn set_duration(&mut self, duration: u64) -> Result<()> {
        self.duration()?;
        if let ((_, at, 4), true) = (self.layout(), duration > LARGEST_SHORT_TIME) {
            // Version 1 has four more bytes before the duration and before each date.
            for field in [at, 8, 4] {
                self.body.splice(field..field, [0; 4]);
            }
            self.body[0] = 1;
        }
        let (_, at, width) = self.layout();
        self.body[at..at + width].copy_from_slice(&duration.to_be_bytes()[8 - width..]);
        Ok(())
    }

    pub fn set_scale(&mut self, ticks_a_second: u32) -> Result<()> {
        let (at, ..) = self.layout();
        let field = self.body.get_mut(at..at + 4).ok_or(Error::ENDS_EARLY)?;
        field.copy_from_slice(&ticks_a_second.to_be_bytes());
        Ok(())
    }

    /// Gives a `trak` these edits, and their duration.
    pub fn set_edits(&mut self, mut edits: Vec<Edit>) -> Result<()> {
        edits.retain(|edit| edit.duration > 0);
        let is_long = |it: &Edit| it.duration.max(it.start.unwrap_or(0)) > LARGEST_SHORT_TIME;
        let (version, skipped) = if edits.iter().any(is_long) { (1, 0) } else { (0, 4) };
        let mut list =
            Self::leaf(b"elst", &[&[version, 0, 0, 0], &(edits.len() as u32).to_be_bytes()]);
        for edit in &edits {
            list.body.extend(&edit.duration.to_be_bytes()[skipped..]);
            list.body.extend(&edit.start.unwrap_or(u64::MAX).to_be_bytes()[skipped..]);
            list.body.extend(edit.speed.to_be_bytes());
        }
        self.children.retain(|child| &child.name != b"edts");
        let header = self.children.iter().position(|it| &it.name == b"tkhd").ok_or(MISSING)?;
        self.children.insert(header + 1, Self::parent(b"edts", vec![list]));
        let total = edits.iter().fold(0, |sum, edit| edit.duration.saturating_add(sum));
        self.children[header].set_duration(total)
    }
}
