//! From samples to a WAV or FLAC file.

mod flac;
mod quantise;
mod wav;

use std::io::{Seek, Write};

use serde::Deserialize;

use super::{Depth, Error, Info, Result};
use crate::denoise::Clip;
use flac::Flac;
use quantise::Quantiser;
use wav::Wav;

/// Frames are converted this many at a time, which keeps the work in the processor's cache.
const BATCH: usize = 4096;

/// A kind of file that can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Container {
    /// WAV, or RF64 past 4 GB.
    Wav,
    /// FLAC, which has no floating point and at most eight channels.
    Flac,
}

impl Container {
    /// The depth that keeps most of the recording in this kind of file.
    pub fn default_depth(self, info: &Info) -> Depth {
        match self {
            Self::Wav => info.default_depth(),
            Self::Flac => info.default_depth().min(Depth::Int24),
        }
    }
}

enum Format<W: Write + Seek> {
    Wav(Wav<W>),
    Flac(Box<Flac<W>>),
}

/// Saves a recording piece by piece. The file does not depend on how the pieces are cut.
pub struct Writer<W: Write + Seek> {
    format: Format<W>,
    rate: u32,
    channels: usize,
    quantiser: Quantiser,
}

impl<W: Write + Seek> Writer<W> {
    /// Starts a file like `source` in the empty `sink`, dithered if `depth` is less than its own.
    ///
    /// The length of `source` decides between WAV and RF64; less than that may be written.
    pub fn new(sink: W, source: &Info, container: Container, depth: Depth) -> Result<Self> {
        Clip::check_shape(source.channels, source.rate)?;
        let format = match container {
            Container::Wav => Format::Wav(Wav::new(sink, source, depth)?),
            Container::Flac => Format::Flac(Box::new(Flac::new(sink, source, depth)?)),
        };
        let quantiser = Quantiser::new(depth, depth < source.depth.unwrap_or(Depth::Float32));
        Ok(Self { format, rate: source.rate, channels: source.channels, quantiser })
    }

    /// Appends `clip`.
    pub fn write(&mut self, clip: &Clip) -> Result<()> {
        if (clip.rate(), clip.channels()) != (self.rate, self.channels) {
            return Err(Error::Mismatch);
        }
        for start in (0..clip.frames()).step_by(BATCH) {
            let words = self.quantiser.convert(clip, start..clip.frames().min(start + BATCH));
            match &mut self.format {
                Format::Wav(wav) => wav.write(words)?,
                Format::Flac(flac) => flac.write(words)?,
            }
        }
        Ok(())
    }

    /// Completes the file, and returns how many samples were beyond full scale and so clipped.
    pub fn finish(self) -> Result<u64> {
        match self.format {
            Format::Wav(wav) => wav.finish()?,
            Format::Flac(flac) => flac.finish()?,
        }
        Ok(self.quantiser.clipped())
    }
}
