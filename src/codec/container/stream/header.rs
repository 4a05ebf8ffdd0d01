use crate::codec::decode::{Encoding, MpegHeader};
use crate::codec::{Error, Result};

/// Enough bytes to read any header.
pub const BYTES: u64 = 7;

/// The bitrates that a header's index stands for, in kbit/s: for layers 1 to 3 of MPEG-1, and for
/// layer 1 and the others at lower rates.
const KBPS: [[u16; 14]; 5] = [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

/// What all the packets of a stream have in common.
#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Mpeg { layer: u8, rate: u32 },
    Adts { profile: u8, rate_index: u8, layout: u8, blocks: u8 },
}

#[derive(Clone, Copy)]
pub struct Header {
    pub stream: Stream,
    /// The bytes from this header to the next.
    pub size: u64,
    /// How many of them are not for the decoder.
    pub skip: u64,
    pub frames: u64,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        if let &[0xff, kind @ (0xf0 | 0xf1 | 0xf8 | 0xf9), a, b, c, d, e, ..] = bytes {
            let (rate_index, layout) = (a >> 2 & 15, (a & 1) << 2 | b >> 6);
            let stream = Stream::Adts { profile: a >> 6, rate_index, layout, blocks: (e & 3) + 1 };
            let size = u64::from(u32::from_be_bytes([0, b & 3, c, d]) >> 5);
            let skip = if kind & 1 == 0 { 9 } else { 7 };
            return (rate_index < 13 && size > skip).then_some(Self {
                stream,
                size,
                skip,
                frames: 1024,
            });
        }
        let MpegHeader { layer, rate, frames, .. } = MpegHeader::read(bytes)?;
        let row = if rate >= 32_000 { layer - 1 } else { 2 + layer.min(2) };
        let kbps = KBPS[usize::from(row)].get(usize::from(bytes[2] >> 4).checked_sub(1)?)?;
        let slot = if layer == 1 { 4 } else { 1 };
        let slots = frames * 125 * u64::from(*kbps) / u64::from(rate) / slot;
        let size = (slots + u64::from(bytes[2] >> 1 & 1)) * slot;
        Some(Self { stream: Stream::Mpeg { layer, rate }, size, skip: 0, frames })
    }
}

impl Stream {
    pub fn encoding(self) -> Result<Encoding> {
        match self {
            Self::Mpeg { rate, .. } => Encoding::mpeg(rate, 2),
            Self::Adts { layout: 0, .. } => {
                Err(Error::unsupported("Raw AAC with a channel layout of its own"))
            }
            Self::Adts { blocks: 2.., .. } => {
                Err(Error::unsupported("Raw AAC with several blocks a frame"))
            }
            Self::Adts { profile, rate_index, layout, .. } => {
                let config = [(profile + 1) << 3 | rate_index >> 1, rate_index << 7 | layout << 3];
                Encoding::aac(Some(&config), 0, 0)
            }
        }
    }
}
