//! The sound goes to ffmpeg as WAV, so it is rounded and dithered as in our own files.

use std::io::{self, Seek, SeekFrom, Write};
use std::process::ChildStdin;

use dpfs::internal::codec::{Container, Depth, Info, Labels, Writer};

use super::Error;
use super::process::{Arguments, Process};
use super::sound::Sound;

/// Starts ffmpeg, and gives the writer to its standard input.
pub fn feed(
    arguments: &Arguments,
    info: &Info,
    sound: &Sound,
) -> Result<(Process, Writer<'static>), Error> {
    let mut process = Process::start("ffmpeg", arguments)?;
    let labels = Labels { speakers: sound.speakers, ..Labels::default() };
    let (pipe, depth) = (Pipe(process.input.take()), sound.depth.unwrap_or(Depth::Float32));
    match Writer::new(pipe, &Info { labels, ..info.clone() }, Container::Wav, depth) {
        Ok(writer) => Ok((process, writer)),
        Err(error) => Err(process.finish().err().unwrap_or(error.into())),
    }
}

/// A WAV writer seeks only to go over its header at the end, so a seek closes the pipe.
struct Pipe(Option<ChildStdin>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.as_mut().map_or(Ok(bytes.len()), |pipe| pipe.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Pipe {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        self.0 = None;
        Ok(0)
    }
}
