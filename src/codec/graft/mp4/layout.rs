//! The order of the chunks in the copy, and their places.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Movie;
use super::node::Node;
use crate::codec::container::mp4::atom::{Atom, TABLES};
use crate::codec::container::mp4::samples::{self, Times};
use crate::codec::input::Input;
use crate::codec::{Error, Result};

/// The new sound lies among the pictures in chunks of about this length, as cameras write it.
const CHUNK_SECONDS: f64 = 0.5;
/// With a size of 64 bits.
const DATA_HEADER_BYTES: u64 = 16;

/// Where a chunk starts in its file, and when in its track.
#[derive(Clone, Copy)]
pub struct ChunkStart {
    pub offset: u64,
    pub seconds: f64,
}

/// Those of a `trak`. One that only describes, and has no list of chunks, has none.
pub fn starts(track: &Atom) -> Result<Vec<ChunkStart>> {
    let Some(tables) = track.find(TABLES)? else { return Ok(Vec::new()) };
    if tables.find(&[b"stco"])?.or(tables.find(&[b"co64"])?).is_none() {
        return Ok(Vec::new());
    }
    let (mut times, chunks) = (Times::new(track)?, samples::chunks(&tables)?.into_iter());
    Ok(chunks
        .map(|it| ChunkStart { offset: it.offset, seconds: times.pass(it.samples.into()) })
        .collect())
}

/// A stretch of the copy's media data.
#[derive(Clone)]
pub struct Span {
    pub bytes: Range<u64>,
    /// Whether those are of the new sound's file.
    pub is_new: bool,
    /// The place of its track, and its own among that track's chunks.
    chunk: Option<(usize, usize)>,
    seconds: f64,
}

pub struct NewChunks {
    pub file: Input,
    /// The place of the track that takes it.
    track: usize,
    spans: Vec<Span>,
}

impl NewChunks {
    /// Cuts the samples of `fresh` into short chunks, and notes those in `tables`. Alone in a file,
    /// a chunk may last for a minute.
    pub fn new(fresh: &Atom, track: usize, tables: &mut Node) -> Result<Self> {
        let (file, mut times) = (fresh.input.clone(), Times::new(fresh)?);
        let (mut spans, mut counts, mut room) = (Vec::<Span>::new(), Vec::<u64>::new(), file.len());
        samples::each_run(&fresh.tables()?, |mut offset, mut left, size| {
            let is_inside = offset.saturating_add(left * size) <= file.len();
            let rest = room.checked_sub(left * size).filter(|_| is_inside);
            room = rest.ok_or(Error::Damaged("the new sound is cut off"))?;
            while left > 0 {
                let seconds = times.pass(1);
                let fitting = CHUNK_SECONDS / (times.pass(0) - seconds).abs();
                let count = (fitting as u64).clamp(1, left);
                times.pass(count - 1);
                let has_room =
                    |it: &Span| it.bytes.end == offset && seconds < it.seconds + CHUNK_SECONDS;
                if !spans.last().is_some_and(has_room) {
                    let chunk = Some((track, spans.len()));
                    spans.push(Span { bytes: offset..offset, is_new: true, chunk, seconds });
                    counts.push(0);
                }
                (offset, left) = (offset + count * size, left - count);
                let last = spans.len() - 1;
                (spans[last].bytes.end, counts[last]) = (offset, counts[last] + count);
            }
            Ok(())
        })?;
        tables.replace(groups(counts.into_iter().map(|count| (count as u32, 1))), &[]);
        Ok(Self { file, track, spans })
    }
}

/// The `stsc` of chunks with these numbers of samples and descriptions.
pub fn groups(chunks: impl Iterator<Item = (u32, u32)>) -> Node {
    let mut rows: Vec<_> = (1..).zip(chunks).map(|(first, (a, b))| [first, a, b]).collect();
    rows.dedup_by(|later, earlier| later[1..] == earlier[1..]);
    Node::table(b"stsc", rows.into_iter())
}

