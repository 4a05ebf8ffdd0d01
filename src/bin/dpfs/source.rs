use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;

use dpfs::denoise::Clip;
use dpfs::internal::Survey;
use dpfs::internal::codec::{Error, Info, Reader};

use crate::console;
use crate::failure::{About, Failure};

/// A recording on disk, whose errors name it.
pub struct Source<'a> {
    path: &'a Path,
    reader: Reader,
    position: u64,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Failure> {
        // Checked first, since opening a pipe waits for its writer.
        if !fs::metadata(path).map_err(Error::Read).about(path)?.is_file() {
            return Err(Failure::of(path, "a folder, pipe or device: name an audio file"));
        }
        let reader = File::open(path).map_err(Error::Read).and_then(Reader::open).about(path)?;
        Ok(Self { path, reader, position: 0 })
    }

    pub fn path(&self) -> &Path {
        self.path
    }

    pub fn info(&self) -> &Info {
        self.reader.info()
    }

    pub fn read(&mut self, frames: Range<u64>) -> Result<Clip, Failure> {
        self.reader.read(frames).about(self.path)
    }

    /// What the survey reads.
    pub fn excerpts(&mut self) -> Result<Vec<Clip>, Failure> {
        let &Info { frames, channels, rate, .. } = self.info();
        Survey::plan(frames, channels, rate).into_iter().map(|frames| self.read(frames)).collect()
    }

    /// The `count` frames after those of the last call, or fewer at the end.
    pub fn next(&mut self, count: usize) -> Result<Clip, Failure> {
        let start = self.position;
        self.position += count as u64;
        self.read(start..self.position)
    }

    pub fn report_warnings(&self) {
        self.reader.warnings().iter().for_each(|warning| console::warning(self.path, warning));
    }
}
