use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

/// Why the command, or one file of it, failed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("cannot watch for signals: {0}")]
    Signals(std::io::Error),
    #[error("cannot write to standard output: {0}")]
    Printing(std::io::Error),
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    #[error(transparent)]
    Denoise(#[from] dpfs::denoise::Error),
}

impl Failure {
    /// 2 for a wrong command, as clap has it, and otherwise 1.
    pub fn exit_code(&self) -> ExitCode {
        if matches!(self, Self::Usage(_)) { ExitCode::from(2) } else { ExitCode::FAILURE }
    }

    pub fn of(file: &Path, cause: impl Display) -> Self {
        Self::File { file: file.display().to_string(), cause: cause.to_string() }
    }
}

/// Names the file that an error is about.
pub trait About<T> {
    fn about(self, file: &Path) -> Result<T, Failure>;
}

impl<T, E: Display> About<T> for Result<T, E> {
    fn about(self, file: &Path) -> Result<T, Failure> {
        self.map_err(|cause| Failure::of(file, cause))
    }
}
