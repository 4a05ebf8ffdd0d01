//! The arguments of `dpfs repair`, which is `denoise` with all but the damage kept.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dpfs::denoise::{Parameter, Quality, Settings};

use super::places::{ERASE, Numbers, SPARE, boxes, stretches};
use super::settings::{SettingFlags, number};
use super::{Denoise, Files};
use crate::failure::Failure;

#[derive(Args)]
pub struct Repair {
    #[command(flatten)]
    files: Files,

    /// The kinds of damage to mend [default: all]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',')]
    only: Vec<Kind>,

    /// How long to work: fast takes 0.4 of the standard time, and best nine times as long
    #[arg(long, default_value = "standard", value_parser = qualities())]
    quality: Quality,

    /// Higher finds fainter clicks, and can dull an attack [-12 to 12]
    #[arg(long, value_name = "DB", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = number("dB"))]
    click_sensitivity: f64,

    /// Fills these stretches anew, in seconds, whatever they hold
    #[arg(long, value_name = "START,END,…", value_delimiter = ',', value_parser = number("s"))]
    fill: Vec<f64>,

    #[arg(long, value_name = SPARE.0, help = SPARE.1, value_parser = stretches)]
    spare: Vec<Numbers>,

    #[arg(long, value_name = ERASE.0, help = ERASE.1, value_parser = boxes)]
    erase: Vec<Numbers>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    Clipping,
    Clicks,
    Dropouts,
    Plosives,
    Interference,
    Dips,
}

fn qualities() -> impl TypedValueParser<Value = Quality> {
    PossibleValuesParser::new(Quality::ALL.iter().map(|quality| quality.name()))
        .try_map(|name| name.to_lowercase().parse::<Quality>())
}

impl Repair {
    pub fn into_denoise(self) -> Result<Denoise, Failure> {
        let Self { files, only, .. } = self;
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
        settings.keep_plosives = is_kept(Kind::Plosives);
        settings.keep_interference = is_kept(Kind::Interference);
        settings.keep_dips = is_kept(Kind::Dips);
        (settings.spare, settings.erase) = (self.spare.concat(), self.erase.concat());
        (settings.quality, settings.fill) = (self.quality, self.fill);
        let flags = SettingFlags { settings, idle: Vec::new() };
        Ok(Denoise { files, flags, ..Denoise::default() })
    }
}
