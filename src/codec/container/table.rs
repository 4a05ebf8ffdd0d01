use std::collections::BTreeMap;
use std::ops::Range;

use crate::codec::decode::{Codec, Encoding, MpegHeader, RUN_BYTES, VorbisRuler};
use crate::codec::input::Input;
use crate::codec::time::{Clock, Splice};
use crate::codec::track::{Packets, Timeline, Track};
use crate::codec::{Result, Warning};

/// Fewer packets of stereo than this in an MP3 that is otherwise mono are damaged headers.
const FEWEST_STEREO_PACKETS: usize = 8;

/// Builds a track from a container that says where each packet lies.
pub struct Table {
    encoding: Encoding,
    places: Places,
    timeline: Timeline,
    pub clock: Clock,
    /// Packets do not overlap, so together they fit in the file, whatever a header claims.
    bytes_left: u64,
    cut_off: bool,
    vorbis: Option<VorbisRuler>,
    /// MPEG audio states its channels anew in every packet.
    stereo_packets: usize,
}

/// Packets by their place in the file.
struct Places {
    input: Input,
    packets: Vec<Range<u64>>,
    /// The parts of the few that are not in one piece.
    split: BTreeMap<usize, Vec<Range<u64>>>,
}

impl Packets for Places {
    fn get(&mut self, index: usize) -> Result<Vec<u8>> {
        match self.split.get(&index) {
            Some(pieces) => self.input.joined(pieces),
            None => self.input.bytes(self.packets[index].clone()),
        }
    }
}

impl Table {
    pub fn new(input: &Input, encoding: Encoding) -> Self {
        Self {
            places: Places { input: input.clone(), packets: Vec::new(), split: BTreeMap::new() },
            timeline: Timeline::default(),
            clock: Clock::new(encoding.rate),
            bytes_left: input.len(),
            cut_off: false,
            vorbis: None,
            stereo_packets: 0,
            encoding,
        }
    }

    /// The track that is one run of PCM or ADPCM.
    pub fn of_run(input: &Input, encoding: Encoding, run: Range<u64>) -> Result<Track> {
        let mut table = Self::new(input, encoding);
        table.push(run.start, run.end.saturating_sub(run.start))?;
        Ok(table.finish(None))
    }

    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    /// The length of the packets so far.
    pub fn frames(&self) -> u64 {
        self.timeline.frames()
    }

    /// The frames of a first packet of Vorbis, which only primes the decoder and takes no time.
    pub fn priming(&self) -> u64 {
        if self.vorbis.is_some() { self.timeline.span(0).end } else { 0 }
    }

    /// Notes the container's time for the next packet.
    pub fn next_is_due(&mut self, seconds: f64) {
        if !self.cut_off {
            self.clock.see(self.frames(), seconds);
        }
    }

    /// Whether a packet lay past the end of the file. Later ones are ignored.
    pub fn is_cut_off(&self) -> bool {
        self.cut_off
    }

    /// Adds a packet, or a run of PCM or ADPCM of any length.
    pub fn push(&mut self, offset: u64, size: u64) -> Result<()> {
        if self.cut_off {
            return Ok(());
        }
        let present = size.min(self.places.input.len().saturating_sub(offset)).min(self.bytes_left);
        self.bytes_left -= present;
        self.cut_off = present < size;
        let end = offset + present;
        match self.encoding.block() {
            Some((block, _)) => {
                let step = RUN_BYTES / block * block;
                let mut starts = (offset..end).step_by(step as usize);
                starts.try_for_each(|start| self.push_packet(start..end.min(start + step)))
            }
            None if self.cut_off || size == 0 => Ok(()),
            None => self.push_packet(offset..end),
        }
    }

    /// Adds a packet that lies in several parts, all inside the file.
    pub fn push_pieces(&mut self, pieces: Vec<Range<u64>>) -> Result<()> {
        let (index, size) = (self.timeline.packets(), pieces.iter().map(|p| p.end - p.start).sum());
        let Some(first) = pieces.first().filter(|_| size > 0).cloned() else { return Ok(()) };
        self.bytes_left = self.bytes_left.saturating_sub(size);
        if pieces.len() > 1 {
            self.places.split.insert(index, pieces);
        }
        self.push_packet(first)
    }

    fn push_packet(&mut self, place: Range<u64>) -> Result<()> {
        // A damaged packet most likely had its neighbour's length.
        let before = self.timeline.packets().checked_sub(1).map(|last| self.timeline.span(last));
        self.places.packets.push(place.clone());
        let frames = self.measure(place)?.or(before.map(|span| span.end - span.start));
        self.timeline.push(frames.unwrap_or(0))
    }

    /// The frames in the latest packet, which starts with `place`.
    fn measure(&mut self, place: Range<u64>) -> Result<Option<u64>> {
        if let (Codec::Vorbis(_), None) = (&self.encoding.codec, &self.vorbis) {
            self.vorbis = Some(VorbisRuler::new(&self.encoding)?);
        }
        Ok(match (&mut self.vorbis, self.encoding.frames_in_any(place.end - place.start)) {
            (Some(ruler), _) => ruler.frames_in(&self.places.get(self.timeline.packets())?),
            (None, None) => {
                let head = self.places.input.head(place, Encoding::PACKET_HEAD)?;
                let is_stereo = MpegHeader::read(&head).is_some_and(|it| it.channels == 2);
                self.stereo_packets += usize::from(is_stereo);
                self.encoding.frames_in(&head)
            }
            (None, frames) => frames,
        })
    }

    /// `others` is when the file's other tracks start, in seconds, if it has any.
    pub fn finish(mut self, others: Option<f64>) -> Track {
        if let Codec::Mpeg { .. } = self.encoding.codec {
            let enough = FEWEST_STEREO_PACKETS.min(self.timeline.packets().div_ceil(2));
            self.encoding.channels = if self.stereo_packets >= enough { 2 } else { 1 };
        }
        let (frames, delay) = (self.frames(), self.priming().max(self.encoding.delay()));
        let bits = 8.0 * (self.places.input.len() - self.bytes_left) as f64;
        let kbps = bits * f64::from(self.encoding.rate) / frames.max(1) as f64 / 1e3;
        let (start_seconds, pauses) = self.clock.pauses(others);
        let mut track = Track::new(self.encoding, self.places, self.timeline);
        track.audible.start = delay;
        // The encoder's delay is dropped from the start, so a late start must come after it.
        let pauses = pauses.into_iter().map(|(at, length)| (at.max(delay), length));
        track.paused = Splice::with_pauses(frames, pauses);
        track.origin.start_seconds = start_seconds;
        track.origin.kbps = track.encoding.depth.is_none().then_some(kbps.round() as u32);
        if self.cut_off {
            track.warn(Warning::CutOff);
        }
        track
    }
}
