//! Finds the sound track of a file, its packets, their times and its labels.
//!
//! Symphonia takes FLAC apart. The others have small readers here, for what it lacks: AU, RF64,
//! RIFX, Wave64, headers with no length, PCM in QuickTime, trimming, the places of pauses and of
//! lost packets, exact seeks, and passing over video without reading it.

mod aiff;
mod apple;
mod au;
mod caf;
mod chunks;
mod flac;
mod foreign;
pub mod matroska;
pub mod mp4;
pub mod ogg;
mod stream;
mod table;
mod wav;

use std::io::{Read, Seek};

use super::input::Input;
use super::labels::id3;
use super::track::Track;
use super::{Error, Info, Result, SoundTrack, Warning};

/// A file with more sound tracks than this has the rest ignored.
const MOST_TRACKS: usize = 256;

/// A sound track of a file, if it has some sound and not too much.
pub fn open(source: impl Read + Seek + Send + 'static, wanted: Option<usize>) -> Result<Track> {
    let mut track = identify(&Input::new(source)?, wanted)?;
    if wanted.is_some_and(|wanted| wanted != track.origin.track) {
        return Err(Error::NoSuchTrack(1));
    }
    if track.cuts.is_silent() {
        track.cuts.play(track.audible.start..track.audible.end.min(track.paused.frames()));
    }
    if track.cuts.is_silent() {
        let cut_off = track.warnings.contains(&Warning::CutOff);
        return Err(if cut_off { Error::Damaged("it is cut off") } else { Error::NoAudio });
    }
    track.encoding = track.encoding.clone().seen_in(track.first_packets())?;
    if track.cuts.frames() > Info::MAX_HOURS * 3600 * u64::from(track.encoding.rate) {
        return Err(Error::TooLong);
    }
    track.labels.chapters.sort_by(|a, b| a.start_seconds.total_cmp(&b.start_seconds));
    Ok(track)
}

fn identify(input: &Input, wanted: Option<usize>) -> Result<Track> {
    if input.len() == 0 {
        return Err(Error::Empty);
    }
    // Some taggers put ID3 in front of any format.
    let (labels, gapless) = id3::read(input)?;
    let content = input.part(id3::length(input)?..input.len());
    let head = content.bytes(0..1024)?;
    let code = |at: usize| head.get(at..at + 4).unwrap_or_default();
    let mut track = match (code(0), code(4), code(8)) {
        (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", _, b"WAVE") | (b"riff", b"\x2e\x91\xcf\x11", _) => {
            wav::open(&content)
        }
        (b"FORM", _, b"AIFF" | b"AIFC") => aiff::open(&content),
        (b".snd" | b"dns.", ..) => au::open(&content),
        (b"\x1a\x45\xdf\xa3", ..) => matroska::open(&content, wanted),
        (b"caff", ..) => caf::open(&content),
        (_, b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free" | b"skip", _) => {
            mp4::open(&content, wanted)
        }
        (b"fLaC", ..) => flac::open(&content),
        (b"OggS", ..) => ogg::open(&content, wanted),
        codes => match (foreign::name(&head), codes) {
            (Some(name), _) => Err(Error::unsupported(name)),
            (None, (b"RIFF", _, b"")) => Err(Error::ENDS_EARLY),
            (None, (b"RIFF", ..)) => Err(Error::NotAudio),
            (None, _) => search(&content, wanted, gapless.as_deref()),
        },
    }?;
    let own = std::mem::replace(&mut track.labels, labels);
    track.labels.speakers = own.speakers;
    track.labels.fill_from(own);
    Ok(track)
}

/// A stream may have junk before it, as when a tag misstates its size.
fn search(input: &Input, wanted: Option<usize>, gapless: Option<&str>) -> Result<Track> {
    let outcome = stream::open(input, gapless);
    if !matches!(outcome, Err(Error::NotAudio)) {
        return outcome;
    }
    let head = input.part(0..stream::SEARCHED);
    match (head.find(b"fLaC\0\0\0\x22", 0)?, head.find(b"OggS\0\x02", 0)?) {
        (_, Some(start)) => ogg::open(&input.part(start..input.len()), wanted),
        (Some(start), None) => flac::open(&input.part(start..input.len())),
        (None, None) => outcome,
    }
}

/// One of a file's sound tracks.
struct Candidate<T> {
    about: SoundTrack,
    is_default: bool,
    /// What the container needs to read it, or why it cannot.
    reading: Result<T>,
}

/// Every track's description, the number of the one to read, and its `reading`.
///
/// Unless one is `wanted`, that is the first default one not in an unknown codec. A phone, for one,
/// can put spatial audio beside the ordinary track.
fn choose<T>(
    mut candidates: Vec<Candidate<T>>,
    wanted: Option<usize>,
) -> Result<(Vec<SoundTrack>, usize, T)> {
    let tracks: Vec<_> = candidates.iter().map(|candidate| candidate.about.clone()).collect();
    let rank = |&index: &usize| {
        let Candidate { is_default, reading, .. } = &candidates[index];
        (matches!(reading, Err(Error::Unsupported(_))), !is_default)
    };
    let best = (0..tracks.len()).min_by_key(rank).ok_or(Error::NoAudio)?;
    match wanted.unwrap_or(best) {
        index if index < tracks.len() => {
            Ok((tracks, index, candidates.swap_remove(index).reading?))
        }
        _ => Err(Error::NoSuchTrack(tracks.len())),
    }
}

/// A track's language or name, unless it is a stand-in.
fn stated(text: String) -> Option<String> {
    Some(text).filter(|text| !matches!(&text[..], "" | "und"))
}
