//! MP1, MP2 and MP3, by a port of minimp3. Symphonia 0.6.1 leaves one band of a mixed block unscaled,
//! which is thousands of times too loud, and refuses stereo whose channels switch windows apart.

use nanomp3_core::{DecodeError, Decoder, MAX_SAMPLES_PER_FRAME};

use crate::codec::error::guarded;
use crate::codec::{Error, Result};

#[derive(Default)]
pub struct Mpeg(Box<Decoder>);

impl Mpeg {
    /// Files that were joined end to end can switch between mono and stereo, so a packet is fitted to
    /// the number of `planes`.
    pub fn decode(&mut self, packet: &[u8], planes: &mut [Vec<f32>]) -> Result<()> {
        let mut samples = [0.0_f32; MAX_SAMPLES_PER_FRAME];
        let (frames, channels) = match guarded(|| Ok(self.0.decode(packet, &mut samples).1))? {
            Ok(frame) => (frame.samples_produced, frame.channels.num().into()),
            // A stream that was cut out of another starts so, and is silent until it has caught up.
            Err(DecodeError::ReservoirUnavailable(_)) => (0, 1),
            Err(_) => return Err(Error::Damaged("a packet makes no sense")),
        };
        let is_mono = planes.len() == 1;
        for (index, plane) in planes.iter_mut().enumerate() {
            let frames = samples.chunks_exact(channels).take(frames);
            plane.clear();
            plane.extend(frames.map(|frame| match *frame {
                [left, right] if is_mono => left.midpoint(right),
                _ => frame[index.min(channels - 1)],
            }));
        }
        Ok(())
    }
}
