//! The `dpfs` command.

mod args;
mod batch;
mod clean;
mod console;
mod failure;
mod headroom;
mod heap;
mod inspect;
mod noise;
mod reference;
mod repair;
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
    let outcome = match args::parse() {
        Command::Denoise(args) => denoise(&args),
        Command::Repair(args) => args.into_denoise().and_then(|args| denoise(&args)),
        Command::Inspect(args) => inspect::run(&args).map(|()| ExitCode::SUCCESS),
    };
    outcome.inspect_err(console::error).unwrap_or_else(|failure| failure.exit_code())
}

/// A file that fails does not stop the rest.
fn denoise(args: &Denoise) -> Result<ExitCode, Failure> {
    let mut settings = args.flags.settings.clone();
    settings.profile = args.profile.as_deref().map(noise::load).transpose()?;
    let tasks = batch::plan(args)?;
    staged::discard_on_signals()?;
    let outcomes = tasks
        .iter()
        .map(|task| clean::run(task, args, settings.clone()).inspect_err(console::error));
    if outcomes.filter(Result::is_err).count() > 0 {
        return Ok(ExitCode::FAILURE);
    }
    // Only now, so that a failure is always one line.
    args.flags.idle.iter().for_each(console::remark);
    Ok(ExitCode::SUCCESS)
}
