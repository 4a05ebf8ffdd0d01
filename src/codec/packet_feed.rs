use std::collections::VecDeque;
use std::ops::Range;

use super::Result;
use super::track::Track;

/// Hands out the packets of a track that the browser must decode.
pub struct PacketFeed {
    pub track: Track,
    /// The last packets handed out, whose end is the lead-in of the next. Going back for it would be a seek.
    packets: VecDeque<Vec<u8>>,
    first: usize,
}

impl PacketFeed {
    pub fn new(track: Track) -> Self {
        Self { track, packets: VecDeque::new(), first: 0 }
    }

    /// The packets from which a fresh decoder gives `frames`, a stretch of the timeline. Each
    /// has its span of frames, counted from the start of that stretch.
    pub fn covering(
        &mut self,
        frames: Range<u64>,
    ) -> Result<impl Iterator<Item = (Range<i64>, &[u8])>> {
        let end = self.track.timeline.frames();
        let [start, last] = [frames.start, frames.end.saturating_sub(1)].map(|f| f.min(end - 1));
        let first = self.track.lead_in(self.track.timeline.packet_at(start));
        let last = self.track.timeline.packet_at(last);
        let stale = first.checked_sub(self.first).unwrap_or(usize::MAX);
        self.packets.drain(..stale.min(self.packets.len()));
        self.first = first;
        for index in first + self.packets.len()..=last {
            self.packets.push_back(self.track.packets.get(index)?);
        }
        let timeline = &self.track.timeline;
        let from_start = move |frame: u64| frame as i64 - start as i64;
        Ok((first..=last).zip(&self.packets).map(move |(index, packet)| {
            let span = timeline.span(index);
            (from_start(span.start)..from_start(span.end), &packet[..])
        }))
    }
}
