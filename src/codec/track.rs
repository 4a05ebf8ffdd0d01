use std::ops::Range;

use super::decode::Encoding;
use super::time::Splice;
use super::{Error, Info, Labels, Origin, Result, SoundTrack, Warning};

/// Bounds the index of a file with absurdly small packets. AAC at 48 kHz takes 49 hours to reach it.
const MAX_PACKETS: usize = 1 << 23;
/// How many packets show what a header leaves unsaid.
const SAMPLED_PACKETS: usize = 32;

/// The packets of a sound track, by number. Asking for them in order is fastest.
pub trait Packets: Send {
    /// A packet's bytes; none if it was lost.
    fn get(&mut self, index: usize) -> Result<Vec<u8>>;
}

/// Where each packet falls among the decoded frames, the encoder's delay included.
#[derive(Default)]
pub struct Timeline {
    ends: Vec<u64>,
}

impl Timeline {
    pub fn push(&mut self, frames: u64) -> Result<()> {
        if self.ends.len() == MAX_PACKETS {
            return Err(Error::TooLong);
        }
        self.ends.push(self.frames() + frames);
        Ok(())
    }

    pub fn packets(&self) -> usize {
        self.ends.len()
    }

    pub fn frames(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn span(&self, packet: usize) -> Range<u64> {
        packet.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[packet]
    }

    pub fn packet_at(&self, frame: u64) -> usize {
        self.ends.partition_point(|&end| end <= frame)
    }
}

/// The sound track of a file, not yet decoded.
pub struct Track {
    pub encoding: Encoding,
    pub labels: Labels,
    pub origin: Origin,
    pub packets: Box<dyn Packets>,
    pub timeline: Timeline,
    /// The timeline with the silence that the file does not store.
    pub paused: Splice,
    /// The part of `paused` that is the recording, unless the container makes its own `cuts`.
    pub audible: Range<u64>,
    /// The recording, as parts of `paused`.
    pub cuts: Splice,
    pub warnings: Vec<Warning>,
}

impl Track {
    pub fn new(encoding: Encoding, packets: impl Packets + 'static, timeline: Timeline) -> Self {
        Self {
            audible: 0..u64::MAX,
            encoding,
            labels: Labels::default(),
            origin: Origin::default(),
            paused: Splice::with_pauses(timeline.frames(), []),
            cuts: Splice::default(),
            packets: Box::new(packets),
            timeline,
            warnings: Vec::new(),
        }
    }

    pub fn info(&self) -> Info {
        let Encoding { rate, channels, depth, .. } = self.encoding;
        let mut labels = self.labels.clone();
        if labels.speakers.count_ones() as usize != channels {
            labels.speakers = self.encoding.speakers();
        }
        let mut origin = Origin { codec: self.encoding.name().into(), ..self.origin.clone() };
        if origin.tracks.is_empty() {
            origin.tracks.push(SoundTrack::default());
        }
        let own = &mut origin.tracks[origin.track];
        (own.codec, own.channels) = (origin.codec.clone(), channels);
        Info { rate, channels, frames: self.cuts.frames(), depth, labels, origin }
    }

    /// The stretches of the timeline that sound in `frames` of the recording, each after its
    /// distance from their start. The rest is silence.
    pub fn parts(&self, frames: Range<u64>) -> Vec<(u64, Range<u64>)> {
        let unpaused =
            |(offset, cut)| self.paused.parts(cut).map(move |(at, part)| (offset + at, part));
        self.cuts.parts(frames).flat_map(unpaused).collect()
    }

    /// The packet from which a fresh decoder gets `packet` right.
    pub fn lead_in(&self, packet: usize) -> usize {
        let frame = self.timeline.span(packet).start.checked_sub(self.encoding.lead_in());
        frame.map_or(0, |frame| self.timeline.packet_at(frame))
    }

    pub fn first_packets(&mut self) -> impl Iterator<Item = Result<Vec<u8>>> {
        (0..self.timeline.packets().min(SAMPLED_PACKETS)).map(|index| self.packets.get(index))
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
