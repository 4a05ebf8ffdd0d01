//! The `dpfs` command.

mod args;
mod batch;
mod clean;
mod console;
mod failure;
mod heap;
mod noise;
mod reference;
mod settings;
mod source;
mod staged;
mod trace;

use std::process::ExitCode;

use args::{Command, Denoise};
use failure::Failure;

fn main() -> ExitCode {
    heap::keep_freed_memory();
    console::hide_caught_panics();
    let Command::Denoise(args) = args::parse();
    let succeeded = denoise(&args).inspect_err(console::error).unwrap_or(false);
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether every file was cleaned. One that fails does not stop the rest.
fn denoise(args: &Denoise) -> Result<bool, Failure> {
    let mut settings = args.flags.settings.clone();
    settings.profile = args.profile.as_deref().map(noise::load).transpose()?;
    let tasks = batch::plan(args)?;
    staged::discard_on_signals()?;
    let outcomes = tasks
        .iter()
        .map(|task| clean::run(task, args, settings.clone()).inspect_err(console::error));
    Ok(outcomes.filter(Result::is_err).count() == 0)
}
