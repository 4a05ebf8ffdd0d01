//! The arguments that `denoise` and `repair` share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dpfs::internal::codec::Depth;

use super::quantity::bitrate;
use crate::plan::Kind;

#[derive(Args, Default)]
pub struct Files {
    /// The recordings or folders of them, then where the result goes: a file or a folder. `-` is
    /// standard input or output
    #[arg(value_name = "FILE", required = true)]
    pub paths: Vec<PathBuf>,

    /// Where the results go, which makes every FILE a recording: a folder, or a file such as
    /// clean.wav
    #[arg(long, short, value_name = "OUT", visible_alias = "output-dir", alias = "out-dir")]
    pub output: Option<PathBuf>,

    /// The kind of file to write, or the same as each recording [default: by OUT's extension, or wav]
    #[arg(long, value_parser = formats())]
    pub format: Option<Format>,

    /// Bits in a sample of a lossless result [default: as in the recording]
    #[arg(long)]
    pub depth: Option<Bits>,

    /// The bitrate of a lossy result, as in 128k [default: one that suits the recording]
    #[arg(long, value_name = "KBPS", value_parser = bitrate)]
    pub bitrate: Option<u32>,

    /// Which of several sound tracks to use, from 1
    #[arg(long, value_name = "N")]
    pub track: Option<NonZeroUsize>,

    /// Replaces any file in the way, without a question and without keeping it
    #[arg(long)]
    pub overwrite: bool,

    /// The same recording, unspoilt: prints the ISNR against it
    #[arg(long, value_name = "CLEAN")]
    pub reference: Option<PathBuf>,

    /// Saves the figures of every iteration
    #[arg(long, value_name = "FILE.csv")]
    pub trace: Option<PathBuf>,

    /// How many segments to solve at once. The result does not depend on it [default: one for each
    /// core, up to 3]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Files {
    pub fn threads(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        // Each thread holds a segment, so more threads than cores would only cost memory.
        self.threads.map_or(3, NonZeroUsize::get).min(cores)
    }
}

#[derive(Clone, Copy)]
pub enum Format {
    Same,
    Is(Kind),
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let value = |kind: Kind| {
        PossibleValue::new(kind.extensions()[0]).aliases(kind.extensions()[1..].iter().copied())
    };
    PossibleValuesParser::new(Kind::all().map(value).chain(["same".into()]))
        .map(|name| Kind::named(&name).map_or(Format::Same, Format::Is))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Bits {
    #[value(name = "16", aliases = ["int16", "16bit", "16-bit"])]
    Sixteen,
    #[value(name = "24", aliases = ["int24", "24bit", "24-bit"])]
    TwentyFour,
    #[value(aliases = ["32", "float32", "32bit", "32-bit"])]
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
