//! The value of `--noise`.

use std::str::FromStr;

use super::quantity::{plain, seconds};

/// `START-END`, or `START:END` in seconds. Either end may be left out.
#[derive(Clone)]
pub struct TimeRange {
    pub start: f64,
    pub end: Option<f64>,
    /// A warning, if the text could as well be one time on a clock.
    pub doubt: Option<String>,
}

impl FromStr for TimeRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let by_colon = Self::split(text, ":").map(|stretch| stretch.doubted(text));
        let by_dash = || ["-", "–", "..", " to "].iter().find_map(|dash| Self::split(text, dash));
        by_colon
            .or_else(by_dash)
            .filter(|stretch| stretch.end.is_none_or(|end| end > stretch.start))
            .ok_or("give two times, the earlier first, as in 0-1.5 or 1:03-1:05")
    }
}

impl TimeRange {
    fn split(text: &str, separator: &str) -> Option<Self> {
        let time = |text: &str| match text.trim() {
            "" => Some(None),
            _ if separator == ":" && text.contains(':') => None,
            text => seconds(text).map(Some),
        };
        let (start, end) = text.split_once(separator)?;
        let (start, end) = (time(start)?, time(end)?);
        start.or(end).map(|_| Self { start: start.unwrap_or(0.0), end, doubt: None })
    }

    fn doubted(mut self, text: &str) -> Self {
        // Nobody means `0:10` as a moment, but the zero in `0:05` is a clock's.
        let is_plain = text.strip_prefix("0:").and_then(plain).is_some_and(|end| end >= 10.0);
        if let (Some(_), Some(end), false) = (seconds(text), self.end, is_plain) {
            self.doubt = Some(format!(
                "--noise {text} is from {} s to {end} s. For minutes and seconds, give both ends, \
                 as in 1:03-1:05",
                self.start
            ));
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read_as_it_is_meant() {
        for (text, start, end, is_doubted) in [
            ("0:01-0:03", 1.0, Some(3.0), false),
            ("00:00:01.5-00:00:03", 1.5, Some(3.0), false),
            ("1,5-2", 1.5, Some(2.0), false),
            ("58s – 1:03", 58.0, Some(63.0), false),
            ("1:03-", 63.0, None, false),
            ("-500ms", 0.0, Some(0.5), false),
            ("1e-3:2", 0.001, Some(2.0), false),
            ("1:3", 1.0, Some(3.0), false),
            ("0:10", 0.0, Some(10.0), false),
            ("0:05", 0.0, Some(5.0), true),
            ("1:03", 1.0, Some(3.0), true),
        ] {
            let read: TimeRange = text.parse().unwrap();
            assert_eq!((read.start, read.end, read.doubt.is_some()), (start, end, is_doubted));
        }
        for text in ["", ":", "-", "3", "2-1", "1:00", "-1:3", "0:01:03", "0:inf", "1-2-3"] {
            assert!(text.parse::<TimeRange>().is_err(), "{text}");
        }
    }
}