/// The chunks that are copied, in their old order. Each chunk of the new sound goes before the first
/// of the track `pace` that is due after it.
pub fn arrange(movie: &Movie, boxes: &[Atom], pace: Option<usize>) -> Vec<Span> {
    let pace = pace.or(movie.sound.as_ref().map(|sound| sound.track));
    let mut new = movie.sound.iter().flat_map(|sound| sound.spans.iter().cloned()).peekable();
    let (mut spans, mut due, mut previous) = (Vec::new(), 0.0, None);
    for span in old_spans(movie, boxes) {
        let track = span.chunk.map(|(track, _)| track);
        if track.is_some() && track == pace {
            due = span.seconds;
        }
        // What a cut-off file lacks must stay beyond its end.
        if span.bytes.end >= movie.file.input.len() {
            due = f64::INFINITY;
        }
        // Chunks that share a place stay together, and what comes before the first stays there.
        if track.is_some() && previous.replace(span.bytes.start) != Some(span.bytes.start) {
            spans.extend(std::iter::from_fn(|| new.next_if(|new| new.seconds <= due)));
        }
        if track.is_none_or(|track| movie.tracks[track].is_copied) {
            spans.push(span);
        }
    }
    spans.extend(new);
    spans
}

/// A chunk reaches to the next, or to the end of its box, which holds for any codec.
fn old_spans(movie: &Movie, boxes: &[Atom]) -> Vec<Span> {
    let span = |at: u64, chunk, seconds| Span { bytes: at..at, is_new: false, chunk, seconds };
    // Cameras keep notes of their own before the first chunk.
    let data = boxes.iter().filter(|atom| &atom.name == b"mdat" && !movie.is_fragmented);
    let mut spans: Vec<_> = data.map(|atom| span(atom.body.start, None, 0.0)).collect();
    for (track, starts) in movie.tracks.iter().map(|track| &track.chunks).enumerate() {
        let starts = starts.iter().enumerate();
        spans.extend(starts.map(|(index, it)| span(it.offset, Some((track, index)), it.seconds)));
    }
    // Of those that share a place the last gets the bytes, so it must be one that is copied.
    let is_copied = |span: &Span| span.chunk.map(|(track, _)| movie.tracks[track].is_copied);
    spans.sort_by_key(|span| (span.bytes.start, is_copied(span)));
    for index in 0..spans.len() {
        let start = spans[index].bytes.start;
        // An empty `mdat` ends where its data would start.
        let is_chunk = spans[index].chunk.is_some();
        let home = boxes.partition_point(|it| it.body.end < start.saturating_add(is_chunk.into()));
        let end = boxes.get(home).map_or(start, |atom| atom.body.end);
        let next = spans.get(index + 1).map_or(u64::MAX, |next| next.bytes.start);
        spans[index].bytes = movie.file.input.clamp(start..end.min(next));
    }
    spans
}

/// The index, to be written at `position`, and the header of the media data that follows it.
pub fn index_and_header(movie: &mut Movie, spans: &[Span], position: u64) -> Result<Vec<u8>> {
    let (mut offsets, mut size) = (BTreeMap::<usize, Vec<u64>>::new(), 0);
    for span in spans {
        if let Some((track, index)) = span.chunk {
            let list = offsets.entry(track).or_default();
            list.resize(list.len().max(index + 1), 0);
            list[index] = size;
        }
        size += span.bytes.end - span.bytes.start;
    }
    let mut tracks = movie.tracks.iter().enumerate();
    let mut lists = Vec::new();
    movie.index.children.retain(|child| {
        let Some((place, track)) = (&child.name == b"trak").then(|| tracks.next()).flatten() else {
            return true;
        };
        let stays = track.is_copied || movie.sound.as_ref().is_some_and(|it| it.track == place);
        lists.extend(stays.then(|| offsets.remove(&place)));
        stays
    });
    // The offsets depend on the size of the index, and that on their width.
    let mut locate = |first: u64, is_wide: bool| -> Result<u64> {
        for (track, list) in movie.index.all(b"trak").zip(&lists) {
            let Some(list) = list else { continue };
            let list = list.iter().map(|offset| first + offset);
            let table = match is_wide {
                true => Node::table(b"co64", list.map(|at| [(at >> 32) as u32, at as u32])),
                false => Node::table(b"stco", list.map(|at| [at as u32])),
            };
            track.at(TABLES)?.replace(table, &[b"stco", b"co64"]);
        }
        Ok(position + movie.index.size() + DATA_HEADER_BYTES)
    };
    let is_wide = locate(0, false)? + size > u32::MAX.into();
    let first = locate(0, is_wide)?;
    locate(first, is_wide)?;
    let mut bytes = Vec::new();
    movie.index.write(&mut bytes);
    bytes.extend(b"\0\0\0\x01mdat".iter().chain(&(DATA_HEADER_BYTES + size).to_be_bytes()));
    Ok(bytes)
}
