use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};

use super::RUN_BYTES;
use crate::codec::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum AdpcmKind {
    Microsoft,
    Ima,
}

/// The shape of the blocks of WAV's ADPCM: a header for each channel, then four bits a sample.
#[derive(Clone, Copy, PartialEq)]
pub struct Adpcm {
    kind: AdpcmKind,
    channels: usize,
    block_bytes: u16,
}

impl Adpcm {
    pub fn new(kind: AdpcmKind, channels: usize, block_bytes: u16) -> Result<Self> {
        if !(1..=2).contains(&channels) {
            return Err(Error::Unsupported(format!("ADPCM with {channels} channels")));
        }
        let adpcm = Self { kind, channels, block_bytes };
        match adpcm.frames_in_block(block_bytes.into()) {
            ..=2 => Err(Error::Damaged("its blocks are too short for any audio")),
            _ => Ok(adpcm),
        }
    }

    pub fn channels(self) -> usize {
        self.channels
    }

    pub fn block_bytes(self) -> u64 {
        self.block_bytes.into()
    }

    /// The frames in a run of blocks, of which the last may be short.
    pub fn frames_in(self, bytes: u64) -> u64 {
        let block = self.block_bytes();
        bytes / block * self.frames_in_block(block) + self.frames_in_block(bytes % block)
    }

    fn frames_in_block(self, bytes: u64) -> u64 {
        match (self.kind, bytes / self.channels as u64) {
            (AdpcmKind::Microsoft, each @ 7..) => 2 + 2 * (each - 7),
            (AdpcmKind::Ima, each @ 4..) => 1 + (each - 4) / 4 * 8,
            _ => 0,
        }
    }

    /// `packet` padded to whole blocks, as Symphonia needs it, and its frames then.
    pub fn whole_blocks(self, packet: &[u8]) -> (Vec<u8>, u64) {
        let mut blocks = packet.to_vec();
        blocks.resize(packet.len().next_multiple_of(self.block_bytes.into()), 0);
        let frames = self.frames_in(blocks.len() as u64);
        (blocks, frames)
    }

    /// Fills in the sizes, and returns the codec.
    pub fn describe(self, parameters: &mut AudioCodecParameters) -> AudioCodecId {
        parameters.with_frames_per_block(self.frames_in(self.block_bytes()));
        parameters.with_max_frames_per_packet(self.frames_in(RUN_BYTES));
        match self.kind {
            AdpcmKind::Microsoft => CODEC_ID_ADPCM_MS,
            AdpcmKind::Ima => CODEC_ID_ADPCM_IMA_WAV,
        }
    }
}
