use std::cell::RefCell;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::rc::Rc;

use flac_codec::encode::{FlacSampleWriter, Options};

use super::{Encoder, flac_labels};
use crate::codec::{Depth, Error, Info, Result};

/// Room for a seek point every ten seconds, at 18 bytes each.
const PADDING_A_SECOND: u64 = 2;

pub struct Flac<W: Write + Seek> {
    encoder: FlacSampleWriter<BufWriter<Sink<W>>>,
    late_failure: Rc<RefCell<Option<io::Error>>>,
}

impl<W: Write + Seek> Flac<W> {
    pub fn new(sink: W, source: &Info, depth: Depth, lost: &mut Vec<String>) -> Result<Self> {
        let padding = 4096 + PADDING_A_SECOND * source.frames / u64::from(source.rate);
        let mut options = Options::default().fast_channel_correlation(true);
        options = options.padding(padding as u32).map_err(|_| Error::TooLong)?;
        let options = flac_labels::add(options, &source.labels, lost);
        let (bits, channels) = (8 * depth.bytes() as u32, source.channels as u8);
        let late_failure = Rc::default();
        let sink = BufWriter::new(Sink { inner: sink, failure: Rc::clone(&late_failure) });
        let encoder = FlacSampleWriter::new(sink, options, source.rate, bits, channels, None);
        Ok(Self { encoder: encoder.map_err(failure)?, late_failure })
    }
}

impl<W: Write + Seek> Encoder for Flac<W> {
    fn write(&mut self, words: &[i32]) -> Result<()> {
        self.encoder.write(words).map_err(failure)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.encoder.finalize().map_err(failure)?;
        self.late_failure.take().map_or(Ok(()), |error| Err(Error::Write(error)))
    }
}

/// The encoder drops its buffered sink without flushing it, which would hide a last failed write.
struct Sink<W> {
    inner: W,
    failure: Rc<RefCell<Option<io::Error>>>,
}

impl<W: Write> Write for Sink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write_all(bytes).and_then(|()| self.inner.flush());
        written.map(|()| bytes.len()).inspect_err(|error| {
            self.failure.replace(Some(error.kind().into()));
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<W: Seek> Seek for Sink<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

fn failure(error: flac_codec::Error) -> Error {
    Error::Write(match error {
        flac_codec::Error::Io(error) => error,
        other => io::Error::other(other),
    })
}
