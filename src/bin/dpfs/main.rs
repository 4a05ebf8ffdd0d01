//! The `dpfs` command.

mod args;
mod clean;
mod console;
mod estimate;
mod failure;
mod ffmpeg;
mod heap;
mod inspect;
mod interrupt;
mod model;
mod noise;
mod output;
mod paths;
mod plan;
mod reference;
mod source;
mod trace;

use std::process::ExitCode;

use args::{Command, Denoise, manual};
use failure::Failure;

fn main() -> ExitCode {
    heap::keep_freed_memory();
    console::hide_caught_panics();
    run(args::parse()).inspect_err(console::error).unwrap_or_else(|failure| failure.exit_code())
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    interrupt::watch_signals()?;
    match command {
        Command::Denoise(args) => denoise(&args),
        Command::Repair(args) => denoise(&args.into_denoise()?),
        Command::Inspect(args) => inspect::run(&args),
        Command::Model(command) => model::run(&command).map(|()| ExitCode::SUCCESS),
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => print(&manual::man_page().map_err(Failure::Printing)?),
    }
}

/// A file that fails does not stop the rest.
fn denoise(args: &Denoise) -> Result<ExitCode, Failure> {
    let mut settings = args.flags.settings.clone();
    settings.profile = args.profile.as_deref().map(noise::load).transpose()?;
    if !settings.keep_noise {
        settings.voice_model = model::chosen(args.voice_model.as_deref())?;
    }
    let (tasks, consent) = plan::plan(args)?;
    let outcomes = tasks
        .iter()
        .map(|task| clean::run(task, args, settings.clone(), &consent).inspect_err(console::error));
    let failures = outcomes.filter(Result::is_err).count();
    // Only now, so that a failure is always one line.
    if failures < tasks.len() {
        let doubts = args.noise.iter().flat_map(|stretch| &stretch.doubt);
        doubts.chain(&args.flags.idle).for_each(console::remark);
    }
    Ok(if failures > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn print(text: &[u8]) -> Result<ExitCode, Failure> {
    console::print(text).map(|()| ExitCode::SUCCESS)
}
