//! FLAC that is cut off, has no stated length or has packets of several lengths takes one pass.

use symphonia::core::packet::Packet;

use super::demuxer::Demuxer;
use crate::codec::decode::Encoding;
use crate::codec::input::Input;
use crate::codec::time::Splice;
use crate::codec::track::{Packets, Timeline, Track};
use crate::codec::{Error, Result, Warning};

/// Up to this many packets are quicker to read through than to seek over.
const NEAR: usize = 512;
/// A seek aims this many packets early, since the first timestamps after one can be off.
const MARGIN: usize = 8;

pub fn open(input: &Input, encoding: Encoding) -> Result<Track> {
    let mut demuxer = Demuxer::open(input)?;
    let (mut keys, mut timeline, mut lost, mut due) =
        (Vec::new(), Timeline::default(), Vec::new(), None);
    let is_broken_off = loop {
        let packet = match demuxer.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => break false,
            Err(Error::Damaged(_)) => break true,
            Err(error) => return Err(error),
        };
        let (time, frames) = (packet.pts.get(), encoding.frames_in(&packet.data).unwrap_or(0));
        if let Some(due) =
            due.replace(time.saturating_add_unsigned(frames)).filter(|&due| time > due)
        {
            lost.push((timeline.frames(), time.abs_diff(due)));
        }
        timeline.push(frames)?;
        keys.push(Key::of(&packet));
    };
    let stated = demuxer.stated_frames();
    let mut track =
        Track::new(encoding, ScannedPackets { demuxer, keys, next: usize::MAX }, timeline);
    if !lost.is_empty() {
        track.warn(Warning::Gaps);
    }
    track.paused = Splice::with_pauses(track.timeline.frames(), lost);
    if is_broken_off || stated.is_some_and(|stated| track.paused.frames() < stated) {
        track.warn(Warning::CutOff);
    }
    Ok(track)
}

/// Recognises a packet when it is seen again.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    time: i64,
    size: usize,
}

impl Key {
    fn of(packet: &Packet) -> Self {
        Self { time: packet.pts.get(), size: packet.data.len() }
    }
}

/// Numbers the packets of a demuxer. Its seeks are approximate, and sometimes fail, so one counts
/// only when it leads to a packet known from the scan.
struct ScannedPackets {
    demuxer: Demuxer,
    keys: Vec<Key>,
    next: usize,
}

impl ScannedPackets {
    /// Tries to make `next` a packet shortly before `index`.
    fn seek(&mut self, index: usize) -> Option<usize> {
        // Packets can share a timestamp, and a search meets the first of them.
        let known = (MARGIN..index).rfind(|&i| self.keys[i - 1].time < self.keys[i].time)?;
        self.demuxer.seek(self.keys[known - MARGIN].time).ok()?;
        loop {
            let key = Key::of(&self.demuxer.next_packet().ok()??);
            if key.time >= self.keys[known].time {
                return (key == self.keys[known]).then_some(known + 1);
            }
        }
    }
}

impl Packets for ScannedPackets {
    fn get(&mut self, index: usize) -> Result<Vec<u8>> {
        // Should anything below fail, the next call starts afresh.
        let mut next = std::mem::replace(&mut self.next, usize::MAX);
        if index.checked_sub(next).is_none_or(|ahead| ahead > NEAR) {
            next = match self.seek(index) {
                Some(next) => next,
                None => {
                    self.demuxer.rewind()?;
                    0
                }
            };
        }
        let mut packet = None;
        for _ in next..=index {
            packet = self.demuxer.next_packet()?;
        }
        self.next = index + 1;
        Ok(packet.ok_or(Error::Damaged("it changed while it was being read"))?.data.into())
    }
}
