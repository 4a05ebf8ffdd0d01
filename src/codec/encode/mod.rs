//! From samples to a file.

pub(super) mod flac;
mod quantise;
pub(super) mod wav;

use std::io::{Seek, Write};

use super::{Container, Depth, Error, Info, Result};
use crate::audio::Clip;
use quantise::Quantiser;

/// Frames are converted this many at a time, which keeps the work in the processor's cache.
const BATCH: usize = 4096;

/// Writes one kind of file.
pub(super) trait Encoder {
    /// Appends interleaved samples: integers of the file's depth, or the bits of floats.
    fn write(&mut self, words: &[i32]) -> Result<()>;

    /// Completes the file.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Saves a recording piece by piece. The file does not depend on how the pieces are cut.
pub struct Writer<'a> {
    encoder: Box<dyn Encoder + 'a>,
    rate: u32,
    channels: usize,
    quantiser: Quantiser,
}

impl<'a> Writer<'a> {
    /// Starts a file like `source` in the empty `sink`, dithered if `depth` is less than its own.
    ///
    /// The length of `source` decides between WAV and RF64; less than that may be written.
    pub fn new(
        sink: impl Write + Seek + 'a,
        source: &Info,
        container: Container,
        depth: Depth,
    ) -> Result<Self> {
        Clip::check_shape(source.channels, source.rate)?;
        let encoder = container.encoder(sink, source, depth)?;
        let quantiser = Quantiser::new(depth, depth < source.depth.unwrap_or(Depth::Float32));
        Ok(Self { encoder, rate: source.rate, channels: source.channels, quantiser })
    }

    /// Appends `clip`.
    pub fn write(&mut self, clip: &Clip) -> Result<()> {
        if (clip.rate(), clip.channels()) != (self.rate, self.channels) {
            return Err(Error::Mismatch);
        }
        for start in (0..clip.frames()).step_by(BATCH) {
            let words = self.quantiser.convert(clip, start..clip.frames().min(start + BATCH));
            self.encoder.write(words)?;
        }
        Ok(())
    }

    /// Completes the file, and returns how many samples were beyond full scale and so clipped.
    pub fn finish(self) -> Result<u64> {
        self.encoder.finish()?;
        Ok(self.quantiser.clipped())
    }
}
