use std::cell::Cell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::errors::Error as SymphoniaError;

use super::{FORMATS, Format, Info};
use crate::audio::Fault;

/// Why a file could not be read or written. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file has no bytes.
    #[error("the file is empty: choose another")]
    Empty,
    /// The content is in no known format.
    #[error("not a known kind of audio file: use WAV, FLAC, MP3, M4A, Ogg or AIFF")]
    NotAudio,
    /// The format is known, and there is no decoder for it.
    #[error("{0} is not supported: convert it first, as with `ffmpeg -i INPUT converted.wav`")]
    Unsupported(String),
    /// The file is sound, but holds no sound track or no samples.
    #[error("the file holds no audio: choose another")]
    NoAudio,
    /// The file has only this many sound tracks.
    #[error("there is no such sound track: the file has {0}")]
    NoSuchTrack(usize),
    /// A header contradicts itself or the file.
    #[error("the file is damaged ({0}): copy or export it again from its source")]
    Damaged(&'static str),
    /// The sound could be read, but what surrounds it is too damaged to copy.
    #[error("the rest of the file cannot be copied ({0}): save the sound alone")]
    CannotCopy(&'static str),
    /// The recording is longer than [`Info::MAX_HOURS`].
    #[error("the recording is too long: split it into parts under {} hours", Info::MAX_HOURS)]
    TooLong,
    /// The rate, the channels or a sample is out of range.
    #[error(transparent)]
    Audio(#[from] Fault),
    /// The output format cannot hold the recording.
    #[error("{} cannot hold {}: save as {}", .0.label, .1, FORMATS[0].label)]
    CannotHold(&'static Format, String),
    /// The audio given to a writer is not what it was set up for.
    #[error("the audio does not match the output's rate, channels or length")]
    Mismatch,
    /// Reading failed.
    #[error("cannot read the file: {0}")]
    Read(#[source] io::Error),
    /// Writing failed.
    #[error("cannot write the file: {0}")]
    Write(#[source] io::Error),
}

/// A fault in a file that could be read all the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// The file ends before its header says it does.
    #[error("the file is cut off: using the audio that is there")]
    CutOff,
    /// Some packets could not be decoded.
    #[error("parts of the file are damaged: they are left silent")]
    Gaps,
}

impl Error {
    const CUT_OFF: &str = "it is cut off inside a header";
    pub(super) const ENDS_EARLY: Self = Self::Damaged(Self::CUT_OFF);

    pub(super) fn unsupported(name: impl Into<String>) -> Self {
        Self::Unsupported(name.into())
    }

    /// Names a codec by the four-character code of Apple's containers.
    pub(super) fn unsupported_code(code: [u8; 4]) -> Self {
        match &code {
            b"ac-3" | b"ec-3" => Self::unsupported("Dolby Digital (AC-3)"),
            b"samr" | b"sawb" => Self::unsupported("AMR"),
            b"dtsc" | b"dtsh" | b"dtsl" | b"dtse" => Self::unsupported("DTS"),
            b"mlpa" => Self::unsupported("Dolby TrueHD"),
            b"agsm" | b"GSM " => Self::unsupported("GSM"),
            b"spex" | b"SPXN" => Self::unsupported("Speex"),
            b"ilbc" => Self::unsupported("iLBC"),
            b"apac" => Self::unsupported("Apple's spatial audio"),
            b"drms" | b"enca" => Self::unsupported("Encrypted audio"),
            _ => Self::Unsupported(format!("The codec \"{}\"", code.escape_ascii())),
        }
    }
}

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will now become an [`Error`], so that a panic hook can keep quiet.
pub fn is_catching_panics() -> bool {
    CATCHING.get()
}

/// Calls a library that may panic on a damaged file.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, SymphoniaError>) -> Result<T, Error> {
    CATCHING.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(call));
    CATCHING.set(false);
    outcome.map_err(|_| Error::Damaged("its decoder gave up"))?.map_err(|error| match error {
        SymphoniaError::IoError(error) => match error.downcast::<Error>() {
            Ok(from_input) => from_input,
            // The others come from Symphonia's own buffers, when they run out.
            Err(_) => Error::ENDS_EARLY,
        },
        SymphoniaError::Unsupported(what) => Error::Unsupported(format!("This file ({what})")),
        SymphoniaError::DecodeError(what) | SymphoniaError::LimitError(what) => {
            Error::Damaged(what)
        }
        _ => Error::Damaged("its packets are out of order"),
    })
}
