//! What an encoder notes about a whole MP3.

use std::ops::Range;

use crate::codec::Result;
use crate::codec::container::apple;
use crate::codec::decode::MpegHeader;
use crate::codec::fields::Fields;

/// The frames by which every MP3 decoder lags. Encoders leave them out of the delay that they note.
const DECODER_DELAY: u64 = 529;
/// No encoder lags less than the one in iTunes.
const LEAST_ENCODER_DELAY: u64 = 528;

/// The content of a first packet that holds no sound: Xing's or Fraunhofer's.
#[derive(Default)]
pub struct Summary {
    /// How many packets follow.
    pub packets: Option<u64>,
    /// The frames to drop from the start and from the end, by LAME's addition.
    pub trim: Option<(u64, u64)>,
}

impl Summary {
    pub const BYTES: u64 = 192;

    pub fn read(packet: &[u8]) -> Option<Self> {
        let header = MpegHeader::read(packet).filter(|header| header.layer == 3)?;
        if packet.get(36..40) == Some(b"VBRI") {
            let packets = Fields::big(packet.get(50..)?).uint(4).ok();
            return Some(Self { packets, trim: None });
        }
        let side_bytes = match (header.rate >= 32_000, header.channels) {
            (true, 2) => 32,
            (false, 1) => 9,
            _ => 17,
        };
        let mut fields = Fields::big(packet.get(4 + side_bytes..)?);
        matches!(&fields.code().ok()?, b"Xing" | b"Info").then(|| {
            let mut summary = Self::default();
            // A short packet has room for only the first fields.
            summary.read_xing(&mut fields).ok();
            summary
        })
    }

    fn read_xing(&mut self, fields: &mut Fields) -> Result<()> {
        let flags = fields.u32()?;
        if flags & 1 != 0 {
            self.packets = Some(fields.uint(4)?).filter(|&count| count > 0);
        }
        for (flag, bytes) in [(2, 4), (4, 100), (8, 4)] {
            fields.skip(if flags & flag == 0 { 0 } else { bytes })?;
        }
        if matches!(&fields.code()?, b"LAME" | b"Lavf" | b"Lavc") {
            let both = fields.skip(17)?.uint(3)?;
            let padding = (both & 0xfff).saturating_sub(DECODER_DELAY);
            self.trim = Some(((both >> 12) + DECODER_DELAY, padding));
        }
        Ok(())
    }
}

/// The recording among an MP3's `frames`, by its `iTunSMPB` tag. Some programs count the decoder's
/// delay in it, which shows by its size.
pub fn by_itunes(note: &str, frames: u64) -> Option<Range<u64>> {
    let Range { start, end } = apple::gapless(note)?;
    let lag = if start < LEAST_ENCODER_DELAY + DECODER_DELAY { DECODER_DELAY } else { 0 };
    apple::within(start + lag..end.saturating_add(lag), frames)
}
