//! The user's ffmpeg, for what we cannot read or write ourselves.

mod comments;
mod completion;
mod cover;
mod decode;
mod encoder;
mod feed;
mod losses;
mod padding;
mod parts;
mod probe;
mod process;
mod recipe;
mod sound;
mod stream;
mod trial;

pub use decode::decode;
pub use encoder::Encoder;
pub use probe::Probe;

/// Why ffmpeg did not do its work.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("needs ffmpeg, and `{0}` is not on the PATH: install it {INSTALL}")]
    Missing(&'static str),
    #[error("{0} failed: {1}")]
    Failed(&'static str, String),
    #[error("this ffmpeg was built without {0}: choose another format, or install {FULLER}")]
    NoEncoder(&'static str),
    #[error("cannot hold its decoded sound in {}: {}", .0.display(), .1)]
    NoRoom(std::path::PathBuf, std::io::Error),
    #[error("{0}")]
    CannotHold(String),
    #[error(transparent)]
    Codec(#[from] dpfs::internal::codec::Error),
}

const INSTALL: &str = if cfg!(windows) {
    "with `winget install ffmpeg`"
} else if cfg!(target_os = "macos") {
    "with `brew install ffmpeg`"
} else {
    "as your system's package, as with `sudo apt install ffmpeg`"
};

const FULLER: &str = if cfg!(target_os = "macos") {
    "a fuller one, with `brew install ffmpeg-full`, and put that first on the PATH"
} else {
    "a fuller one, such as Homebrew's ffmpeg-full or conda-forge's"
};

impl Error {
    /// The message, which for a missing program begins with `what` needs it.
    pub fn in_order_to(self, what: &str) -> String {
        match self {
            Self::Missing(_) => format!("{what} {self}"),
            _ => self.to_string(),
        }
    }
}
