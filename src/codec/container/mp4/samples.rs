//! The index of a whole movie. MP4 calls a packet a sample, and stores them in runs called chunks.

use super::atom::Atom;
use crate::codec::Result;
use crate::codec::container::table::Table;
use crate::codec::fields::Fields;

/// Adds the packets listed in an `stbl` atom.
pub fn list(tables: &Atom, table: &mut Table) -> Result<()> {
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
            push_equal(table, offset, count, common_size)?;
            continue;
        }
        for _ in 0..count {
            let size = sizes.uint(4)?;
            table.push(offset, size)?;
            offset = offset.saturating_add(size);
        }
    }
    Ok(())
}

/// Adds `count` samples of one size, and returns their bytes in all.
pub fn push_equal(table: &mut Table, offset: u64, count: u64, size: u64) -> Result<u64> {
    if let Some((block_bytes, block_frames)) = table.encoding().block() {
        // QuickTime counts frames, and gives their size as 1.
        let bytes = if size == 1 { count / block_frames * block_bytes } else { count * size };
        table.push(offset, bytes)?;
        return Ok(bytes);
    }
    for index in 0..count {
        if table.is_cut_off() || size == 0 {
            break;
        }
        table.push(offset.saturating_add(index * size), size)?;
    }
    Ok(count * size)
}
