//! The values of `--spare` and `--erase`, as the flat lists that the settings hold.

use dpfs::denoise::Settings;

use super::quantity::in_unit;
use super::stretch::TimeRange;

/// One flag's value. clap would take a plain `Vec` for many values.
pub type Numbers = Vec<f64>;

/// The name of each flag's value, and its help.
pub const SPARE: (&str, &str) =
    ("START-END,…", "Leaves these stretches as they were recorded, as in 0:00-0:08 or 41:30-");
pub const ERASE: (&str, &str) = (
    "START-END@LOW-HIGH,…",
    "Erases the sound in these boxes of up to 2 s: times, then hertz, as in 2-2.4@2200-2500",
);

/// `0:00-0:08,1:30-`. A stretch with no end lasts as long as the recording.
pub fn stretches(text: &str) -> Result<Numbers, String> {
    let ends = |text| times(text).map(|(start, end)| [start, end.unwrap_or(f64::MAX)]);
    let all: Option<Vec<_>> = text.split(',').map(ends).collect();
    Ok(all.ok_or("give two times for each stretch, the earlier first, as in 0:00-0:08")?.concat())
}

/// `2-2.4@2200-2500,…`.
pub fn boxes(text: &str) -> Result<Numbers, String> {
    let corners = |text: &str| {
        let (when, band) = text.split_once('@')?;
        let ((start, end), (low, high)) = (times(when)?, band.split_once(['-', '–'])?);
        // In `2-4kHz`, the unit is that of both.
        let is_shared = high.to_lowercase().contains('k') && low.trim().parse::<f64>().is_ok();
        let (low, high) = (in_unit("Hz", low)?, in_unit("Hz", high)?);
        Some([start, end?, if is_shared && 1e3 * low < high { 1e3 * low } else { low }, high])
    };
    let all: Option<Vec<_>> = text.split(',').map(corners).collect();
    let mut settings = Settings::default();
    settings.erase =
        all.ok_or("give two times and two frequencies, as in 2-2.4@2200-2500")?.concat();
    settings.check_places().map_err(|error| error.to_string())?;
    Ok(settings.erase)
}

/// A lone `1:03` is refused, as it could be one time or two.
fn times(text: &str) -> Option<(f64, Option<f64>)> {
    let range = text.parse::<TimeRange>().ok().filter(|range| range.doubt.is_none())?;
    Some((range.start, range.end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_read_as_they_are_meant_or_refused() {
        assert_eq!(stretches("0:00-0:08,1:30-").unwrap(), [0.0, 8.0, 90.0, f64::MAX]);
        assert_eq!(
            boxes("2-2.4@2200-2500,1:00-1:02@2-4kHz,0-1@500-2k").unwrap(),
            [2.0, 2.4, 2200.0, 2500.0, 60.0, 62.0, 2000.0, 4000.0, 0.0, 1.0, 500.0, 2000.0]
        );
        assert!(["", "3", "8-2", "1:03", "0-1,"].iter().all(|text| stretches(text).is_err()));
        for text in ["1-2", "1-@5-9", "1-4@5-9", "1-2@9-5", "1-2@5", "1-2@5-inf", "1-2@nan-9"] {
            assert!(boxes(text).is_err(), "{text}");
        }
    }
}
