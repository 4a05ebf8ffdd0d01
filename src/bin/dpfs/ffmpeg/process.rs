//! Running ffmpeg and ffprobe: with no shell, on files alone, and never for longer than ourselves.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use super::Error;
use crate::interrupt::{self, lock};

/// The formats that hold their own sound. Playlists, scripts and picture sequences name other files.
const SELF_CONTAINED: &str = "aac,ac3,aiff,amr,amrnb,amrwb,ape,asf,au,avi,caf,dsf,dss,dts,dtshd,dv,eac3,\
                              flac,flv,g722,gsm,iff,ircam,loas,matroska,mlp,mov,mp3,mpc,mpc8,mpeg,\
                              mpegts,mxf,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,tak,truehd,tta,voc,w64,\
                              wav,wtv,wv,xwma";
/// Before version 6.1, ffmpeg says these and then reports success.
const FATAL: [&str; 2] = ["Error writing trailer", "Error closing file"];
/// A damaged file can draw a complaint for every packet.
const LINES_KEPT: usize = 16;

#[derive(Default)]
pub struct Arguments(Vec<OsString>);

impl Arguments {
    /// Adds options, split at their spaces. No name or text of the user's may come this way.
    pub fn add(&mut self, words: impl AsRef<str>) -> &mut Self {
        self.0.extend(words.as_ref().split_whitespace().map(Into::into));
        self
    }

    pub fn word(&mut self, word: impl Into<OsString>) -> &mut Self {
        self.0.push(word.into());
        self
    }

    /// With its protocol in front, no name can be taken for an option or for another protocol.
    pub fn file(&mut self, path: &Path) -> &mut Self {
        self.word(["file:".as_ref(), path.as_os_str()].join("".as_ref()))
    }

    pub fn append(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn recording(&mut self, path: &Path) -> &mut Self {
        self.add("-protocol_whitelist file -format_whitelist")
            .word(SELF_CONTAINED)
            .add("-i")
            .file(path)
    }
}

/// A running program, which dropping ends.
pub struct Process {
    program: &'static str,
    child: Arc<Mutex<Child>>,
    complaints: Option<JoinHandle<Vec<String>>>,
    pub(super) input: Option<ChildStdin>,
    pub(super) output: ChildStdout,
}

impl Process {
    pub(super) fn start(program: &'static str, arguments: &Arguments) -> Result<Self, Error> {
        let mut command = Command::new(program);
        command.args(["-v", "error"]).args((program == "ffmpeg").then_some("-nostdin"));
        command.args(&arguments.0).env_remove("FFREPORT");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut litter = interrupt::hold();
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Error::Missing(program),
            _ => Error::Failed(program, error.to_string()),
        })?;
        let (input, output) = (child.stdin.take(), child.stdout.take().expect("it is piped"));
        let complaints = child.stderr.take().map(|pipe| thread::spawn(|| last_lines(pipe)));
        let child = Arc::new(Mutex::new(child));
        litter.children.retain(|child| child.strong_count() > 0);
        litter.children.push(Arc::downgrade(&child));
        Ok(Self { program, child, complaints, input, output })
    }

    /// All that the program prints.
    pub(super) fn run(program: &'static str, arguments: &Arguments) -> Result<Vec<u8>, Error> {
        let (mut process, mut printed) = (Self::start(program, arguments)?, Vec::new());
        process.input = None;
        let read = process.output.read_to_end(&mut printed);
        read.map_err(|error| Error::Failed(program, error.to_string()))?;
        process.finish().map(|_| printed)
    }

    /// Waits for its end. If it succeeded in spite of some complaint, that is returned.
    pub(super) fn finish(&mut self) -> Result<Option<String>, Error> {
        self.input = None;
        // Its standard error closes when it ends. To wait for it directly would hold the lock that an
        // interruption needs.
        let lines =
            self.complaints.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let status = loop {
            let status = lock(&self.child).try_wait();
            match status.map_err(|error| Error::Failed(self.program, error.to_string()))? {
                Some(status) => break status,
                None => thread::sleep(interrupt::POLL / 10),
            }
        };
        let is_fatal = |line: &String| FATAL.iter().any(|words| line.contains(words));
        if status.success() && !lines.iter().any(is_fatal) {
            return Ok(lines.into_iter().next());
        }
        let said = lines.into_iter().next().filter(|_| status.code().is_some());
        Err(Error::Failed(self.program, said.unwrap_or_else(|| status.to_string())))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        interrupt::end(&self.child);
    }
}

fn last_lines(pipe: ChildStderr) -> Vec<String> {
    let mut lines = VecDeque::new();
    for line in BufReader::new(pipe).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        // Many begin like `[mp4 @ 0x55d0c8]`.
        let mut words = line.trim();
        while let Some((_, rest)) = words.strip_prefix('[').and_then(|rest| rest.split_once("] ")) {
            words = rest;
        }
        lines.extend((!words.is_empty()).then(|| words.to_owned()));
        lines.drain(..lines.len().saturating_sub(LINES_KEPT));
    }
    lines.into()
}
