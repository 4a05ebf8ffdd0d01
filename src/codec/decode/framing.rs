//! The length of a packet, without decoding it. Containers round or misstate their timestamps.

use symphonia::core::io::{BitReaderLtr, ReadBitsLtr};

use super::{Codec, Encoding, ima4};

/// No codec here has longer packets.
const MAX_PACKET_FRAMES: u64 = 1 << 16;

impl Encoding {
    /// How much of a packet [`Self::frames_in`] looks at.
    pub const PACKET_HEAD: u64 = 16;

    /// The bytes and frames of a block, if the audio is a run of equal blocks.
    pub fn block(&self) -> Option<(u64, u64)> {
        match &self.codec {
            Codec::Pcm(pcm) => Some(((pcm.width() * self.channels) as u64, 1)),
            Codec::Adpcm(adpcm) => {
                Some((adpcm.block_bytes(), adpcm.frames_in(adpcm.block_bytes())))
            }
            Codec::Ima4 => Some(((ima4::BLOCK_BYTES * self.channels) as u64, ima4::BLOCK_FRAMES)),
            _ => None,
        }
    }

    /// The frames in a packet of `size` bytes, if its content does not matter.
    pub fn frames_in_any(&self, size: u64) -> Option<u64> {
        match &self.codec {
            Codec::Adpcm(adpcm) => Some(adpcm.frames_in(size)),
            Codec::Aac(..) => Some(1024),
            _ => self.block().map(|(bytes, frames)| size / bytes * frames),
        }
    }

    /// The frames in the packet that starts with `head`. `None` for damage, and for Vorbis.
    pub fn frames_in(&self, head: &[u8]) -> Option<u64> {
        let frames = match &self.codec {
            Codec::Mpeg { .. } => MpegHeader::read(head)?.frames,
            Codec::Alac(config) => alac_frames(head, config)?,
            Codec::Flac(_) => flac_frames(head)?,
            Codec::Opus(_) => opus_frames(head)?,
            _ => return self.frames_in_any(head.len() as u64),
        };
        (frames <= MAX_PACKET_FRAMES).then_some(frames)
    }
}

/// The header of a packet of MP1, MP2 or MP3.
#[derive(Clone, Copy, PartialEq)]
pub struct MpegHeader {
    pub layer: u8,
    pub rate: u32,
    pub channels: usize,
    pub frames: u64,
}

impl MpegHeader {
    pub fn read(packet: &[u8]) -> Option<Self> {
        let &[0xff, kind @ 0xe0..=0xff, speed, mode, ..] = packet else { return None };
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(kind >> 3 & 3)]?;
        let layer = 4 - (kind >> 1 & 3);
        let frames = match layer {
            1 => 384,
            3 if halvings > 0 => 576,
            2 | 3 => 1152,
            _ => return None,
        };
        let rate = [44_100, 48_000, 32_000].get(usize::from(speed >> 2 & 3))? >> halvings;
        Some(Self { layer, rate, channels: if mode >> 6 == 3 { 1 } else { 2 }, frames })
    }
}

/// A packet has the stream's usual length unless a flag says that its own follows.
fn alac_frames(head: &[u8], config: &[u8]) -> Option<u64> {
    let mut bits = BitReaderLtr::new(head);
    bits.ignore_bits(19).ok()?;
    if bits.read_bits_leq32(4).ok()? & 8 == 0 {
        return Some(u32::from_be_bytes(*config.first_chunk()?).into());
    }
    bits.read_bits_leq64(32).ok()
}

/// RFC 9639, section 9.1.1. An uncommon length follows the packet's number, which is coded as UTF-8.
fn flac_frames(head: &[u8]) -> Option<u64> {
    let &[0xff, 0xf8 | 0xf9, sizes, _, number, ..] = head else { return None };
    let uncommon = head.get(4 + number.leading_ones().max(1) as usize..)?;
    match sizes >> 4 {
        0 => None,
        1 => Some(192),
        code @ 2..=5 => Some(144 << code),
        6 => Some(u64::from(*uncommon.first()?) + 1),
        7 => Some(u64::from(u16::from_be_bytes(*uncommon.first_chunk()?)) + 1),
        code => Some(1 << code),
    }
}

/// RFC 6716, section 3.1.
fn opus_frames(head: &[u8]) -> Option<u64> {
    let contents = *head.first()?;
    let each = match usize::from(contents >> 3) {
        config @ ..12 => [480, 960, 1920, 2880][config % 4],
        config @ 12..16 => 480 << (config % 2),
        config => 120 << (config % 4),
    };
    let count = match contents & 3 {
        0 => 1,
        1 | 2 => 2,
        _ => head.get(1)? & 0x3f,
    };
    Some(each * u64::from(count))
}
