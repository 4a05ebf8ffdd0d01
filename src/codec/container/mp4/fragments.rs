//! A movie written as it is recorded has a small index before each fragment.

use std::collections::BTreeMap;

use super::atom::Atom;
use super::samples::{self, Times};
use crate::codec::Result;
use crate::codec::container::table::Table;
use crate::codec::fields::Fields;

/// The ticks and the bytes of a sample that does not give its own.
#[derive(Clone, Copy, Default)]
struct Usual {
    duration: u64,
    size: u64,
}

/// Adds the packets of track `id`, and returns the tick at which each track's fragments start.
/// `defaults` is the movie's `mvex` atom.
pub fn list(
    file: &Atom,
    defaults: &Atom,
    id: u32,
    table: &mut Table,
    times: &mut Times,
) -> Result<BTreeMap<u32, u64>> {
    let (mut usuals, mut starts) = (BTreeMap::new(), BTreeMap::new());
    for entry in defaults.all(b"trex") {
        let bytes = entry?.head(24)?;
        let mut fields = Fields::big(&bytes);
        let track = fields.skip(4)?.u32()?;
        usuals.insert(track, Usual { duration: fields.skip(4)?.uint(4)?, size: fields.uint(4)? });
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
            fields.skip(words(flags & 0x2))?;
            let usual = usuals.get(&track).copied().unwrap_or_default();
            let usual = usual.but_for(&mut fields, flags & 0x8, flags & 0x10)?;
            if let Some(time) = part.read(&[b"tfdt"])? {
                let width = if time.first() == Some(&1) { 8 } else { 4 };
                let ticks = Fields::big(&time).skip(4)?.uint(width)?;
                starts.entry(track).or_insert(ticks);
                if track == id {
                    times.jump_to(ticks);
                }
            }
            let base = position;
            for run in part.all(b"trun") {
                let add = |offset, count, Usual { duration, size }| match track == id {
                    true => {
                        times.expect(count, duration);
                        samples::push(table, times, offset, count, size)
                    }
                    false => Ok(count * size),
                };
                position = list_run(&run?.bytes()?, base, position, usual, add)?;
            }
        }
    }
    Ok(starts)
}

impl Usual {
    /// With the fields that these two flags announce.
    fn but_for(self, fields: &mut Fields, has_duration: u32, has_size: u32) -> Result<Self> {
        let mut field = |flag, usual| if flag == 0 { Ok(usual) } else { fields.uint(4) };
        Ok(Self {
            duration: field(has_duration, self.duration)?,
            size: field(has_size, self.size)?,
        })
    }
}

/// Walks a `trun` atom, and returns where its data ends. `add` takes equal samples, and gives their bytes.
fn list_run(
    run: &[u8],
    base: u64,
    mut position: u64,
    usual: Usual,
    mut add: impl FnMut(u64, u64, Usual) -> Result<u64>,
) -> Result<u64> {
    let mut fields = Fields::big(run);
    let (flags, count) = (fields.u32()?, fields.uint(4)?);
    if flags & 0x1 != 0 {
        position = base.saturating_add_signed((fields.u32()? as i32).into());
    }
    fields.skip(words(flags & 0x4))?;
    if flags & 0x300 == 0 {
        return Ok(position.saturating_add(add(position, count, usual)?));
    }
    for _ in 0..count {
        let own = usual.but_for(&mut fields, flags & 0x100, flags & 0x200)?;
        fields.skip(words(flags & 0xc00))?;
        add(position, 1, own)?;
        position = position.saturating_add(own.size);
    }
    Ok(position)
}

/// The bytes of the optional fields that these flags announce.
fn words(flags: u32) -> usize {
    4 * flags.count_ones() as usize
}
