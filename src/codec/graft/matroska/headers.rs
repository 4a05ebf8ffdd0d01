//! The parts of a file that describe its tracks, rewritten for the new sound.

use super::ebml::{self, changed, element, kept, whole};
use crate::codec::container::matroska::element::Element;
use crate::codec::container::matroska::notes::{SIMPLE_TAG, TAG, TAG_NAME, TARGET_TRACK, TARGETS};
use crate::codec::container::matroska::tracks::{
    AUDIO, CODEC_DELAY, CODEC_ID, CODEC_PRIVATE, CONTENT_ENCODINGS, TRACK_ENTRY, TRACK_TYPE,
};
use crate::codec::container::matroska::walker::Walker;
use crate::codec::container::matroska::{HEADER, INFO, TAGS, TIMESTAMP_SCALE, TRACKS};
use crate::codec::input::Input;
use crate::codec::{Error, Result};

pub const SEEK_HEAD: u32 = 0x114d_9b74;
const SEEK: u32 = 0x4dbb;
const SEEK_ID: u32 = 0x53ab;
const SEEK_POSITION: u32 = 0x53ac;
const VOID: u8 = 0xec;
const DURATION: u32 = 0x4489;
const CODEC_NAME: u32 = 0x25_8688;
const SEEK_PRE_ROLL: u32 = 0x56bb;
const DEFAULT_DURATION: u32 = 0x23_e383;

/// The rest of a track's entry, such as its name and language, stays.
const OF_THE_CODEC: [u32; 8] = [
    CODEC_ID,
    CODEC_PRIVATE,
    CODEC_NAME,
    CODEC_DELAY,
    SEEK_PRE_ROLL,
    DEFAULT_DURATION,
    AUDIO,
    CONTENT_ENCODINGS,
];
/// How the names of the tags begin that state facts about a track's old packets, or its old loudness.
const STATISTICS: [&str; 5] = ["BPS", "DURATION", "ENCODER", "NUMBER_OF_", "_STATISTICS_"];
const LOUDNESS: [&str; 2] = ["REPLAYGAIN_", "R128_"];
/// The list of where the parts are is written last, into room for this many entries of 21 bytes.
const MOST_SEEKS: usize = 12;
const SEEK_HEAD_BYTES: usize = 280;

pub struct Headers<'a> {
    pub header: Element<'a>,
    info: Element<'a>,
    tracks: Element<'a>,
}

impl<'a> Headers<'a> {
    pub fn of(file: &'a Input) -> Result<Self> {
        let (mut walker, mut found) = (Walker::default(), [None, None, None]);
        while let Some(element) = walker.next(file, &[])? {
            if let Some(place) = [HEADER, INFO, TRACKS].iter().position(|&id| id == element.id) {
                found[place].get_or_insert(element);
            }
            if let [Some(header), Some(info), Some(tracks)] = found {
                return Ok(Self { header, info, tracks });
            }
        }
        Err(Error::Damaged("one of its headers is missing"))
    }

    pub fn ticks_a_second(&self) -> Result<f64> {
        let nanoseconds = self.info.uint(TIMESTAMP_SCALE)?.filter(|&scale| scale > 0);
        Ok(nanoseconds.map_or(1e3, |nanoseconds| 1e9 / nanoseconds as f64))
    }

    /// The entry of a track, counted from 0 among those of its type.
    pub fn entry(&self, kind: u64, index: usize) -> Result<Option<Element<'a>>> {
        let is_other = |entry: &Element| entry.uint(TRACK_TYPE).is_ok_and(|it| it != Some(kind));
        let entries = self.tracks.all(TRACK_ENTRY);
        entries.filter(|entry| !entry.as_ref().is_ok_and(is_other)).nth(index).transpose()
    }

    /// The file's `Info`, and whether that ends with a duration to be filled in. A browser's
    /// recording states none.
    pub fn info(&self) -> Result<(Vec<u8>, bool)> {
        if self.info.float(DURATION)?.is_some_and(|duration| duration > 0.0) {
            return Ok((whole(&self.info)?, false));
        }
        let others = kept(&self.info, |child| Ok(child.id != DURATION))?;
        Ok((element(INFO, &[others, element(DURATION, &[0; 8])].concat()), true))
    }

    /// The list of tracks, in which `old` has the codec of `fresh`, with this `delay` in nanoseconds.
    pub fn tracks_with(&self, old: &Element, fresh: &Element, delay: u64) -> Result<Vec<u8>> {
        let mut entry = kept(old, |child| Ok(!OF_THE_CODEC.contains(&child.id)))?;
        entry.extend(kept(fresh, |it| Ok(OF_THE_CODEC.contains(&it.id) && it.id != CODEC_DELAY))?);
        entry.extend(if delay > 0 { ebml::number(CODEC_DELAY, delay) } else { Vec::new() });
        let entries = changed(&self.tracks, |child| match child.start == old.start {
            true => Ok(element(TRACK_ENTRY, &entry)),
            false => whole(child),
        })?;
        Ok(element(TRACKS, &entries))
    }
}

/// The tags without what is no longer true of the track with this `uid`; no bytes if none are left.
pub fn tags_without(tags: &Element, uid: Option<u64>) -> Result<Vec<u8>> {
    let body = changed(tags, |tag| {
        if tag.id != TAG {
            return Ok(Vec::new());
        }
        let target = tag.find(TARGETS)?.map(|it| it.uint(TARGET_TRACK)).transpose()?.flatten();
        let starts = match target.filter(|&target| target != 0) {
            None => LOUDNESS.to_vec(),
            target if target == uid => [&LOUDNESS[..], &STATISTICS].concat(),
            _ => Vec::new(),
        };
        let stays = |simple: &Element| {
            let name = simple.text(TAG_NAME)?.to_ascii_uppercase();
            Ok(!starts.iter().any(|start| name.starts_with(start)))
        };
        let all = tag.all(SIMPLE_TAG).map(|simple| stays(&simple?)).collect::<Result<Vec<_>>>()?;
        match (all.contains(&true), all.contains(&false)) {
            (_, false) => whole(tag),
            (false, true) => Ok(Vec::new()),
            (true, true) => {
                Ok(element(TAG, &kept(tag, |it| Ok(it.id != SIMPLE_TAG || stays(it)?))?))
            }
        }
    })?;
    Ok(if body.is_empty() { body } else { element(TAGS, &body) })
}

/// Always of one size. Each part has its id, and its position in the segment.
pub fn seek_head(parts: &[(u32, u64)]) -> Vec<u8> {
    let seeks = parts.iter().take(MOST_SEEKS).flat_map(|(id, position)| {
        let place = element(SEEK_POSITION, &position.to_be_bytes());
        element(SEEK, &[element(SEEK_ID, &id.to_be_bytes()), place].concat())
    });
    let mut head = element(SEEK_HEAD, &seeks.collect::<Vec<_>>());
    head.push(VOID);
    head.extend(ebml::wide((SEEK_HEAD_BYTES - head.len() - 8) as u64));
    head.resize(SEEK_HEAD_BYTES, 0);
    head
}
