use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand, ValueEnum};
use dpfs::internal::codec::{Container, Depth, FORMATS, Format};

use crate::console;
use crate::noise::Stretch;
use crate::repair::Repair;
use crate::settings::SettingFlags;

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
    Repair(Repair),
    /// Tells what is wrong with a recording, and what of that `denoise` removes.
    Inspect(Inspect),
}

#[derive(Args)]
pub struct Inspect {
    /// The recording
    #[arg(value_name = "IN")]
    pub input: PathBuf,

    /// Prints JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Default)]
pub struct Denoise {
    /// The recordings, then where the result goes: a file or a folder
    #[arg(value_name = "FILE", required = true)]
    pub paths: Vec<PathBuf>,

    /// The folder for the results, which makes every FILE a recording
    #[arg(long, short, value_name = "FOLDER", alias = "out-dir")]
    pub output_dir: Option<PathBuf>,

    /// The kind of file to write [default: by OUT's extension; wav in a folder]
    #[arg(long, value_parser = formats())]
    pub format: Option<Container>,

    /// Bits in a sample of the result [default: as in the recording]
    #[arg(long)]
    pub depth: Option<Bits>,

    /// A stretch that holds only noise, in seconds, to learn it from [default: it is estimated]
    #[arg(long, value_name = "START:END", conflicts_with_all = ["profile", "noiseLevel"])]
    pub noise: Option<Stretch>,

    /// Saves the noise that --noise learns
    #[arg(long, value_name = "FILE.json", requires = "noise")]
    pub save_profile: Option<PathBuf>,

    /// Removes the noise of a saved profile
    #[arg(long, value_name = "FILE.json", conflicts_with_all = ["noiseLevel", "save_profile"])]
    pub profile: Option<PathBuf>,

    /// The same recording without noise: prints the ISNR against it
    #[arg(long, value_name = "CLEAN")]
    pub reference: Option<PathBuf>,

    /// Saves the figures of every iteration
    #[arg(long, value_name = "FILE.csv")]
    pub trace: Option<PathBuf>,

    /// How many segments to solve at once. The result does not depend on it [default: one for each
    /// core, up to 3]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,

    #[command(flatten)]
    pub flags: SettingFlags,
}

impl Denoise {
    pub fn threads(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        // Each thread holds a segment, so more threads than cores would only cost memory.
        self.threads.map_or(3, NonZeroUsize::get).min(cores)
    }
}

pub fn formats() -> impl TypedValueParser<Value = Container> {
    let value = |format: &Format| {
        PossibleValue::new(format.extensions[0]).aliases(format.extensions[1..].iter().copied())
    };
    PossibleValuesParser::new(FORMATS.iter().map(value))
        .try_map(|name| Container::named(&name).ok_or("no such format"))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Bits {
    #[value(name = "16", alias = "int16")]
    Sixteen,
    #[value(name = "24", alias = "int24")]
    TwentyFour,
    #[value(aliases = ["32", "float32"])]
    Float,
}

impl Bits {
    pub fn depth(self) -> Depth {
        match self {
            Self::Sixteen => Depth::Int16,
            Self::TwentyFour => Depth::Int24,
            Self::Float => Depth::Float32,
        }
    }
}

/// The command, or an exit with help or with one line on what is wrong.
pub fn parse() -> Command {
    Command::try_parse().unwrap_or_else(|error| {
        if !error.use_stderr()
            || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        {
            error.exit();
        }
        let text = error.to_string();
        let lines = text.trim_start_matches("error:").lines().map(str::trim);
        let cause =
            lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        let cause: Vec<_> = cause.filter(|line| !line.is_empty()).collect();
        let named = std::env::args_os().nth(1).and_then(|name| name.into_string().ok());
        let command =
            named.filter(|name| Command::has_subcommand(name)).unwrap_or("denoise".into());
        console::error(&format!("{} (see `dpfs {command} --help`)", cause.join(" ")));
        std::process::exit(error.exit_code())
    })
}
