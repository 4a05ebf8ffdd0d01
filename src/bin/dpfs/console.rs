//! Everything that is said to the user.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::panic;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::Failure;

pub fn error(error: &impl Display) {
    // Ctrl-C reaches ffmpeg too, and its end is then no error.
    drop(crate::interrupt::hold());
    say(&format!("error: {error}"));
}

pub fn warning(file: &Path, warning: impl Display) {
    remark(format!("{}: {warning}", file.display()));
}

/// What was done as asked.
pub fn note(file: &Path, note: impl Display) {
    say(&format!("{}: {note}", file.display()));
}

/// A warning that is about no one file.
pub fn remark(warning: impl Display) {
    say(&format!("warning: {warning}"));
}

/// Whether a person sees standard error and can answer on standard input.
pub fn can_ask() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// The answer, in lower case.
pub fn ask(question: &str) -> String {
    let mut answer = String::new();
    let _ = write!(io::stderr(), "{} ", printable(question));
    let _ = io::stdin().read_line(&mut answer);
    answer.trim().to_lowercase()
}

/// A bar that is drawn only on a terminal, and leaves nothing behind.
pub fn progress(file: &Path, frames: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left");
    ProgressBar::new(frames)
        .with_style(style.expect("the template is valid"))
        .with_message(printable(&file.file_name().unwrap_or_default().to_string_lossy()))
        .with_finish(ProgressFinish::AndClear)
}

/// Symphonia panics on some damaged files. The reader catches that and reports the damage itself.
pub fn hide_caught_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !dpfs::internal::codec::is_catching_panics() {
            report(panic);
        }
    }));
}

fn say(line: &str) {
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// A file's name may hold line breaks and terminal commands.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

/// Writes to standard output. A reader that has gone, as `head` does, is no failure.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Printing(error)),
        _ => Ok(()),
    }
}
