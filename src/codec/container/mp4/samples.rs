//! The index of a whole movie. MP4 calls a packet a sample, and stores them in runs called chunks.

use super::atom::Atom;
use crate::codec::Result;
use crate::codec::container::table::Table;
use crate::codec::fields::Fields;

/// The times of a track's samples, one after another.
pub struct Times {
    ticks_a_second: f64,
    ticks: i64,
    /// How many samples in a row last how many ticks each, from the last to the next.
    runs: Vec<(u64, u64)>,
}

impl Times {
    pub fn new(track: &Atom) -> Result<Self> {
        let mut runs = pairs(&track.tables()?.require(&[b"stts"])?.bytes()?)?;
        runs.reverse();
        Ok(Self { ticks_a_second: track.media_scale()?.into(), ticks: 0, runs })
    }

    /// Moves on by `count` samples, and returns the time of the first in seconds.
    pub fn pass(&mut self, mut count: u64) -> f64 {
        let seconds = self.ticks as f64 / self.ticks_a_second;
        while let (Some((left, each)), 1..) = (self.runs.last_mut(), count) {
            let passed = count.min(*left);
            // Some writers step back by a negative duration, which would read as a gap of hours.
            self.ticks = self.ticks.saturating_add(passed as i64 * i64::from(*each as i32));
            (*left, count) = (*left - passed, count - passed);
            self.runs.pop_if(|(left, _)| *left == 0);
        }
        seconds
    }

    /// Goes on with the samples of a fragment: `count` of them, of `each` ticks.
    pub fn expect(&mut self, count: u64, each: u64) {
        self.runs.clear();
        self.runs.push((count, each));
    }

    pub fn jump_to(&mut self, ticks: u64) {
        self.ticks = ticks as i64;
    }
}

/// The rows of a table with two columns.
pub fn pairs(table: &[u8]) -> Result<Vec<(u64, u64)>> {
    let mut fields = Fields::big(table);
    (0..fields.skip(4)?.u32()?).map(|_| Ok((fields.uint(4)?, fields.uint(4)?))).collect()
}

/// Samples of one track that lie end to end.
pub struct SampleChunk {
    pub offset: u64,
    pub samples: u32,
    /// The number of their entry in the track's `stsd`.
    pub description: u32,
}

/// The chunks in an `stbl`.
pub fn chunks(tables: &Atom) -> Result<Vec<SampleChunk>> {
    let (offsets, width) = match tables.read(&[b"co64"])? {
        Some(offsets) => (offsets, 8),
        None => (tables.require(&[b"stco"])?.bytes()?, 4),
    };
    let groups = tables.require(&[b"stsc"])?.bytes()?;
    let (mut offsets, mut groups) = (Fields::big(&offsets), Fields::big(&groups));
    let (count, mut samples, mut description) = (offsets.skip(4)?.u32()?, 0, 1);
    groups.skip(8)?;
    let chunk = |number| {
        while groups.clone().u32().is_ok_and(|first_chunk| first_chunk <= number) {
            (samples, description) = (groups.skip(4)?.u32()?, groups.u32()?);
        }
        Ok(SampleChunk { offset: offsets.uint(width)?, samples, description })
    };
    (1..=count).map(chunk).collect()
}

/// Calls `visit` with the place, the number and the size of each run of equal samples in an `stbl`.
pub fn each_run(tables: &Atom, mut visit: impl FnMut(u64, u64, u64) -> Result<()>) -> Result<()> {
    let sizes = tables.require(&[b"stsz"])?.bytes()?;
    let mut sizes = Fields::big(&sizes);
    let (common_size, mut samples_left) = (sizes.skip(4)?.uint(4)?, sizes.uint(4)?);
    for SampleChunk { mut offset, samples, .. } in chunks(tables)? {
        let count = samples_left.min(samples.into());
        samples_left -= count;
        if common_size > 0 {
            visit(offset, count, common_size)?;
            continue;
        }
        for _ in 0..count {
            let size = sizes.uint(4)?;
            visit(offset, 1, size)?;
            offset = offset.saturating_add(size);
        }
    }
    Ok(())
}

/// Adds `count` samples of one size, and returns their bytes in all.
pub fn push(
    table: &mut Table,
    times: &mut Times,
    offset: u64,
    count: u64,
    size: u64,
) -> Result<u64> {
    if let Some((block_bytes, block_frames)) = table.encoding().block() {
        // QuickTime counts frames, and gives their size as 1.
        let bytes = if size == 1 { count / block_frames * block_bytes } else { count * size };
        table.next_is_due(times.pass(count));
        table.push(offset, bytes)?;
        return Ok(bytes);
    }
    if size == 0 {
        times.pass(count);
        return Ok(0);
    }
    for index in 0..count {
        if table.is_cut_off() {
            break;
        }
        table.next_is_due(times.pass(1));
        table.push(offset.saturating_add(index * size), size)?;
    }
    Ok(count * size)
}
