//! ffmpeg notes too little padding in one MP3 of 25, which then lasts up to 46 samples too long.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

/// The bytes that the checksum of LAME's tag covers.
const CHECKED: usize = 190;
/// Where its fields lie, from the word `Info`.
const FRAME_COUNT: usize = 8;
const DELAY_AND_PADDING: usize = 141;
const CHECKSUM: usize = 154;
const MOST_EXCESS: u64 = 46;

/// Corrects the tag at the start of `file`, whose sound has `length` samples at `rate`.
pub fn correct(mut file: &File, length: u64, rate: u32) -> io::Result<()> {
    let mut head = [0; CHECKED];
    file.rewind()?;
    io::copy(&mut file.take(CHECKED as u64), &mut &mut head[..])?;
    let Some(tag) = head[..CHECKED - CHECKSUM + 4].windows(4).position(|word| word == b"Info")
    else {
        return Ok(());
    };
    let number = |at: usize, width: usize| {
        head[tag + at..][..width].iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
    };
    let coded = number(FRAME_COUNT, 4) * if rate < 32_000 { 576 } else { 1152 };
    // Twelve bits each.
    let both = number(DELAY_AND_PADDING, 3);
    let excess = coded.saturating_sub((both >> 12) + (both & 0xfff) + length);
    if !(1..=MOST_EXCESS).contains(&excess) {
        return Ok(());
    }
    head[tag + DELAY_AND_PADDING..][..3].copy_from_slice(&(both + excess).to_be_bytes()[5..]);
    head[tag + CHECKSUM..].iter_mut().take(2).for_each(|byte| *byte = 0);
    let sum = crc_16(&head).to_be_bytes();
    file.rewind()?;
    file.write_all(&head[..tag + CHECKSUM])?;
    file.write_all(&sum)
}

fn crc_16(bytes: &[u8]) -> u16 {
    let step = |sum: u16, _| (sum >> 1) ^ if sum & 1 == 1 { 0xa001 } else { 0 };
    bytes.iter().fold(0, |sum, &byte| (0..8).fold(sum ^ u16::from(byte), step))
}
