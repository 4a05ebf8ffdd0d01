use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Error, Result, labels};

const BUFFER_BYTES: usize = 32 << 10;
/// No real header, table or packet is larger, so nothing larger is allocated for one.
const LARGEST_READ: u64 = 64 << 20;
const TOO_LARGE: Error = Error::Damaged("a header or packet is absurdly large");

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

struct Shared {
    source: BufReader<Box<dyn Source>>,
    /// Unknown after a failed read.
    position: Option<u64>,
}

/// The bytes of a file, or of a part of it, by position. Clones share the file.
#[derive(Clone)]
pub struct Input {
    shared: Arc<Mutex<Shared>>,
    start: u64,
    len: u64,
    /// Read in place of the first bytes.
    header: Arc<[u8]>,
}

impl Input {
    pub fn new(mut source: impl Read + Seek + Send + 'static) -> Result<Self> {
        let len = source.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        let source = BufReader::with_capacity(BUFFER_BYTES, Box::new(source) as Box<dyn Source>);
        let shared = Arc::new(Mutex::new(Shared { source, position: None }));
        Ok(Self { shared, start: 0, len, header: Arc::default() })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// As much of `range` as lies inside the input.
    pub fn clamp(&self, range: Range<u64>) -> Range<u64> {
        let end = range.end.min(self.len);
        range.start.min(end)..end
    }

    pub fn part(&self, range: Range<u64>) -> Self {
        let Range { start, end } = self.clamp(range);
        let header = self.header_from(start).into();
        Self { shared: self.shared.clone(), start: self.start + start, len: end - start, header }
    }

    /// The same bytes, with `header` in place of the first.
    pub fn with_header(self, header: &[u8]) -> Self {
        Self { header: header.into(), ..self }
    }

    fn header_from(&self, offset: u64) -> &[u8] {
        &self.header[offset.min(self.header.len() as u64) as usize..]
    }

    /// Where `pattern` next occurs, for reading on after damage.
    pub fn find(&self, pattern: &[u8], from: u64) -> Result<Option<u64>> {
        const WINDOW: u64 = 1024;
        for start in (from..self.len).step_by(WINDOW as usize) {
            let bytes = self.bytes(start..start + WINDOW + pattern.len() as u64 - 1)?;
            if let Some(at) = bytes.windows(pattern.len()).position(|window| window == pattern) {
                return Ok(Some(start + at as u64));
            }
        }
        Ok(None)
    }

    /// The text of a tag.
    pub fn text(&self, range: Range<u64>) -> Result<String> {
        Ok(labels::text(&self.head(range, labels::LONGEST)?))
    }

    /// The bytes of `range`, or fewer where the input ends.
    pub fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let Range { start, end } = self.clamp(range);
        if end - start > LARGEST_READ {
            return Err(TOO_LARGE);
        }
        let mut bytes = vec![0; (end - start) as usize];
        self.fill(start, &mut bytes).map_err(Error::Read)?;
        Ok(bytes)
    }

    /// The bytes of several ranges, end to end.
    pub fn joined(&self, ranges: &[Range<u64>]) -> Result<Vec<u8>> {
        if ranges.iter().map(|range| range.end - range.start).sum::<u64>() > LARGEST_READ {
            return Err(TOO_LARGE);
        }
        let pieces = ranges.iter().map(|range| self.bytes(range.clone()));
        Ok(pieces.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Up to `count` bytes from the start of `range`.
    pub fn head(&self, range: Range<u64>, count: u64) -> Result<Vec<u8>> {
        self.bytes(range.start..range.end.min(range.start.saturating_add(count)))
    }

    /// The input as Symphonia reads it.
    pub fn stream(&self) -> MediaSourceStream<'static> {
        let cursor = Cursor { input: self.clone(), position: 0 };
        MediaSourceStream::new(Box::new(cursor), Default::default())
    }

    fn fill(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let target = self.start + offset;
        match shared.position.take() {
            // Unlike `seek`, this keeps the buffer.
            Some(position) => shared.source.seek_relative(target as i64 - position as i64)?,
            None => drop(shared.source.seek(SeekFrom::Start(target))?),
        }
        shared.source.read_exact(bytes)?;
        shared.position = Some(target + bytes.len() as u64);
        bytes.iter_mut().zip(self.header_from(offset)).for_each(|(byte, new)| *byte = *new);
        Ok(())
    }
}

struct Cursor {
    input: Input,
    position: u64,
}

impl Read for Cursor {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let wanted = self.position..self.position.saturating_add(bytes.len() as u64);
        let Range { start, end } = self.input.clamp(wanted);
        let count = (end - start) as usize;
        // Wrapped, so that `guarded` can tell a failing disk from a damaged file.
        self.input
            .fill(start, &mut bytes[..count])
            .map_err(|e| io::Error::other(Error::Read(e)))?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = seek_target(to, self.position, self.input.len)?;
        Ok(self.position)
    }
}

impl MediaSource for Cursor {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.input.len)
    }
}

/// Where a seek from `position` leads, in a file of `len` bytes.
pub fn seek_target(to: SeekFrom, position: u64, len: u64) -> io::Result<u64> {
    let target = match to {
        SeekFrom::Start(target) => Some(target),
        SeekFrom::End(offset) => len.checked_add_signed(offset),
        SeekFrom::Current(offset) => position.checked_add_signed(offset),
    };
    Ok(target.ok_or(io::ErrorKind::InvalidInput)?)
}
