//! A movie written as it is recorded has a small index before each fragment.

use super::atom::Atom;
use super::samples::push_equal;
use crate::codec::Result;
use crate::codec::container::table::Table;
use crate::codec::fields::Fields;

/// Adds the packets of track `id`. `defaults` is the movie's `mvex` atom.
pub fn list(file: &Atom, defaults: &Atom, id: u32, table: &mut Table) -> Result<()> {
    let mut default_sizes = Vec::new();
    for entry in defaults.all(b"trex") {
        let bytes = entry?.head(24)?;
        let mut fields = Fields::big(&bytes);
        default_sizes.push((fields.skip(4)?.u32()?, fields.skip(8)?.uint(4)?));
    }
    for fragment in file.all(b"moof") {
        let fragment = fragment?;
        if fragment.is_cut_off() {
            break;
        }
        // Unless it says otherwise, a track's data follows that of the track before.
        let mut position = fragment.start;
        for part in fragment.all(b"traf") {
            let part = part?;
            let header = part.require(&[b"tfhd"])?.head(32)?;
            let mut fields = Fields::big(&header);
            let (flags, track) = (fields.u32()?, fields.u32()?);
            if flags & 0x1 != 0 {
                position = fields.u64()?;
            } else if flags & 0x2_0000 != 0 {
                position = fragment.start;
            }
            let size = match flags & 0x10 {
                0 => default_sizes.iter().find(|entry| entry.0 == track).map_or(0, |entry| entry.1),
                _ => fields.skip(words(flags & 0xa))?.uint(4)?,
            };
            let base = position;
            for run in part.all(b"trun") {
                let table = (track == id).then_some(&mut *table);
                position = list_run(&run?.bytes()?, base, position, size, table)?;
            }
        }
    }
    Ok(())
}

/// Walks a `trun` atom, and returns where its data ends.
fn list_run(
    run: &[u8],
    base: u64,
    mut position: u64,
    default_size: u64,
    mut table: Option<&mut Table>,
) -> Result<u64> {
    let mut fields = Fields::big(run);
    let (flags, count) = (fields.u32()?, fields.uint(4)?);
    if flags & 0x1 != 0 {
        position = base.saturating_add_signed((fields.u32()? as i32).into());
    }
    fields.skip(words(flags & 0x4))?;
    if flags & 0x200 == 0 {
        let bytes = match table {
            Some(table) => push_equal(table, position, count, default_size)?,
            None => count * default_size,
        };
        return Ok(position.saturating_add(bytes));
    }
    for _ in 0..count {
        let size = fields.skip(words(flags & 0x100))?.uint(4)?;
        fields.skip(words(flags & 0xc00))?;
        if let Some(table) = &mut table {
            table.push(position, size)?;
        }
        position = position.saturating_add(size);
    }
    Ok(position)
}

/// The bytes of the optional fields that these flags announce.
fn words(flags: u32) -> usize {
    4 * flags.count_ones() as usize
}
