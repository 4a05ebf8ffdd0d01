//! Matroska and WebM (RFC 9559), including a browser's recordings, which have no sizes or index.

pub mod element;
mod lacing;
pub mod notes;
pub mod tracks;
pub mod walker;

use std::ops::Range;

use super::choose;
use super::table::Table;
use crate::codec::decode::Codec;
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Origin, Result, Warning};
use element::Element;
use tracks::Sound;
use walker::{Block, Walker};

pub const HEADER: u32 = 0x1a45_dfa3;
const DOC_TYPE: u32 = 0x4282;
pub const SEGMENT: u32 = 0x1853_8067;
pub const INFO: u32 = 0x1549_a966;
pub const TIMESTAMP_SCALE: u32 = 0x2a_d7b1;
const TITLE: u32 = 0x7ba9;
pub const TRACKS: u32 = 0x1654_ae6b;
pub const CLUSTER: u32 = 0x1f43_b675;
pub const TIMESTAMP: u32 = 0xe7;
pub const SIMPLE_BLOCK: u32 = 0xa3;
pub const BLOCK_GROUP: u32 = 0xa0;
pub const BLOCK: u32 = 0xa1;
pub const DISCARD_PADDING: u32 = 0x75a2;
pub const TAGS: u32 = 0x1254_c367;
const CHAPTERS: u32 = 0x1043_a770;
const ATTACHMENTS: u32 = 0x1941_a469;

/// What one pass over the file has found.
#[derive(Default)]
struct Walk<'a> {
    wanted: Option<usize>,
    origin: Origin,
    sound: Option<(Sound, Table)>,
    title: String,
    /// Read last, when the track and its start are known.
    notes: Vec<Element<'a>>,
    /// The unit of every block's time.
    tick_nanoseconds: Option<u64>,
    first_cluster: Option<u64>,
    cluster: u64,
    /// Whether the latest block was of the sound, and the padding of the latest that was.
    is_in_sound: bool,
    padding_nanoseconds: u64,
}

pub fn open(input: &Input, wanted: Option<usize>) -> Result<Track> {
    let mut walk = Walk { wanted, ..Walk::default() };
    let mut walker = Walker::default();
    while let Some(element) = walker.next(input, &[BLOCK_GROUP])? {
        walk.first_cluster = walk.first_cluster.or(walker.cluster);
        walk.cluster = walker.cluster.unwrap_or(0);
        walk.take(element)?;
    }
    let Walker { position, stated_end, has_gaps, .. } = walker;
    let mut track = walk.finish()?;
    if has_gaps {
        track.warn(Warning::Gaps);
    }
    if position < if stated_end == 0 { input.len() } else { stated_end } {
        track.warn(Warning::CutOff);
    }
    Ok(track)
}

impl<'a> Walk<'a> {
    fn take(&mut self, element: Element<'a>) -> Result<()> {
        let input = element.input;
        match element.id {
            HEADER if element.text(DOC_TYPE)? == "webm" => self.origin.container = Kind::WebM,
            HEADER => self.origin.container = Kind::Matroska,
            INFO => {
                self.title = element.text(TITLE)?;
                self.tick_nanoseconds = element.uint(TIMESTAMP_SCALE)?;
            }
            TAGS | CHAPTERS | ATTACHMENTS => self.notes.push(element),
            TRACKS if self.sound.is_none() => {
                let (candidates, sound);
                (candidates, self.origin.has_picture) = tracks::list(&element)?;
                (self.origin.tracks, self.origin.track, sound) = choose(candidates, self.wanted)?;
                let table = Table::new(input, sound.encoding.clone());
                self.sound = Some((sound, table));
            }
            SIMPLE_BLOCK | BLOCK => self.take_block(&element)?,
            DISCARD_PADDING if self.is_in_sound => {
                // A negative one pads the start of its block, and is of no use here.
                if let bytes @ [0..0x80, ..] = &input.head(element.body, 8)?[..] {
                    self.padding_nanoseconds = Fields::big(bytes).uint(bytes.len())?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn tick_seconds(&self) -> f64 {
        self.tick_nanoseconds.map_or(1e-3, |nanoseconds| nanoseconds as f64 / 1e9)
    }

    fn take_block(&mut self, block: &Element) -> Result<()> {
        let tick_seconds = self.tick_seconds();
        let Some((sound, table)) = &mut self.sound else { return Ok(()) };
        let packets = packets_of(block, sound.number)?;
        self.is_in_sound = packets.is_some();
        let Some((time, places)) = packets else { return Ok(()) };
        let mut due = (self.cluster as f64 + f64::from(time)) * tick_seconds;
        // Some muxers give the priming of Vorbis a time, and start the picture after it.
        let is_vorbis = matches!(sound.encoding.codec, Codec::Vorbis(_));
        let after_priming =
            is_vorbis && self.origin.has_picture && sound.delay_nanoseconds.is_none();
        if after_priming {
            due += table.priming() as f64 / f64::from(sound.encoding.rate);
        }
        if !after_priming || table.frames() > 0 || places.len() > 1 {
            table.next_is_due(due);
        }
        self.padding_nanoseconds = 0;
        places.into_iter().try_for_each(|place| table.push(place.start, place.end - place.start))
    }

    fn finish(self) -> Result<Track> {
        let others = self.first_cluster.map(|time| time as f64 * self.tick_seconds());
        let (sound, table) = self.sound.ok_or(Error::Damaged("it has no list of tracks"))?;
        let mut track = table.finish(others);
        let frames = |nanoseconds| {
            (nanoseconds as f64 * 1e-9 * f64::from(sound.encoding.rate)).round() as u64
        };
        track.audible.start = track.audible.start.max(sound.delay_nanoseconds.map_or(0, frames));
        track.audible.end = track.paused.frames().saturating_sub(frames(self.padding_nanoseconds));
        let Origin { kbps, start_seconds, .. } = track.origin;
        let mut labels = Labels::default();
        labels.add_tag("TITLE", &self.title);
        for note in &self.notes {
            let outcome = match note.id {
                TAGS => notes::read_tags(note, sound.uid, &mut labels),
                CHAPTERS if !labels.chapters.is_empty() => Ok(()),
                CHAPTERS => notes::read_chapters(note, start_seconds, &mut labels),
                _ => notes::read_attachments(note, &mut labels),
            };
            if outcome.is_err() {
                labels.pass_over("some damaged tags");
            }
        }
        Ok(Track { labels, origin: Origin { kbps, start_seconds, ..self.origin }, ..track })
    }
}

/// A block's time and where its packets lie, if it belongs to `track` and is sound.
fn packets_of(block: &Element, track: u64) -> Result<Option<(i16, Vec<Range<u64>>)>> {
    let Some(Block { time, flags, data, .. }) = Block::of(block)?.filter(|it| it.track == track)
    else {
        return Ok(None);
    };
    let places = match flags >> 1 & 3 {
        lacing::NONE => vec![data],
        lacing => {
            let places =
                lacing::split(lacing, &block.input.bytes(data.clone())?).unwrap_or_default();
            places
                .iter()
                .map(|at| data.start + at.start as u64..data.start + at.end as u64)
                .collect()
        }
    };
    Ok(Some((time, places)))
}
