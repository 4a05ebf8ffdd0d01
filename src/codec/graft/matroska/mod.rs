//! Matroska and WebM. Blocks keep their bytes and their times, and go into new clusters.

mod ebml;
mod headers;
mod segment;
mod sound;

use super::{NO_TRACK, Piece, PieceStream, Placement};
use crate::codec::Result;
use crate::codec::container::matroska::element::Element;
use crate::codec::container::matroska::tracks::{PICTURE, SOUND, TRACK_NUMBER, TRACK_UID};
use crate::codec::container::matroska::walker::{Block, Walker};
use crate::codec::container::matroska::{
    BLOCK, BLOCK_GROUP, HEADER, INFO, SEGMENT, SIMPLE_BLOCK, TAGS, TRACKS,
};
use crate::codec::input::Input;
pub use headers::Headers;
use headers::SEEK_HEAD;
use segment::{CUES, Moving, SegmentWriter};
use sound::NewBlocks;

const REFERENCE_BLOCK: u32 = 0xfb;
/// The flag of a simple block at which decoding can start.
const KEY: u8 = 0x80;
/// Only the segment's own children have ids of four bytes.
const LEAST_PART_ID: u32 = 0x1000_0000;
/// Of those, these are written anew.
const NOT_COPIED: [u32; 5] = [HEADER, SEEK_HEAD, INFO, TRACKS, CUES];
/// Times are held within this many ticks, so that a damaged one cannot overflow.
const LATEST: f64 = 1e18;

pub fn replace_sound(
    original: &Input,
    sound: &Input,
    placement: &Placement,
) -> Result<PieceStream> {
    let (host, guest) = (Headers::of(original)?, Headers::of(sound)?);
    let old = host.entry(SOUND, placement.track)?.ok_or(NO_TRACK)?;
    let fresh = guest.entry(SOUND, 0)?.ok_or(NO_TRACK)?;
    let number =
        |entry: &Element| entry.uint(TRACK_NUMBER)?.filter(|&it| it < 1 << 55).ok_or(NO_TRACK);
    let indexed = number(host.entry(PICTURE, 0)?.as_ref().unwrap_or(&old))?;
    let mut sound = NewBlocks::new(sound, guest.ticks_a_second()?, placement)?;

    let mut segment = SegmentWriter::new(host.ticks_a_second()?, indexed);
    let (info, lacks_duration) = host.info()?;
    segment.add_part(INFO, Piece::Bytes(info.clone()));
    segment
        .add_part(TRACKS, Piece::Bytes(host.tracks_with(&old, &fresh, sound.delay_nanoseconds())?));
    let start = [&ebml::whole(&host.header)?[..], &SEGMENT.to_be_bytes()].concat();
    let (size_at, track) = (start.len() as u64, number(&old)?);
    segment.ready.push_front(Piece::Bytes([&start[..], &ebml::wide(0)].concat()));
    Ok(Box::new(Copier {
        original: original.clone(),
        walker: Walker::default(),
        track,
        uid: old.uint(TRACK_UID)?,
        old: None,
        new: sound.next(track, segment.ticks_a_second)?,
        sound,
        trailing: Vec::new(),
        open_info: lacks_duration.then_some(info),
        size_at: Some(size_at),
        is_read: false,
        segment,
    }))
}

/// Merges the original's blocks with those of the new sound, by their times.
struct Copier {
    original: Input,
    walker: Walker,
    /// Whether the walker has reached the end.
    is_read: bool,
    /// The number and the uid of the track that is replaced.
    track: u64,
    uid: Option<u64>,
    sound: NewBlocks,
    /// The next block of each file.
    old: Option<Moving>,
    new: Option<Moving>,
    /// The parts that follow the first cluster, with their ids.
    trailing: Vec<(u32, Piece)>,
    /// The file's `Info`, if it ends with a duration to be filled in.
    open_info: Option<Vec<u8>>,
    /// Where the segment's size goes, until it has been written.
    size_at: Option<u64>,
    segment: SegmentWriter,
}

