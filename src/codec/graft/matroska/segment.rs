//! Writes blocks into new clusters, with an index.

use std::collections::VecDeque;

use super::ebml::{self, element, number};
use super::headers;
use crate::codec::Result;
use crate::codec::container::matroska::{CLUSTER, TIMESTAMP};
use crate::codec::graft::{Piece, STEP_BYTES};

pub const CUES: u32 = 0x1c53_bb6b;
const CUE_POINT: u32 = 0xbb;
const CUE_TIME: u32 = 0xb3;
const CUE_POSITIONS: u32 = 0xb7;
const CUE_TRACK: u32 = 0xf7;
const CUE_CLUSTER: u32 = 0xf1;

/// The index has at most two entries a second.
const CUE_SECONDS: f64 = 0.5;
/// The longest cluster that RFC 9559 recommends.
const CLUSTER_SECONDS: f64 = 5.0;

/// A block on its way into the copy.
pub struct Moving {
    pub track: u64,
    /// In ticks.
    pub time: i64,
    pub is_key: bool,
    /// Its bytes before and after the two that state its time.
    pub head: Vec<u8>,
    pub rest: Piece,
}

/// The body of the file's segment.
#[derive(Default)]
pub struct SegmentWriter {
    pub ready: VecDeque<Piece>,
    pub size: u64,
    /// The time of the latest block.
    pub latest: i64,
    pub ticks_a_second: f64,
    /// The track by which players seek.
    indexed: u64,
    parts: Vec<(u32, u64)>,
    cues: Vec<u8>,
    cued: Option<i64>,
    /// The time and the body of the cluster that is being filled.
    cluster: Option<(i64, Vec<u8>)>,
}

impl SegmentWriter {
    pub fn new(ticks_a_second: f64, indexed: u64) -> Self {
        let mut segment = Self { ticks_a_second, indexed, ..Self::default() };
        segment.push(Piece::Bytes(segment.seek_head()));
        segment
    }

    pub fn seek_head(&self) -> Vec<u8> {
        headers::seek_head(&self.parts)
    }

    /// Adds an element that is no cluster.
    pub fn add_part(&mut self, id: u32, part: Piece) {
        self.close(None);
        self.parts.extend((part.len() > 0).then_some((id, self.size)));
        self.push(part);
    }

    pub fn add_block(&mut self, Moving { track, time, is_key, head, rest }: Moving) -> Result<()> {
        let seconds_since = |then: i64| (time - then) as f64 / self.ticks_a_second;
        let is_due = self.cued.is_none_or(|cued| seconds_since(cued) >= CUE_SECONDS);
        // Players seek to the start of a cluster.
        let is_cued = is_key && track == self.indexed && is_due;
        let is_full = self.cluster.as_ref().is_some_and(|(start, body)| {
            i16::try_from(time - start).is_err()
                || seconds_since(*start) > CLUSTER_SECONDS
                || body.len() as u64 >= STEP_BYTES
        });
        if is_cued || is_full {
            self.close(None);
        }
        let stamp = time.max(0);
        if is_cued {
            let place = [number(CUE_TRACK, track), number(CUE_CLUSTER, self.size)].concat();
            let point = [number(CUE_TIME, stamp as u64), element(CUE_POSITIONS, &place)].concat();
            self.cues.extend(element(CUE_POINT, &point));
            self.cued = Some(time);
        }
        self.latest = self.latest.max(time);
        let (start, body) =
            self.cluster.get_or_insert_with(|| (stamp, number(TIMESTAMP, stamp as u64)));
        body.extend(head);
        body.extend(((time - *start) as i16).to_be_bytes());
        match rest {
            Piece::Bytes(bytes) => body.extend(bytes),
            Piece::Copy(file, range) if range.end - range.start <= STEP_BYTES => {
                body.extend(file.bytes(range)?)
            }
            // A large picture is not held in memory.
            large => self.close(Some(large)),
        }
        Ok(())
    }

    /// Ends the last cluster.
    pub fn add_cues(&mut self) {
        let cues = if self.cues.is_empty() { Vec::new() } else { element(CUES, &self.cues) };
        self.add_part(CUES, Piece::Bytes(cues));
    }

    fn close(&mut self, ending: Option<Piece>) {
        let Some((_, body)) = self.cluster.take() else { return };
        let size = body.len() as u64 + ending.as_ref().map_or(0, Piece::len);
        let pieces = [ebml::header(CLUSTER, size), body].map(Piece::Bytes);
        pieces.into_iter().chain(ending).for_each(|piece| self.push(piece));
    }

    fn push(&mut self, piece: Piece) {
        self.size += piece.len();
        self.ready.push_back(piece);
    }
}
