use std::collections::HashMap;

use super::{Decoder, Encoding};
use crate::codec::Result;

/// Measures the packets of Vorbis, which the decoder alone can do.
///
/// A packet gives a quarter of its own window and a quarter of the one before. Its first byte
/// decides the window, so each such byte needs decoding only once.
pub struct VorbisRuler {
    decoder: Decoder,
    planes: Vec<Vec<f32>>,
    quarters: HashMap<u8, u64>,
    previous: Option<u64>,
}

impl VorbisRuler {
    pub fn new(encoding: &Encoding) -> Result<Self> {
        let (decoder, planes) = (Decoder::new(encoding)?, vec![Vec::new(); encoding.channels]);
        Ok(Self { decoder, planes, quarters: HashMap::new(), previous: None })
    }

    /// The frames in the next packet, unless it is damaged.
    pub fn frames_in(&mut self, packet: &[u8]) -> Option<u64> {
        let first = *packet.first()?;
        if !self.quarters.contains_key(&first) {
            // After itself, a packet gives two of its own quarters.
            (0..2).try_for_each(|_| self.decoder.decode(packet, &mut self.planes)).ok()?;
            self.quarters.insert(first, self.planes[0].len() as u64 / 2);
        }
        let quarter = self.quarters[&first];
        Some(quarter + self.previous.replace(quarter).unwrap_or(quarter))
    }
}
