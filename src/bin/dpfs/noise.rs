//! The noise profile: learnt from a stretch of the recording, or loaded from a file.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::str::FromStr;

use dpfs::denoise::NoiseProfile;
use dpfs::internal::codec::Error;
use dpfs::internal::{is_steady, longest_sample};

use crate::failure::{About, Failure};
use crate::source::Source;
use crate::staged::Staged;

/// A stretch may end this many seconds late, since players round the length that they show.
const ROUNDING: f64 = 0.05;
const LARGEST_PROFILE: u64 = 16 << 20;

/// `START:END` in seconds. Either may be left out.
#[derive(Clone, Copy)]
pub struct Stretch {
    start: f64,
    end: Option<f64>,
}

impl FromStr for Stretch {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give two times in seconds, the earlier first, as in 0:1.5";
        let seconds = |text: &str| match text.parse::<f64>() {
            Ok(time) if time.is_finite() && time >= 0.0 => Ok(Some(time)),
            _ if text.is_empty() => Ok(None),
            _ => Err(FORM),
        };
        let (start, end) = text.split_once(':').filter(|_| text != ":").ok_or(FORM)?;
        let (start, end) = (seconds(start)?.unwrap_or(0.0), seconds(end)?);
        if end.is_some_and(|end| end <= start) { Err(FORM) } else { Ok(Self { start, end }) }
    }
}

/// The profile, and whether the stretch is steady enough to be noise alone.
pub fn learn(source: &mut Source, stretch: Stretch) -> Result<(NoiseProfile, bool), Failure> {
    let info = source.info();
    let rate = f64::from(info.rate);
    let length = info.frames as f64 / rate;
    let end = stretch.end.unwrap_or(length);
    if stretch.start >= length || end > length + ROUNDING {
        let cause = format!("--noise reaches past the end of the recording, at {length:.2} s");
        return Err(Failure::of(source.path(), cause));
    }
    let [start, end] = [stretch.start, end].map(|time| (time * rate).round() as u64);
    let sample = source.read(start..end.min(start + longest_sample(info.rate, info.channels)))?;
    Ok((NoiseProfile::learn(&sample).about(source.path())?, is_steady(&sample)))
}

pub fn load(path: &Path) -> Result<NoiseProfile, Failure> {
    let file = File::open(path).map_err(Error::Read).about(path)?;
    let mut json = Vec::new();
    file.take(LARGEST_PROFILE).read_to_end(&mut json).map_err(Error::Read).about(path)?;
    // Some editors add a byte-order mark.
    serde_json::from_slice(json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&json))
        .map_err(|error| format!("not a noise profile as --save-profile writes it: {error}"))
        .about(path)
}

pub fn save(profile: &NoiseProfile, path: &Path) -> Result<Staged, Failure> {
    let staged = Staged::new(path)?;
    let json = serde_json::to_string(profile).about(path)? + "\n";
    staged.file().write_all(json.as_bytes()).map_err(Error::Write).about(path)?;
    Ok(staged)
}
