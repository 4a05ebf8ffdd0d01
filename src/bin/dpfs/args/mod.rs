//! The command line, from its words to what they ask for.

mod files;
pub mod manual;
mod places;
mod quantity;
mod rejoin;
mod repair;
mod settings;
mod stretch;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Arg, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use crate::console;
pub use files::{Bits, Files, Format};
use repair::Repair;
use settings::SettingFlags;
pub use stretch::TimeRange;

/// Removes noise from recordings with Adaptive DPFS.
#[derive(Parser)]
#[command(name = "dpfs", version)]
pub enum Command {
    /// Removes the noise from one recording, or from several into a folder.
    #[command(override_usage = "dpfs denoise IN OUT [OPTIONS]\n       \
                                dpfs denoise IN... FOLDER [OPTIONS]")]
    Denoise(Box<Denoise>),
    /// Mends clipping, clicks and dropouts, and changes nothing else.
    #[command(override_usage = "dpfs repair IN OUT [OPTIONS]\n       \
                                dpfs repair IN... FOLDER [OPTIONS]")]
    Repair(Box<Repair>),
    /// Tells what is wrong with a recording, and what of that `denoise` removes.
    Inspect(Inspect),
    /// Gets or removes DeepFilterNet3, a stronger model for noisy speech than the built-in one.
    #[command(subcommand)]
    Model(ModelCommand),
    /// Prints the script with which a shell completes these commands and their flags.
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Prints the man page.
    Man,
}

#[derive(Subcommand)]
pub enum ModelCommand {
    /// Downloads it from its makers, 8 MB, and keeps it in your cache folder. From then on it is used.
    Fetch {
        /// Another address of the same file
        #[arg(long, value_name = "URL", default_value = dpfs::internal::ARCHIVE.url)]
        from: String,
    },
    /// Keeps a copy that you have at hand.
    Add {
        /// DeepFilterNet3_onnx.tar.gz
        file: PathBuf,
    },
    /// Says whether it is kept, and where.
    List,
    /// Deletes it, which leaves the built-in model.
    Remove,
}

#[derive(Args)]
pub struct Inspect {
    /// The recordings, or folders of them. `-` is standard input
    #[arg(value_name = "IN", required = true)]
    pub inputs: Vec<PathBuf>,

    /// Which of several sound tracks to use, from 1
    #[arg(long, value_name = "N")]
    pub track: Option<NonZeroUsize>,

    /// Prints JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Default)]
pub struct Denoise {
    #[command(flatten)]
    pub files: Files,

    /// A stretch that holds only noise, to learn it from, as in 0-1.5 or 1:03-1:05 [default: it is
    /// estimated]
    #[arg(long, value_name = "START-END", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["profile", "noiseLevel"])]
    pub noise: Option<TimeRange>,

    /// Saves the noise that --noise learns
    #[arg(long, value_name = "FILE.json", requires = "noise")]
    pub save_profile: Option<PathBuf>,

    /// Removes the noise of a saved profile
    #[arg(long, value_name = "FILE.json", conflicts_with_all = ["noiseLevel", "save_profile"])]
    pub profile: Option<PathBuf>,

    /// DeepFilterNet3's file, or `none` for the built-in model alone [default: DPFS_VOICE_MODEL, or
    /// else what `dpfs model` keeps]
    #[arg(long, value_name = "FILE")]
    pub voice_model: Option<PathBuf>,

    /// Prints an estimate of the ISNR, for which no clean recording is needed
    #[arg(long)]
    pub estimate: bool,

    #[command(flatten)]
    pub flags: SettingFlags,
}

/// The command, or an exit with help or with one line on what is wrong.
pub fn parse() -> Command {
    let in_any_case = |arg: Arg| {
        let takes_values = arg.get_action().takes_values();
        arg.ignore_case(takes_values)
    };
    let matches = Command::command()
        .mut_subcommands(|command| command.mut_args(in_any_case))
        .mut_subcommand("denoise", |command| command.mut_args(everyday_first))
        .try_get_matches_from(rejoin::rejoin(std::env::args_os()));
    matches.and_then(|matches| Command::from_arg_matches(&matches)).unwrap_or_else(|e| refuse(&e))
}

/// Puts the flags that most users want at the top of the help, in this order.
fn everyday_first(arg: Arg) -> Arg {
    const EVERYDAY: [&str; 9] = [
        "repair",
        "reduction",
        "sensitivity",
        "content",
        "loudness",
        "levelVoices",
        "output",
        "format",
        "overwrite",
    ];
    match EVERYDAY.iter().position(|name| arg.get_id() == name) {
        Some(place) => arg.help_heading(None).display_order(place),
        None if arg.is_positional() || arg.get_help_heading().is_some() => arg,
        None => arg.help_heading("More options"),
    }
}

fn refuse(error: &clap::Error) -> ! {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.to_string();
    let lines = text.trim_start_matches("error:").lines().map(str::trim);
    let cause =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let cause: Vec<_> = cause.filter(|line| !line.is_empty()).collect();
    let named = std::env::args_os().nth(1).and_then(|name| name.into_string().ok());
    let command = named.filter(|name| Command::has_subcommand(name)).unwrap_or("denoise".into());
    console::error(&format!("{} (see `dpfs {command} --help`)", cause.join(" ")));
    std::process::exit(error.exit_code())
}
