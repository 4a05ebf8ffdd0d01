//! The arguments of `dpfs repair`, which is `denoise` with all but the damage kept.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dpfs::denoise::{Parameter, Quality, Settings};
use dpfs::internal::codec::Container;

use crate::args::{Bits, Denoise, formats};
use crate::failure::Failure;
use crate::settings::SettingFlags;

#[derive(Args)]
pub struct Repair {
    /// The recordings, then where the result goes: a file or a folder
    #[arg(value_name = "FILE", required = true, num_args = 2..)]
    paths: Vec<PathBuf>,

    /// The kinds of damage to mend [default: all]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',')]
    only: Vec<Kind>,

    /// How long to work: fast takes 0.4 of the standard time, and best four times as long
    #[arg(long, default_value = "standard", value_parser = qualities())]
    quality: Quality,

    /// Higher finds fainter clicks, and can dull an attack [-12 to 12]
    #[arg(long, value_name = "DB", default_value_t = 0.0, allow_negative_numbers = true)]
    click_sensitivity: f64,

    /// Fills these stretches anew, in seconds, whatever they hold
    #[arg(long, value_name = "START,END,…", value_delimiter = ',')]
    fill: Vec<f64>,

    /// The kind of file to write [default: by OUT's extension; wav in a folder]
    #[arg(long, value_parser = formats())]
    format: Option<Container>,

    /// Bits in a sample of the result [default: as in the recording]
    #[arg(long)]
    depth: Option<Bits>,

    /// The same recording without damage: prints the ISNR against it
    #[arg(long, value_name = "CLEAN")]
    reference: Option<PathBuf>,

    /// Saves the figures of every iteration
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,

    /// How many segments to solve at once. The result does not depend on it [default: one for each
    /// core, up to 3]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    Clipping,
    Clicks,
    Dropouts,
}

fn qualities() -> impl TypedValueParser<Value = Quality> {
    PossibleValuesParser::new(Quality::ALL.iter().map(|quality| quality.name()))
        .try_map(|name| name.parse::<Quality>())
}

impl Repair {
    pub fn into_denoise(self) -> Result<Denoise, Failure> {
        let Self { paths, only, format, depth, reference, trace, threads, .. } = self;
        let mut settings = Settings::default()
            .repair_alone()
            .with(Parameter::ClickSensitivity, self.click_sensitivity)
            .map_err(|error| {
                Failure::Usage(error.to_string().replace("clickSensitivity", "--click-sensitivity"))
            })?;
        let is_kept = |kind| !only.is_empty() && !only.contains(&kind);
        settings.keep_clipping = is_kept(Kind::Clipping);
        settings.keep_clicks = is_kept(Kind::Clicks);
        settings.keep_dropouts = is_kept(Kind::Dropouts);
        (settings.quality, settings.fill) = (self.quality, self.fill);
        let flags = SettingFlags { settings, idle: Vec::new() };
        Ok(Denoise { paths, format, depth, reference, trace, threads, flags, ..Denoise::default() })
    }
}
