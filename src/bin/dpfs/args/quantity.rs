//! Numbers as people type them: with a unit, a decimal comma, or as on a clock.

/// The ways to write a unit, in lower case and the longer first, each with its factor.
type Units = &'static [(&'static str, f64)];

const DECIBELS: Units = &[("dbfs", 1.0), ("db", 1.0)];
const LOUDNESS: Units = &[("lufs", 1.0), ("lkfs", 1.0), ("db", 1.0)];
const HERTZ: Units = &[("khz", 1e3), ("hz", 1.0), ("k", 1e3)];
const SECONDS: Units = &[("ms", 1e-3), ("sec", 1.0), ("s", 1.0)];
const MILLISECONDS: Units = &[("ms", 1.0), ("sec", 1e3), ("s", 1e3)];
const KILOBITS: Units = &[("kbit/s", 1.0), ("kbps", 1.0), ("kb/s", 1.0), ("k", 1.0)];

pub fn is_unit(word: &str) -> bool {
    let mut all = [DECIBELS, LOUDNESS, HERTZ, SECONDS, KILOBITS].into_iter().flatten();
    // One letter may as well be a file's name.
    word.len() > 1 && all.any(|(name, _)| name.eq_ignore_ascii_case(word))
}

/// A value in the unit that the table of settings calls `symbol`.
pub fn in_unit(symbol: &str, text: &str) -> Option<f64> {
    match symbol {
        "dB" => scaled(text, DECIBELS),
        "LUFS" => scaled(text, LOUDNESS),
        "Hz" => scaled(text, HERTZ),
        "ms" => scaled(text, MILLISECONDS),
        "s" => seconds(text),
        "RMS" => plain(text).or_else(|| Some(10_f64.powf(scaled(text, DECIBELS)? / 20.0))),
        _ => plain(text),
    }
}

/// Values with commas between them. Among pitches, a comma is a decimal one where the other reading
/// would give a pitch too low to be a tone, as in `15,7kHz` and `50,2`.
pub fn list_in_unit(symbol: &str, text: &str) -> Option<Vec<f64>> {
    /// In hertz. The mains of some railways hum just above it.
    const LOWEST_PITCH: f64 = 16.0;
    /// In kilohertz. Below it, a number before `kHz` is the start of that value.
    const HIGHEST_PITCH: f64 = 20.0;
    let (mut parts, mut values) = (text.split(',').peekable(), Vec::new());
    while let Some(part) = parts.next() {
        let decimal = |rest: &&str| {
            let (before, joined) = (whole(part)?, in_unit(symbol, &format!("{part}.{rest}"))?);
            let is_in_kilohertz = joined >= before + 1.0;
            let is_decimal = match is_in_kilohertz {
                true => before < HIGHEST_PITCH,
                false => in_unit(symbol, rest)? < LOWEST_PITCH,
            };
            (symbol == "Hz" && is_decimal).then_some(joined)
        };
        let joined = parts.peek().and_then(decimal);
        parts.next_if(|_| joined.is_some());
        values.push(joined.or_else(|| in_unit(symbol, part))?);
    }
    Some(values)
}

/// `90`, `1,5s`, `1:30` or `00:01:30.5`.
pub fn seconds(text: &str) -> Option<f64> {
    let time = match text.trim().rsplit_once(':') {
        None => scaled(text, SECONDS)?,
        Some((minutes, seconds)) => {
            let minutes = match minutes.split_once(':') {
                Some((hours, minutes)) => whole(hours)? * 60.0 + sixtieths(minutes)?,
                None => whole(minutes)?,
            };
            minutes * 60.0 + sixtieths(seconds)?
        }
    };
    (time.is_finite() && time >= 0.0).then_some(time)
}

/// `128k`, `128` or `128000`, in kbit/s.
pub fn bitrate(text: &str) -> Result<u32, &'static str> {
    /// No codec goes below this many kbit/s, nor reaches a thousand times as many.
    const LOWEST: f64 = 6.0;
    let in_bits = plain(text).filter(|&value| value >= 1e3 * LOWEST).map(|bits| bits / 1e3);
    let kbps = in_bits.or_else(|| scaled(text, KILOBITS));
    let kbps = kbps.filter(|kbps| (LOWEST..1e3 * LOWEST).contains(kbps));
    kbps.map(|kbps| kbps.round() as u32).ok_or("give kbit/s, from 6 up, as in 128k")
}

pub fn plain(text: &str) -> Option<f64> {
    let text = text.trim().replace('−', "-");
    // `1,000` is a thousand to some and one to others.
    let is_ambiguous =
        text.split_once(',').is_some_and(|(before, after)| before != "0" && after.len() == 3);
    text.replace(',', ".").parse().ok().filter(|_| !is_ambiguous)
}

fn scaled(text: &str, units: Units) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let with_unit = |&(name, factor)| Some(plain(text.strip_suffix(name)?)? * factor);
    plain(&text).or_else(|| units.iter().find_map(with_unit))
}

fn whole(text: &str) -> Option<f64> {
    text.parse::<u32>().ok().map(f64::from)
}

/// The two digits after a clock's colon, and their fraction.
fn sixtieths(text: &str) -> Option<f64> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    text.replace(',', ".").parse().ok().filter(|&value| digits == 2 && value < 60.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_in_a_list_is_decimal_only_where_it_must_be() {
        for (symbol, text, values) in [
            ("Hz", "15,7kHz", &[15_700.0][..]),
            ("Hz", "0,5kHz,50,2,100", &[500.0, 50.2, 100.0]),
            ("Hz", "50,60Hz", &[50.0, 60.0]),
            ("Hz", "50,15kHz", &[50.0, 15_000.0]),
            ("Hz", "15,7.5kHz", &[15.0, 7500.0]),
            ("s", "0,5", &[0.0, 5.0]),
        ] {
            assert_eq!(list_in_unit(symbol, text).unwrap(), values, "{text}");
        }
        assert_eq!(list_in_unit("Hz", "50,"), None);
    }

    #[test]
    fn units_are_converted_and_wrong_ones_refused() {
        for (symbol, text, value) in [
            ("dB", "12dB", Some(12.0)),
            ("dB", "−1,5 DB", Some(-1.5)),
            ("dB", "12Hz", None),
            ("Hz", "15.5kHz", Some(15_500.0)),
            ("ms", "0.25s", Some(250.0)),
            ("ms", "40ms", Some(40.0)),
            ("RMS", "-40dB", Some(0.01)),
            ("RMS", "0,001", Some(0.001)),
            ("", "1,000", None),
            ("s", "01:02:03,500", Some(3723.5)),
            ("s", "1:3", None),
            ("s", "1:60", None),
        ] {
            assert_eq!(in_unit(symbol, text), value, "{text}");
        }
        for text in ["96", "96k", "96 kbps", "96000"] {
            assert_eq!(bitrate(text), Ok(96));
        }
        assert!(["0", "-96", "nan", "96dB"].iter().all(|text| bitrate(text).is_err()));
    }
}
