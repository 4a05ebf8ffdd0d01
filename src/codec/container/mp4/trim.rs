use std::ops::Range;

use super::atom::Atom;
use super::samples::Times;
use crate::codec::container::apple;
use crate::codec::decode::Codec;
use crate::codec::fields::Fields;
use crate::codec::track::Track;
use crate::codec::{Kind, Result};

/// The frames of priming that Apple assumes in AAC whose file does not say.
const IMPLICIT_DELAY: u64 = 2112;

/// A stretch of the movie.
#[derive(Clone, Copy)]
pub struct Edit {
    /// In the movie's ticks; 0 for "to the end".
    pub duration: u64,
    /// Where it starts in the media, in the media's ticks; `None` for a pause.
    pub start: Option<u64>,
    /// With 16 bits after the point.
    pub speed: u32,
}

impl Edit {
    pub const NORMAL_SPEED: u32 = 1 << 16;

    pub fn new(duration: u64, start: Option<u64>) -> Self {
        Self { duration, start, speed: Self::NORMAL_SPEED }
    }
}

/// Drops the encoder's delay and padding, and makes the movie's pauses and cuts. `gapless` is its
/// `iTunSMPB` tag.
pub fn apply(movie: &Atom, atom: &Atom, gapless: Option<&str>, track: &mut Track) -> Result<()> {
    let rate = track.encoding.rate;
    let frames = |ticks: u64, scale: u32| {
        let scale = u128::from(scale.max(1));
        u64::try_from((u128::from(ticks) * u128::from(rate) + scale / 2) / scale)
            .unwrap_or(u64::MAX)
    };
    let (movie_scale, media_scale) =
        (movie.require(&[b"mvhd"])?.field_after_times()?, atom.media_scale()?);
    let length = track.paused.frames();
    track.audible.end = stated_end(atom, track)?.unwrap_or(length);

    let mut edits = edits(atom)?;
    edits.truncate(edits.iter().rposition(|edit| edit.start.is_some()).map_or(0, |last| last + 1));
    // The tag of HE-AAC counts at the full rate, which is twice that of its packets.
    let note_scale = if media_scale == 2 * rate { media_scale } else { rate };
    let noted = gapless.and_then(apple::gapless).and_then(|Range { start, end }| {
        apple::within(frames(start, note_scale)..frames(end, note_scale), length)
    });
    // An edit that starts later has already allowed for the delay.
    let is_plain =
        edits.iter().filter_map(|edit| edit.start).enumerate().all(|edit| edit == (0, 0));
    let noted = noted.filter(|_| is_plain);
    if let Some(noted) = &noted {
        track.audible = noted.start..noted.end.min(track.audible.end.max(noted.start));
    }
    // An edit that starts just after that delay is meant to skip it.
    let first = edits.iter().find_map(|edit| edit.start).map(|start| frames(start, media_scale));
    let is_implied =
        noted.is_none() && first != Some(IMPLICIT_DELAY) && implies_delay(atom, track)?;
    let implied = if is_implied && track.audible.end > IMPLICIT_DELAY { IMPLICIT_DELAY } else { 0 };
    track.audible.start += implied;
    // A piece of a live stream does not start at the media's tick 0.
    let skipped = (track.origin.start_seconds * f64::from(rate)).round() as u64;
    for (index, edit) in edits.iter().enumerate() {
        let duration = frames(edit.duration, movie_scale);
        let Some(start) = edit.start.map(|start| frames(start, media_scale)) else {
            track.cuts.pause(duration);
            continue;
        };
        if track.cuts.is_silent() {
            track.origin.start_seconds = skipped.saturating_sub(start) as f64 / f64::from(rate);
        }
        let start = noted.as_ref().map_or(start.saturating_sub(skipped), |noted| noted.start);
        let start = start.saturating_add(implied);
        let (end, is_last) = (start.saturating_add(duration), index + 1 == edits.len());
        // The movie's ticks are coarse, so the media's own end is better where they agree.
        let is_trimmed = end.saturating_add(frames(1, movie_scale)) < track.audible.end;
        // A fragmented movie's list is written before its length is known.
        let is_open = duration == 0 || movie.find(&[b"mvex"])?.is_some();
        if is_last && (is_open || !is_trimmed) {
            track.cuts.play(start..track.audible.end);
        } else {
            track.cuts.play(start..end.min(track.audible.end));
            track.cuts.pause(end - track.audible.end.clamp(start, end));
        }
    }
    if !edits.is_empty() && track.cuts.is_silent() {
        track.audible = 0..0;
    }
    Ok(())
}

/// Whether it is AAC that Apple's software put into QuickTime without a sample group, so that its
/// edits count from after the delay (QuickTime File Format, appendix G). Cameras such as GoPro's write
/// no group either, and mean no delay.
fn implies_delay(atom: &Atom, track: &Track) -> Result<bool> {
    let handler = atom.require(&[b"mdia", b"hdlr"])?.head(16)?;
    Ok(track.origin.container == Kind::Mov
        && matches!(track.encoding.codec, Codec::Aac(..))
        && handler.get(12..) == Some(b"appl")
        && atom.tables()?.find(&[b"sgpd"])?.is_none())
}

/// The length of the media by its table of durations, if that makes its last packet short, and so
/// padded. A larger difference is a drifting clock, or fragments, which the table leaves out.
fn stated_end(atom: &Atom, track: &Track) -> Result<Option<u64>> {
    let mut times = Times::new(atom)?;
    times.pass(u64::MAX);
    let stated = (times.pass(0) * f64::from(track.encoding.rate)).round() as u64;
    let last = track.timeline.packets().checked_sub(1).map(|last| track.timeline.span(last));
    let padding = track.paused.frames().checked_sub(stated);
    Ok(last
        .zip(padding)
        .filter(|(last, padding)| *padding <= last.end - last.start)
        .map(|_| stated))
}

/// The edit list of a `trak`.
pub fn edits(atom: &Atom) -> Result<Vec<Edit>> {
    let Some(list) = atom.read(&[b"edts", b"elst"])? else { return Ok(Vec::new()) };
    let mut fields = Fields::big(&list);
    let width = if fields.u8()? == 1 { 8 } else { 4 };
    let count = fields.skip(3)?.u32()?;
    let edit = |_| {
        let (duration, start) = (fields.uint(width)?, fields.uint(width)?);
        let start = Some(start).filter(|start| start >> (8 * width - 1) == 0);
        Ok(Edit { duration, start, speed: fields.u32()? })
    };
    (0..count).map(edit).collect()
}
