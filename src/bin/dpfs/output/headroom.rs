//! Restored peaks pass full scale. For a file of integers, or a lossy one, the whole result waits on disk, until it is
//! known how far it must be turned down.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use dpfs::denoise::Clip;
use dpfs::internal::codec::{Error, Writer};

/// The largest peak that 16 bits can hold, with room for dither.
pub const HIGHEST: f32 = 1.0 - 2.0 / 32_768.0;
/// −1 dB, the usual room for the peaks that a lossy codec adds.
pub const HIGHEST_LOSSY: f32 = 0.891;

pub struct Spool {
    file: File,
    /// The number of samples in each piece.
    pieces: Vec<usize>,
    peak: f32,
    ceiling: f32,
}

impl Spool {
    /// Makes a nameless file beside `output`, where there should be room. Peaks that pass full
    /// scale will be brought down to `ceiling`.
    pub fn beside(output: &Path, ceiling: f32) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(super::scratch_for(output));
        Ok(Self { file: file.map_err(Error::Write)?, pieces: Vec::new(), peak: 0.0, ceiling })
    }

    pub fn push(&mut self, clip: &Clip) -> Result<(), Error> {
        self.pieces.push(clip.samples().len());
        self.peak = clip.samples().iter().fold(self.peak, |peak, v| peak.max(v.abs()));
        self.file.write_all(bytemuck::cast_slice(clip.samples())).map_err(Error::Write)
    }

    /// Writes all of it, turned down just enough, and returns by how many decibels, if any.
    pub fn drain(
        mut self,
        writer: &mut Writer,
        channels: usize,
        rate: u32,
    ) -> Result<Option<f32>, Error> {
        let gain = (self.peak > 1.0).then(|| self.ceiling / self.peak);
        self.file.rewind().map_err(Error::Write)?;
        for len in self.pieces {
            let mut samples = vec![0.0_f32; len];
            self.file.read_exact(bytemuck::cast_slice_mut(&mut samples)).map_err(Error::Write)?;
            samples.iter_mut().for_each(|v| *v *= gain.unwrap_or(1.0));
            let clip = Clip::new(samples, channels, rate).map_err(io::Error::other);
            writer.write(&clip.map_err(Error::Write)?)?;
        }
        Ok(gain.map(|gain| -20.0 * gain.log10()))
    }
}
