//! From samples to a file.

pub(super) mod aiff;
pub(super) mod flac;
mod flac_labels;
mod quantise;
pub(super) mod wav;
mod wav_labels;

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
    left_out: Vec<String>,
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
        let mut left_out = Vec::new();
        let encoder = container.encoder(sink, source, depth, &mut left_out)?;
        let quantiser = Quantiser::new(depth, depth < source.depth.unwrap_or(Depth::Float32));
        Ok(Self { encoder, rate: source.rate, channels: source.channels, quantiser, left_out })
    }

    /// In plain words, each of the source's labels that this file does not keep.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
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

/// Replaces `bytes` with the samples as an uncompressed file has them.
fn pack<const BIG_ENDIAN: bool>(words: &[i32], depth: Depth, bytes: &mut Vec<u8>) {
    match depth {
        Depth::Int16 => pack_low_bytes::<2, BIG_ENDIAN>(words, bytes),
        Depth::Int24 => pack_low_bytes::<3, BIG_ENDIAN>(words, bytes),
        Depth::Float32 => pack_low_bytes::<4, BIG_ENDIAN>(words, bytes),
    }
}

fn pack_low_bytes<const N: usize, const BIG_ENDIAN: bool>(words: &[i32], bytes: &mut Vec<u8>) {
    bytes.resize(words.len() * N, 0);
    for (sample, word) in bytes.as_chunks_mut::<N>().0.iter_mut().zip(words) {
        sample.copy_from_slice(&word.to_le_bytes()[..N]);
        if BIG_ENDIAN {
            sample.reverse();
        }
    }
}
