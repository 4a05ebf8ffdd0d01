use std::io::{Read, Seek};
use std::ops::Range;

use super::decode::Decoder;
use super::track::Track;
use super::{Error, Info, Result, Warning};
use crate::audio::Clip;

/// 24 dB over full scale. A lossy codec overshoots by a few decibels, so more is a decoder's fault.
const ABSURD_PEAK: f32 = 16.0;

/// Decodes any stretch of an audio file, holding one packet at a time.
pub struct Reader {
    track: Track,
    info: Info,
    decoder: Decoder,
    is_lossy: bool,
    /// The packet that `planes` holds.
    current: Option<usize>,
    planes: Vec<Vec<f32>>,
}

impl Reader {
    /// Recognises the file by its content and finds its exact length.
    pub fn open(source: impl Read + Seek + Send + 'static) -> Result<Self> {
        Self::open_track(source, None)
    }

    /// The same, for one of the file's sound tracks, counted from 0, or else for its main one.
    pub fn open_track(
        source: impl Read + Seek + Send + 'static,
        track: Option<usize>,
    ) -> Result<Self> {
        Self::from_track(super::container::open(source, track)?)
    }

    pub(crate) fn from_track(mut track: Track) -> Result<Self> {
        let info = track.info();
        let mut decoder = Decoder::new(&track.encoding)?;
        let mut planes = vec![Vec::new(); info.channels];
        let mut decodes = |packet: Vec<u8>| decoder.decode(&packet, &mut planes).is_ok();
        if !track.first_packets().any(|packet| packet.is_ok_and(&mut decodes)) {
            // A decoder may refuse a rare but valid form, which ffmpeg or the browser can then try.
            let codec = track.encoding.name().to_uppercase();
            return Err(Error::Unsupported(format!("This form of {codec}")));
        }
        let is_lossy = info.depth.is_none();
        Ok(Self { track, info, decoder, is_lossy, current: None, planes })
    }

    /// Holds samples that another program decoded from a lossy codec to the same limit as our own.
    pub fn expect_lossy(&mut self) {
        self.is_lossy = true;
    }

    /// What the file holds.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// The faults found so far. Reading can add to them.
    pub fn warnings(&self) -> &[Warning] {
        &self.track.warnings
    }

    /// As much of `frames` as lies inside the recording. Reading on from the last call is fastest.
    pub fn read(&mut self, frames: Range<u64>) -> Result<Clip> {
        let end = frames.end.min(self.info.frames);
        let start = frames.start.min(end);
        let count = (end - start) as usize;
        let mut samples = vec![0.0; count * self.info.channels];
        for (offset, source) in self.track.parts(start..end) {
            let mut position = source.start;
            while position < source.end {
                let packet = self.track.timeline.packet_at(position);
                self.decode_up_to(packet)?;
                let span = self.track.timeline.span(packet);
                let stop = span.end.min(source.end);
                let part = (position - span.start) as usize..(stop - span.start) as usize;
                let at = (offset + position - source.start) as usize;
                for (channel, plane) in samples.chunks_exact_mut(count).zip(&self.planes) {
                    channel[at..][..part.len()].copy_from_slice(&plane[part.clone()]);
                }
                position = stop;
            }
        }
        Ok(Clip::checked(samples, self.info.channels, self.info.rate)?)
    }

    fn is_absurd(&self) -> bool {
        let is_sound = |all, sample: &f32| all & (sample.abs() <= ABSURD_PEAK);
        self.is_lossy && !self.planes.iter().all(|plane| plane.iter().fold(true, is_sound))
    }

    fn decode_up_to(&mut self, packet: usize) -> Result<()> {
        let lead_in = self.track.lead_in(packet);
        let first = match self.current.take() {
            Some(current) if (lead_in..=packet + 1).contains(&(current + 1)) => current + 1,
            _ => {
                self.decoder = Decoder::new(&self.track.encoding)?;
                lead_in
            }
        };
        for index in first..=packet {
            let bytes = self.track.packets.get(index)?;
            if self.decoder.decode(&bytes, &mut self.planes).is_err() || self.is_absurd() {
                self.planes.iter_mut().for_each(Vec::clear);
                // A packet of the lead-in may fail only for want of those before it.
                if index == packet {
                    self.track.warn(Warning::Gaps);
                }
            }
        }
        // The timeline has the last word, so that damage never shifts what follows it.
        let span = self.track.timeline.span(packet);
        self.planes.iter_mut().for_each(|p| p.resize((span.end - span.start) as usize, 0.0));
        self.current = Some(packet);
        Ok(())
    }
}
