//! A movie's chapters: QuickTime's, which are a track of texts, or Nero's list.

use super::atom::Atom;
use super::samples::{self, Times};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::text;
use crate::codec::{Labels, Result};

/// Nero counts time in these.
pub const TICKS_A_SECOND: f64 = 1e7;
/// A longer run of samples is not one of chapters.
const MOST_IN_A_RUN: u64 = 10_000;

/// The numbers of the tracks that hold the titles or the pictures of chapters.
pub fn track_ids(tracks: &[Atom]) -> Result<Vec<u32>> {
    let mut ids = Vec::new();
    for track in tracks {
        let list = track.find(&[b"tref", b"chap"])?.map(|list| list.head(64)).transpose()?;
        ids.extend(list.unwrap_or_default().as_chunks().0.iter().map(|id| u32::from_be_bytes(*id)));
    }
    Ok(ids)
}

pub fn read_track(input: &Input, track: &Atom, labels: &mut Labels) -> Result<()> {
    let tables = track.tables()?;
    let mut times = Times::new(track)?;
    samples::each_run(&tables, |offset, count, size| {
        for index in 0..count.min(MOST_IN_A_RUN.saturating_sub(labels.chapters.len() as u64)) {
            let sample =
                input.head(offset.saturating_add(index * size)..input.len(), size.min(4096))?;
            let mut fields = Fields::big(&sample);
            let length = usize::from(fields.u16()?).min(fields.rest().len());
            let (start, end) = (times.pass(1), times.pass(0));
            labels.add_chapter(start, Some(end), title(fields.take(length)?));
        }
        Ok(())
    })
}

fn title(bytes: &[u8]) -> String {
    let Some(wide) = bytes.strip_prefix(b"\xfe\xff") else { return text(bytes) };
    let units: Vec<_> = wide.as_chunks().0.iter().map(|unit| u16::from_be_bytes(*unit)).collect();
    String::from_utf16_lossy(&units)
}

pub fn read_list(movie: &Atom, labels: &mut Labels) -> Result<()> {
    let Some(list) = movie.read(&[b"udta", b"chpl"])? else { return Ok(()) };
    let mut fields = Fields::big(&list);
    let reserved = if fields.u8()? == 0 { 3 } else { 7 };
    for _ in 0..fields.skip(reserved)?.u8()? {
        let (start, length) = (fields.u64()? as f64 / TICKS_A_SECOND, fields.u8()?);
        labels.add_chapter(start, None, text(fields.take(length.into())?));
    }
    Ok(())
}
