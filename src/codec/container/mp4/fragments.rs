//! A movie written as it is recorded has a small index before each fragment.

use std::collections::BTreeMap;

use super::atom::Atom;
use crate::codec::Result;
use crate::codec::fields::Fields;

/// What the index says of a sample.
#[derive(Clone, Copy, Default)]
pub struct SampleInfo {
    /// In ticks.
    pub duration: u64,
    pub size: u64,
    flags: u64,
    /// By how many ticks it is shown after it is decoded.
    pub delay: i32,
}

/// Equal samples that lie end to end.
#[derive(Clone, Copy, Default)]
pub struct SampleRun {
    pub track: u32,
    /// The number of their entry in the track's `stsd`.
    pub description: u32,
    /// The tick at which the first is decoded, if it begins a fragment that says so.
    pub due: Option<u64>,
    pub offset: u64,
    pub count: u64,
    pub sample: SampleInfo,
}

/// Calls `visit` with every run of every track. It returns their bytes. `defaults` is the movie's
/// `mvex` atom.
pub fn each_run(
    file: &Atom,
    defaults: &Atom,
    mut visit: impl FnMut(SampleRun) -> Result<u64>,
) -> Result<()> {
    let mut usuals = BTreeMap::new();
    for entry in defaults.all(b"trex") {
        let bytes = entry?.head(24)?;
        let mut fields = Fields::big(&bytes);
        let (track, description) = (fields.skip(4)?.u32()?, fields.u32()?);
        usuals.insert(track, (description, SampleInfo::default().but_for(&mut fields, 0b111)?));
    }
    for fragment in file.all(b"moof") {
        let fragment = fragment?;
        if fragment.is_cut_off() {
            break;
        }
        // Unless it says otherwise, a track's data follows that of the track before.
        let mut run = SampleRun { offset: fragment.start, ..SampleRun::default() };
        for part in fragment.all(b"traf") {
            let part = part?;
            let header = part.require(&[b"tfhd"])?.head(32)?;
            let mut fields = Fields::big(&header);
            let flags = fields.u32()?;
            run.track = fields.u32()?;
            if flags & 0x1 != 0 {
                run.offset = fields.u64()?;
            } else if flags & 0x2_0000 != 0 {
                run.offset = fragment.start;
            }
            let (description, usual) = usuals.get(&run.track).copied().unwrap_or_default();
            run.description = if flags & 0x2 == 0 { description } else { fields.u32()? };
            run.sample = usual.but_for(&mut fields, flags >> 3 & 0b111)?;
            let ticks = |time: Vec<u8>| {
                Fields::big(&time).skip(4)?.uint(if time.first() == Some(&1) { 8 } else { 4 })
            };
            run.due = part.read(&[b"tfdt"])?.map(ticks).transpose()?;
            let base = run.offset;
            for list in part.all(b"trun") {
                run.walk(&list?.bytes()?, base, &mut visit)?;
            }
        }
    }
    Ok(())
}

impl SampleInfo {
    /// Whether decoding can start here.
    pub fn is_key(self) -> bool {
        self.flags & 0x1_0000 == 0
    }

    /// With the fields that are `present`, by one bit each from the lowest.
    fn but_for(self, fields: &mut Fields, present: u32) -> Result<Self> {
        let mut field =
            |bit: u32, usual| if present & bit == 0 { Ok(usual) } else { fields.uint(4) };
        Ok(Self {
            duration: field(1, self.duration)?,
            size: field(2, self.size)?,
            flags: field(4, self.flags)?,
            delay: field(8, 0)? as i32,
        })
    }
}

impl SampleRun {
    /// Goes through a `trun` atom, to where its data ends.
    fn walk(
        &mut self,
        list: &[u8],
        base: u64,
        visit: &mut impl FnMut(Self) -> Result<u64>,
    ) -> Result<()> {
        let mut fields = Fields::big(list);
        let (flags, mut left) = (fields.u32()?, fields.uint(4)?);
        if flags & 0x1 != 0 {
            self.offset = base.saturating_add_signed((fields.u32()? as i32).into());
        }
        let mut first =
            (flags & 0x4 != 0).then(|| self.sample.but_for(&mut fields, 4)).transpose()?;
        let present = flags >> 8 & 0b1111;
        while left > 0 {
            let count = if present == 0 && first.is_none() { left } else { 1 };
            let sample = first.take().unwrap_or(self.sample).but_for(&mut fields, present)?;
            let due = self.due.take();
            self.offset = self.offset.saturating_add(visit(Self { count, sample, due, ..*self })?);
            left -= count;
        }
        Ok(())
    }
}
