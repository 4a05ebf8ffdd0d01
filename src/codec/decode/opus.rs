//! Opus by `opus-rs`, set up as RFC 7845 says. The page leaves it to the browser.

use opus_rs::multistream::{ChannelMappingTable, MultistreamDecoder};
use symphonia::core::errors::Error as SymphoniaError;

use super::Encoding;
use crate::codec::error::guarded;
use crate::codec::{Error, Result};

/// A packet lasts at most 120 ms.
const MOST_FRAMES: u64 = 5760;
/// In a mapping, a channel that no stream feeds.
const SILENT: u8 = 255;
/// For 3 to 8 channels, the place in Vorbis's order of each channel in WAV's.
const ORDERS: [&[usize]; 6] = [
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 5, 3, 4],
    &[0, 2, 1, 6, 5, 3, 4],
    &[0, 2, 1, 7, 5, 6, 3, 4],
];

pub struct Opus {
    encoding: Encoding,
    decoder: MultistreamDecoder,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    pub fn new(encoding: &Encoding, head: &[u8]) -> Result<Self> {
        let table = mapping(head)?;
        let decoder = guarded(|| {
            MultistreamDecoder::new(encoding.rate as i32, table)
                .map_err(SymphoniaError::DecodeError)
        })?;
        let decibels = f32::from(i16::from_le_bytes([head[16], head[17]])) / 256.0;
        let gain = 10f32.powf(decibels / 20.0);
        Ok(Self { encoding: encoding.clone(), decoder, gain, interleaved: Vec::new() })
    }

    pub fn decode(&mut self, packet: &[u8], planes: &mut [Vec<f32>]) -> Result<()> {
        let frames = self.encoding.frames_in(packet).filter(|n| (1..=MOST_FRAMES).contains(n));
        let frames = frames.ok_or(Error::Damaged("a packet has an absurd length"))? as usize;
        let channels = planes.len();
        self.interleaved.resize(frames * channels, 0.0);
        guarded(|| {
            let decoded = self.decoder.decode(packet, frames, &mut self.interleaved);
            decoded.map_err(SymphoniaError::DecodeError)
        })?;
        for (channel, plane) in planes.iter_mut().enumerate() {
            plane.clear();
            plane.extend(self.interleaved.chunks_exact(channels).map(|f| f[channel] * self.gain));
        }
        Ok(())
    }
}

/// Which stream feeds each channel, in WAV's order.
fn mapping(head: &[u8]) -> Result<ChannelMappingTable> {
    let (channels, family) = (head[9], head[18]);
    let table = match (family, channels) {
        (0, 1) => ChannelMappingTable::parse(1, 1, &[1, 0, 0]),
        (0, 2) => ChannelMappingTable::parse(1, 2, &[1, 1, 0, 1]),
        (3..=254, _) => return Err(Error::unsupported("Opus with a mixing matrix")),
        _ => ChannelMappingTable::parse(family, channels, &head[19..]),
    };
    let is_sound = |table: &ChannelMappingTable| {
        let decoded = usize::from(table.stream_count) + usize::from(table.coupled_count);
        let exists = |&source: &u8| source == SILENT || usize::from(source) < decoded;
        (1..=channels).contains(&table.stream_count) && table.mapping.iter().all(exists)
    };
    let mut table = table.filter(is_sound).ok_or(Error::Damaged("its channels have no source"))?;
    if let (1, 3..=8) = (family, channels) {
        let order = ORDERS[usize::from(channels) - 3];
        table.mapping = order.iter().map(|&place| table.mapping[place]).collect();
    }
    Ok(table)
}
