//! MP3 and ADTS: packets end to end, with no container, no times and no reliable length.

mod header;
mod scan;
mod summary;

use crate::codec::decode::MpegHeader;
use crate::codec::input::Input;
use crate::codec::labels::{ape, id3};
use crate::codec::time::Splice;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Result, Warning};
use header::Stream;
use scan::{CONVINCING_RUN, Scan};

/// The start of the audio is looked for in this many bytes.
pub const SEARCHED: u64 = 1 << 20;
const ID3_VERSION_1_BYTES: u64 = 128;

/// `gapless` is the file's `iTunSMPB` tag.
pub fn open(input: &Input, gapless: Option<&str>) -> Result<Track> {
    let Some(scan) = Scan::run(input)?.filter(|scan| is_convincing(scan, input)) else {
        let head = input.bytes(0..4)?;
        let is_free = MpegHeader::read(&head).is_some_and(|h| h.layer == 3) && head[2] >> 4 == 0;
        return Err(if is_free {
            Error::unsupported("MP3 of free bitrate")
        } else {
            Error::NotAudio
        });
    };
    let lost = lost_frames(&scan);
    let Scan { first, summary, table, is_broken_off, .. } = scan;
    let mut track = table.finish(None);
    if !lost.is_empty() {
        track.warn(Warning::Gaps);
    }
    track.paused = Splice::with_pauses(track.timeline.frames(), lost);
    let frames = track.paused.frames();
    let is_mpeg = matches!(first.stream, Stream::Mpeg { .. });
    // Without LAME's addition the count is often stale, and a rip of a stream ends anywhere.
    let is_short = summary.packets.is_some_and(|stated| frames < stated * first.frames);
    if (is_short && summary.trim.is_some()) || (is_broken_off && !is_mpeg) {
        track.warn(Warning::CutOff);
    }
    if let Some((delay, padding)) = summary.trim {
        track.audible = delay..frames.saturating_sub(if is_short { 0 } else { padding });
    } else if let Some(noted) = gapless.filter(|_| is_mpeg) {
        track.audible = summary::by_itunes(noted, frames).unwrap_or(track.audible);
    }
    track.origin.container = if is_mpeg { Kind::Mpeg } else { Kind::Adts };
    track.labels = closing_tags(input)?;
    Ok(track)
}

/// Most unknown files have something that looks like a few packets.
fn is_convincing(scan: &Scan, input: &Input) -> bool {
    let packets = (scan.table.frames() / scan.first.frames) as usize;
    packets >= CONVINCING_RUN * (scan.holes.len() + 1) || scan.bytes >= input.len() / 2
}

/// Before which frame packets were lost, and how many frames. Damage mostly overwrites, so a hole
/// held as many as would fit in it, which is exact at a constant bitrate. The encoder's count is
/// better, where it is not too far off to be about this file.
fn lost_frames(scan: &Scan) -> Vec<(u64, u64)> {
    let (found, junk) = (
        scan.table.frames() / scan.first.frames,
        scan.holes.iter().map(|hole| hole.bytes).sum::<u64>(),
    );
    let would_fit = junk as f64 * found as f64 / scan.bytes.max(1) as f64;
    let missing = scan.summary.packets.and_then(|stated| stated.checked_sub(found));
    let plausible = |missing: &f64| *missing <= 2.0 * would_fit + 2.0 * scan.holes.len() as f64;
    let missing = missing.map(|count| count as f64).filter(plausible).unwrap_or(would_fit);
    let (mut passed, mut given) = (0, 0);
    let shares = scan.holes.iter().map(|hole| {
        passed += hole.bytes;
        let due = (missing * passed as f64 / junk as f64).round() as u64;
        (hole.at, (due - std::mem::replace(&mut given, due)) * scan.first.frames)
    });
    shares.filter(|&(_, frames)| frames > 0).collect()
}

fn closing_tags(input: &Input) -> Result<Labels> {
    let start = input.len().saturating_sub(ID3_VERSION_1_BYTES);
    let old = id3::read_version_1(&input.bytes(start..input.len())?);
    let mut labels = Labels::default();
    if ape::read(input, if old.is_some() { start } else { input.len() }, &mut labels).is_err() {
        labels.pass_over("some damaged tags");
    }
    labels.fill_from(old.unwrap_or_default());
    Ok(labels)
}
