//! FLAC that is whole and has packets of one length, as nearly all has, opens without a scan.

mod blocks;
mod demuxer;
mod scanned;

use symphonia::core::packet::Packet;

pub use blocks::take as take_block;

use crate::codec::decode::Encoding;
use crate::codec::input::Input;
use crate::codec::track::{Packets, Timeline, Track};
use crate::codec::{Error, Kind, Result};
use demuxer::Demuxer;

/// A seek aims this many packets early. Symphonia's bisection fails if it steps into the last one.
const MARGIN: u64 = 4;

struct EvenPackets {
    demuxer: Demuxer,
    frames_each: u64,
    next: usize,
    /// A packet that was read before its turn: after a seek, or after damaged ones.
    early: Option<Packet>,
}

pub fn open(input: &Input) -> Result<Track> {
    let encoding = Encoding::flac(&blocks::stream_info(input)?)?;
    let (bare, labels) = blocks::strip(input, encoding.rate)?;
    let mut track = list(&bare, encoding)?;
    track.origin.container = Kind::Flac;
    Ok(Track { labels, ..track })
}

fn list(input: &Input, encoding: Encoding) -> Result<Track> {
    let mut demuxer = Demuxer::open(input)?;
    let Some((frames_each, frames)) = even_length(&mut demuxer) else {
        return scanned::open(input, encoding);
    };
    let mut timeline = Timeline::default();
    (0..frames.div_ceil(frames_each)).try_for_each(|_| timeline.push(frames_each))?;
    let packets = EvenPackets { demuxer, frames_each, next: usize::MAX, early: None };
    Ok(Track { audible: 0..frames, ..Track::new(encoding, packets, timeline) })
}

/// The frames in a packet and in all, if the first and last packets bear the header out.
fn even_length(demuxer: &mut Demuxer) -> Option<(u64, u64)> {
    let frames = demuxer.stated_frames()?;
    let first = demuxer.next_packet().ok()??;
    let fixed_length = first.data.get(1) == Some(&0xf8);
    demuxer.seek(frames.saturating_sub(MARGIN * first.dur.get()) as i64).ok()?;
    let last = std::iter::from_fn(|| demuxer.next_packet().transpose()).take(2 * MARGIN as usize);
    let last = last.last()?.ok()?;
    let whole = first.pts.get() == 0 && last.pts.get() as u64 + last.dur.get() == frames;
    (fixed_length && whole && first.dur.get() > 0).then_some((first.dur.get(), frames))
}

impl EvenPackets {
    /// The packet that a seek leads to, unless it went past `time`.
    fn seek(&mut self, time: i64) -> Option<Packet> {
        self.demuxer.seek((time - (MARGIN * self.frames_each) as i64).max(0)).ok()?;
        self.demuxer.next_packet().ok()?.filter(|packet| packet.pts.get() <= time)
    }
}

impl Packets for EvenPackets {
    fn get(&mut self, index: usize) -> Result<Vec<u8>> {
        let time = (index as u64 * self.frames_each) as i64;
        if index != self.next {
            self.early = self.seek(time);
            if self.early.is_none() {
                self.demuxer.rewind()?;
            }
        }
        self.next = index + 1;
        loop {
            match self.early.take().map_or_else(|| self.demuxer.next_packet(), |p| Ok(Some(p))) {
                Ok(Some(packet)) if packet.pts.get() < time => {}
                Ok(Some(packet)) if packet.pts.get() == time => return Ok(packet.data.into()),
                Err(error @ Error::Read(_)) => return Err(error),
                later => {
                    self.early = later.ok().flatten();
                    return Ok(Vec::new());
                }
            }
        }
    }
}
