//! A value that was typed with a space in it reaches us as several words, and the later ones would be
//! taken for files.

use std::ffi::OsString;

use super::quantity::{is_unit, plain, seconds};

/// Makes one value of `--noise 0:01 0:03`, `--noise 1 - 3` and `--reduction 12 dB`.
pub fn rejoin(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let words: Vec<_> = words.collect();
    let texts: Vec<_> = words.iter().map(|word| word.to_str().unwrap_or_default()).collect();
    let mut joined = Vec::new();
    let mut at = 0;
    while at < words.len() && texts[at] != "--" {
        let (word, used) = join(&texts[at..])
            .map_or((words[at].clone(), 1), |(text, used)| (OsString::from(text), used));
        joined.push(word);
        at += used;
    }
    joined.extend_from_slice(&words[at..]);
    joined
}

/// The flag at the start of `words` with its whole value, and how many words that takes.
fn join(words: &[&str]) -> Option<(String, usize)> {
    let (flag, value, used) = match words[0].split_once('=') {
        Some((flag, value)) => (flag, value, 1),
        None => (words[0], *words.get(1)?, 2),
    };
    let is_time = |text: &str| seconds(text).is_some();
    let start = value.trim_end_matches(['-', ',']);
    let (value, more) = match words[used..] {
        _ if !flag.starts_with("--") => return None,
        [unit, ..] if is_unit(unit) && plain(value).is_some() => (format!("{value}{unit}"), 1),
        _ if !["--noise", "--spare"].contains(&flag) || !is_time(start) => return None,
        ["-" | "–" | "to", end, ..] if is_time(end) => (format!("{start}-{end}"), 2),
        // `0:10` is a stretch by itself, and `2024` after it may be a folder.
        [end, ..] if is_time(end) && (end.contains(':') || !value.contains(':')) => {
            (format!("{start}-{end}"), 1)
        }
        _ => return None,
    };
    Some((format!("{flag}={value}"), used + more))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_parts_of_a_value_are_joined() {
        let rejoined = |line: &str| rejoin(line.split(' ').map(Into::into)).join(" ".as_ref());
        for (typed, meant) in [
            ("a --noise 0:01 0:03 b", "a --noise=0:01-0:03 b"),
            ("--noise=0:01 - 0:03", "--noise=0:01-0:03"),
            ("--noise 1 to 3 -", "--noise=1-3 -"),
            ("--reduction 12 dB a", "--reduction=12dB a"),
        ] {
            assert_eq!(rejoined(typed), meant);
        }
        for line in ["a --noise 0:10 2024", "--noise 0:10 - -", "-- --noise 1 3", "a 12 dB"] {
            assert_eq!(rejoined(line), line);
        }
    }
}
