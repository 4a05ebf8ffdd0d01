//! Sun's AU, and DEC's little-endian variant.

use super::table::Table;
use crate::codec::decode::{Encoding, Pcm, Sample};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Result};

const HEADER_BYTES: u64 = 24;
const UNKNOWN_SIZE: u64 = 0xffff_ffff;

pub fn open(input: &Input) -> Result<Track> {
    let header = input.bytes(0..HEADER_BYTES)?;
    let big_endian = header.starts_with(b".snd");
    let mut fields = Fields::new(&header, big_endian);
    let (start, size) = (fields.skip(4)?.uint(4)?, fields.uint(4)?);
    let (sample, width) = match fields.u32()? {
        1 => (Sample::MuLaw, 1),
        code @ 2..=5 => (Sample::Signed, code as usize - 1),
        6 => (Sample::Float, 4),
        7 => (Sample::Float, 8),
        27 => (Sample::ALaw, 1),
        23..=26 => return Err(Error::unsupported("G.72x ADPCM")),
        code => return Err(Error::Unsupported(format!("AU with codec number {code}"))),
    };
    let pcm = Pcm::new(sample, width, big_endian)?;
    let encoding = Encoding::pcm(pcm, fields.u32()?, fields.u32()? as usize)?;
    if start < HEADER_BYTES {
        return Err(Error::Damaged("its audio starts inside its header"));
    }
    let end = if size == UNKNOWN_SIZE { input.len() } else { start + size };
    let mut track = Table::of_run(input, encoding, start..end)?;
    let notes = input.text(HEADER_BYTES..start)?;
    for line in notes.lines() {
        let (key, value) = line.split_once('=').unwrap_or(("COMMENT", line));
        track.labels.add_tag(key, value);
    }
    track.origin.container = Kind::Au;
    Ok(track)
}
