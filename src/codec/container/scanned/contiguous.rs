//! Symphonia seeks in MP3 and ADTS by reading from the start, which takes a second in a long file.
//! But their packets nearly always lie end to end, and then their sizes give their places.

use std::ops::Range;

use super::packets::Key;
use crate::codec::Result;
use crate::codec::container::table::Places;
use crate::codec::input::Input;

/// The first packet is looked for in this many bytes.
const SEARCHED: u64 = 64 << 10;
/// About this many packets, the last among them, must be where they are expected.
const CHECKED: usize = 32;

/// The places of the packets, if each follows the last after a header of `gap` bytes.
pub fn places(input: &Input, first: &[u8], keys: &[Key], gap: u64) -> Result<Option<Places>> {
    let head = input.bytes(0..SEARCHED)?;
    let Some(start) = head.windows(first.len().max(1)).position(|bytes| bytes == first) else {
        return Ok(None);
    };
    let mut position = start as u64;
    let place = |key: &Key| {
        let place = position..position + key.size();
        position = place.end + gap;
        place
    };
    let packets: Vec<Range<u64>> = keys.iter().map(place).collect();
    for (place, key) in packets.iter().zip(keys).rev().step_by(keys.len() / CHECKED + 1) {
        if !key.fits(&input.bytes(place.clone())?) {
            return Ok(None);
        }
    }
    Ok(Some(Places { input: input.clone(), packets }))
}
