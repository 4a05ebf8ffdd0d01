//! The noise profile: learnt from a stretch of the recording, or loaded from a file.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use dpfs::denoise::NoiseProfile;
use dpfs::internal::codec::Error;
use dpfs::internal::{is_steady, longest_sample};

use crate::args::TimeRange;
use crate::failure::{About, Failure};
use crate::output::Staged;
use crate::source::Source;

/// A stretch may end this many seconds late, since players round the length that they show.
const ROUNDING: f64 = 0.05;
const LARGEST_PROFILE: u64 = 16 << 20;

/// The profile, and whether the stretch is steady enough to be noise alone.
pub fn learn(source: &mut Source, stretch: &TimeRange) -> Result<(NoiseProfile, bool), Failure> {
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
    serde_json::from_str(text_of(&json).trim_start_matches('\u{feff}'))
        .map_err(|error| format!("not a noise profile as --save-profile writes it: {error}"))
        .about(path)
}

/// Notepad and PowerShell save UTF-16, which shows in its byte-order mark or in the first letter's zero.
fn text_of(bytes: &[u8]) -> String {
    let unit = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into(),
    };
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
}

pub fn save(profile: &NoiseProfile, path: &Path) -> Result<Staged, Failure> {
    let staged = Staged::new(path)?;
    let json = serde_json::to_string(profile).about(path)? + "\n";
    staged.file().write_all(json.as_bytes()).map_err(Error::Write).about(path)?;
    Ok(staged)
}