impl Iterator for Copier {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.segment.ready.is_empty() && self.size_at.is_some() {
            if let Err(error) = self.advance() {
                self.size_at = None;
                return Some(Err(error));
            }
        }
        self.segment.ready.pop_front().map(Ok)
    }
}

impl Copier {
    fn advance(&mut self) -> Result<()> {
        if self.old.is_none() && !self.is_read {
            return self.read_on();
        }
        // A key frame goes before the sound of its own time, which is then in the cluster that it starts.
        let due = self.old.as_ref().map_or(i64::MAX, |old| old.time);
        if let Some(new) = self.new.take_if(|new| new.time < due) {
            self.new = self.sound.next(self.track, self.segment.ticks_a_second)?;
            return self.segment.add_block(new);
        }
        match self.old.take() {
            Some(old) if old.track == self.track => Ok(()),
            Some(old) => self.segment.add_block(old),
            None => {
                self.finish();
                Ok(())
            }
        }
    }

    fn read_on(&mut self) -> Result<()> {
        let file = &self.original;
        let Some(element) = self.walker.next(file, &[])? else {
            self.is_read = true;
            return Ok(());
        };
        let (id, end) = (element.id, element.body.end);
        if let Some((block, is_key)) = block_in(&element)? {
            let time_at = block.data.start - 3;
            let (head, rest) =
                (file.bytes(element.start..time_at)?, Piece::Copy(file.clone(), time_at + 2..end));
            let time = time_of(&block, &self.walker);
            self.old = Some(Moving { track: block.track, time, is_key, head, rest });
        } else if id >= LEAST_PART_ID && !NOT_COPIED.contains(&id) {
            let part = match id {
                TAGS => Piece::Bytes(headers::tags_without(&element, self.uid)?),
                _ => Piece::Copy(file.clone(), element.start..end),
            };
            match self.walker.cluster {
                None => self.segment.add_part(id, part),
                Some(_) => self.trailing.push((id, part)),
            }
        }
        Ok(())
    }

    fn finish(&mut self) {
        let segment = &mut self.segment;
        segment.add_cues();
        self.trailing.drain(..).for_each(|(id, part)| segment.add_part(id, part));
        let mut start = [&ebml::wide(segment.size)[..], &segment.seek_head()].concat();
        if let Some(info) = &self.open_info {
            let duration =
                (self.sound.end_seconds() * segment.ticks_a_second).max(segment.latest as f64);
            start.extend(info[..info.len() - 8].iter().chain(&duration.to_be_bytes()));
        }
        segment.ready.extend(self.size_at.take().map(|position| Piece::Patch(position, start)));
    }
}

/// The block that an element is or holds, and whether decoding can start there.
fn block_in(element: &Element) -> Result<Option<(Block, bool)>> {
    if element.id == SIMPLE_BLOCK {
        let block = Block::of(element)?;
        let is_key = block.as_ref().map(|block| block.flags & KEY != 0);
        return Ok(block.zip(is_key));
    }
    let inner = if element.id == BLOCK_GROUP { element.find(BLOCK)? } else { None };
    let Some(inner) = inner.filter(|it| it.body.end <= element.body.end) else { return Ok(None) };
    Ok(Block::of(&inner)?.zip(Some(element.find(REFERENCE_BLOCK)?.is_none())))
}

/// The next block of any track, after its time.
fn next_block(walker: &mut Walker, file: &Input) -> Result<Option<(i64, Block)>> {
    while let Some(element) = walker.next(file, &[])? {
        if let Some((block, _)) = block_in(&element)? {
            return Ok(Some((time_of(&block, walker), block)));
        }
    }
    Ok(None)
}

fn time_of(block: &Block, walker: &Walker) -> i64 {
    walker.cluster.unwrap_or(0).min(LATEST as u64) as i64 + i64::from(block.time)
}

fn ticks(time: f64) -> i64 {
    time.clamp(i16::MIN.into(), LATEST).round() as i64
}
