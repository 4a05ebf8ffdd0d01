//! The blocks of the new sound, on the original's clock.

use super::ebml;
use super::segment::Moving;
use super::{KEY, next_block};
use crate::codec::container::matroska::walker::Walker;
use crate::codec::container::matroska::{self, BLOCK, BLOCK_GROUP, DISCARD_PADDING, SIMPLE_BLOCK};
use crate::codec::decode::Codec;
use crate::codec::graft::{Piece, Placement};
use crate::codec::input::Input;
use crate::codec::track::Timeline;
use crate::codec::{Error, Result};

pub struct NewBlocks {
    file: Input,
    walker: Walker,
    placement: Placement,
    /// The frames of its packets, where their codec is known and pads them. Those are exact, while the
    /// times of blocks are rounded, and each muxer has its own way with the encoder's delay.
    timeline: Option<Timeline>,
    /// The frames of a first packet of Vorbis, which take no time.
    priming: u64,
    /// Those of its own file.
    ticks_a_second: f64,
    first_time: Option<i64>,
    count: usize,
}

impl NewBlocks {
    pub fn new(file: &Input, ticks_a_second: f64, placement: &Placement) -> Result<Self> {
        let track = match matroska::open(file, None) {
            Err(Error::Unsupported(_)) => None,
            track => Some(track?).filter(|track| track.encoding.depth.is_none()),
        };
        let vorbis = track.as_ref().filter(|it| matches!(it.encoding.codec, Codec::Vorbis(_)));
        let priming =
            vorbis.filter(|it| it.timeline.packets() > 0).map_or(0, |it| it.timeline.span(0).end);
        let delay = if vorbis.is_some() { 0 } else { placement.delay };
        Ok(Self {
            file: file.clone(),
            walker: Walker::default(),
            placement: Placement { delay, ..placement.clone() },
            timeline: track.map(|track| track.timeline),
            priming,
            ticks_a_second,
            first_time: None,
            count: 0,
        })
    }

    pub fn delay_nanoseconds(&self) -> u64 {
        self.nanoseconds(self.placement.delay)
    }

    pub fn end_seconds(&self) -> f64 {
        self.placement.start_seconds + self.placement.seconds(self.placement.frames)
    }

    fn nanoseconds(&self, frames: u64) -> u64 {
        (self.placement.seconds(frames) * 1e9).round() as u64
    }

    /// For the track with this number, on a clock of so many `ticks_a_second`. The last block notes the
    /// encoder's padding.
    pub fn next(&mut self, track: u64, ticks_a_second: f64) -> Result<Option<Moving>> {
        let Some((time, block)) = next_block(&mut self.walker, &self.file)? else {
            return Ok(None);
        };
        let end = self.priming + self.placement.delay + self.placement.frames;
        let timeline = self.timeline.as_ref().filter(|it| self.count < it.packets());
        let (seconds, padding) = match timeline.map(|timeline| timeline.span(self.count)) {
            Some(span) if span.start >= end => return Ok(None),
            Some(span) => {
                let frame = span.start.saturating_sub(self.priming);
                (self.placement.seconds(frame), span.end.saturating_sub(end))
            }
            None => ((time - *self.first_time.get_or_insert(time)) as f64 / self.ticks_a_second, 0),
        };
        self.count += 1;

        let number = ebml::variable(track);
        let mut rest =
            [vec![if padding > 0 { 0 } else { KEY }], self.file.bytes(block.data)?].concat();
        let size = (number.len() + 2 + rest.len()) as u64;
        let mut head =
            [ebml::header(if padding > 0 { BLOCK } else { SIMPLE_BLOCK }, size), number].concat();
        if padding > 0 {
            // It is signed, so its first bit must be 0.
            rest.extend(ebml::element(DISCARD_PADDING, &self.nanoseconds(padding).to_be_bytes()));
            head = [ebml::header(BLOCK_GROUP, (head.len() + 2 + rest.len()) as u64), head].concat();
        }
        let time = super::ticks((self.placement.start_seconds + seconds) * ticks_a_second);
        Ok(Some(Moving { track, time, is_key: true, head, rest: Piece::Bytes(rest) }))
    }
}
