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
        let table = track.require(&[b"mdia", b"minf", b"stbl", b"stts"])?.bytes()?;
        let mut fields = Fields::big(&table);
        let count = fields.skip(4)?.u32()?;
        let runs = (0..count).map(|_| Ok((fields.uint(4)?, fields.uint(4)?)));
        let mut runs = runs.collect::<Result<Vec<_>>>()?;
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

/// Calls `visit` with the place, the number and the size of each run of equal samples in an `stbl`.
pub fn each_run(tables: &Atom, mut visit: impl FnMut(u64, u64, u64) -> Result<()>) -> Result<()> {
    let (offsets, width) = match tables.read(&[b"co64"])? {
        Some(offsets) => (offsets, 8),
        None => (tables.require(&[b"stco"])?.bytes()?, 4),
    };
    let (runs, sizes) =
        (tables.require(&[b"stsc"])?.bytes()?, tables.require(&[b"stsz"])?.bytes()?);
    let [mut offsets, mut runs, mut sizes] = [&offsets, &runs, &sizes].map(|b| Fields::big(b));
    let chunks = offsets.skip(4)?.u32()?;
    runs.skip(8)?;
    let (common_size, mut samples_left) = (sizes.skip(4)?.uint(4)?, sizes.uint(4)?);
    let mut per_chunk = 0;
    for chunk in 1..=chunks {
        while runs.clone().u32().is_ok_and(|first_chunk| first_chunk <= chunk) {
            per_chunk = Fields::big(runs.take(12)?).skip(4)?.uint(4)?;
        }
        let count = per_chunk.min(samples_left);
        samples_left -= count;
        let mut offset = offsets.uint(width)?;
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
