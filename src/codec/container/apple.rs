//! What AIFF-C, CAF and QuickTime share: the names of codecs, channel layouts, and the note of
//! an encoder's delay.

use std::ops::Range;

use crate::codec::decode::{Codec, Encoding, LONGEST_TRIM, Pcm, Sample};
use crate::codec::fields::Fields;
use crate::codec::{Error, Result};

/// Enough for a layout that describes each of the most channels allowed.
pub const LAYOUT_BYTES: u64 = 1024;

/// The figures in a track's description.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rate: u32,
    pub channels: usize,
    pub bits: usize,
}

impl Shape {
    /// The encoding called `code`, among those that need no set-up data.
    pub fn encoding(self, code: [u8; 4], big_endian: bool) -> Result<Encoding> {
        let pcm = |sample, bits| Self { bits, ..self }.pcm(sample, big_endian);
        match &code.map(|letter| letter.to_ascii_lowercase()) {
            b"none" | b"twos" => self.pcm(Sample::Signed, true),
            b"sowt" => self.pcm(Sample::Signed, false),
            b"ipcm" => pcm(Sample::Signed, self.bits),
            b"fpcm" => pcm(Sample::Float, self.bits),
            b"raw " => pcm(Sample::Unsigned, 8),
            b"in24" => pcm(Sample::Signed, 24),
            b"in32" => pcm(Sample::Signed, 32),
            b"fl32" => pcm(Sample::Float, 32),
            b"fl64" => pcm(Sample::Float, 64),
            b"alaw" => pcm(Sample::ALaw, 8),
            b"ulaw" => pcm(Sample::MuLaw, 8),
            b"ima4" => Encoding::ima4(self.rate, self.channels),
            b".mp1" | b".mp2" | b".mp3" | b"ms\0u" => Encoding::mpeg(self.rate, self.channels),
            _ => Err(Error::unsupported_code(code)),
        }
    }

    pub fn pcm(self, sample: Sample, big_endian: bool) -> Result<Encoding> {
        let pcm = Pcm::new(sample, self.bits.div_ceil(8), big_endian)?;
        Encoding::pcm(pcm, self.rate, self.channels)
    }

    /// The encoding in an MPEG-4 elementary stream descriptor (ISO 14496-1, 7.2.6).
    pub fn described_by(self, descriptor: &[u8]) -> Result<Encoding> {
        let mut fields = Fields::big(descriptor);
        fields.skip(1)?.varint()?;
        let flags = fields.skip(2)?.u8()?;
        fields.skip(if flags & 0x80 == 0 { 0 } else { 2 })?;
        let address = if flags & 0x40 == 0 { 0 } else { fields.u8()? };
        fields.skip(usize::from(address) + if flags & 0x20 == 0 { 0 } else { 2 })?;
        fields.skip(1)?.varint()?;
        let object = fields.u8()?;
        let config = match fields.skip(12)?.u8() {
            Ok(5) => Some(fields.varint().and_then(|size| fields.take(size as usize))?),
            _ => None,
        };
        match object {
            0x40 | 0x66..=0x68 => Encoding::aac(config, self.rate, self.channels),
            0x69 | 0x6b => Encoding::mpeg(self.rate, self.channels),
            0xa5 | 0xa6 => Err(Error::unsupported_code(*b"ac-3")),
            0xa9..=0xac => Err(Error::unsupported_code(*b"dtsc")),
            0xdd => Err(Error::unsupported("Vorbis in MP4")),
            0xe1 => Err(Error::unsupported("QCELP")),
            _ => Err(Error::Unsupported(format!("MP4 with codec number {object:#04x}"))),
        }
    }
}

/// Puts PCM in WAV's channel order, by an AudioChannelLayout. Returns the WAV channel mask, or 0.
pub fn apply_layout(layout: &[u8], encoding: &mut Encoding) -> u32 {
    let speakers = read_layout(layout).unwrap_or_default();
    let mask = speakers.iter().fold(0, |mask, speaker| mask | speaker);
    let complete = [speakers.len(), mask.count_ones() as usize] == [encoding.channels; 2];
    match &mut encoding.codec {
        Codec::Pcm(pcm) if complete => {
            pcm.sort_by(speakers);
            mask
        }
        _ => 0,
    }
}

/// The WAV channel bit of each channel.
fn read_layout(layout: &[u8]) -> Result<Vec<u32>> {
    const L: u32 = 0x1;
    const R: u32 = 0x2;
    const C: u32 = 0x4;
    const LFE: u32 = 0x8;
    const BL: u32 = 0x10;
    const BR: u32 = 0x20;
    const LC: u32 = 0x40;
    const RC: u32 = 0x80;
    const BC: u32 = 0x100;
    const SL: u32 = 0x200;
    const SR: u32 = 0x400;

    let mut fields = Fields::big(layout);
    let (tag, bitmap, described) = (fields.u32()?, fields.u32()?, fields.u32()?);
    let speakers: &[u32] = match tag >> 16 {
        // Labels 1 to 18 are WAV's bits in order.
        0 => {
            let bit = |label: u32| if (1..=18).contains(&label) { 1 << (label - 1) } else { 0 };
            return (0..described).map(|_| Fields::big(fields.take(20)?).u32().map(bit)).collect();
        }
        1 => return Ok((0..18).map(|bit| bitmap & 1 << bit).filter(|&bit| bit != 0).collect()),
        108 | 132 => &[L, R, BL, BR],
        113 => &[L, R, C],
        114 => &[C, L, R],
        115 => &[L, R, C, BC],
        116 => &[C, L, R, BC],
        117 => &[L, R, C, BL, BR],
        118 => &[L, R, BL, BR, C],
        119 => &[L, C, R, BL, BR],
        120 => &[C, L, R, BL, BR],
        121 => &[L, R, C, LFE, BL, BR],
        122 => &[L, R, BL, BR, C, LFE],
        123 => &[L, C, R, BL, BR, LFE],
        124 => &[C, L, R, BL, BR, LFE],
        125 => &[L, R, C, LFE, SL, SR, BC],
        126 => &[L, R, C, LFE, BL, BR, LC, RC],
        // Apple puts the side pair first and ffmpeg the back pair, so the order is left alone.
        128 => &[L, R, C, LFE, BL, BR, SL, SR],
        131 => &[L, R, BC],
        133 => &[L, R, LFE],
        _ => &[],
    };
    Ok(speakers.to_vec())
}

/// An OpusHead for containers that store its fields in their own way, or not at all.
pub fn opus_head(channels: u8, delay: u16, gain: u16, mapping: &[u8]) -> Vec<u8> {
    let (delay, rate, gain) = (delay.to_le_bytes(), 48_000u32.to_le_bytes(), gain.to_le_bytes());
    [b"OpusHead", &[1, channels][..], &delay, &rate, &gain, mapping].concat()
}

/// The recording among the decoded frames, by an `iTunSMPB` tag. That is hexadecimal words: zero,
/// the delay, the padding and the length.
pub fn gapless(note: &str) -> Option<Range<u64>> {
    let word = |index| u64::from_str_radix(note.split_whitespace().nth(index)?, 16).ok();
    let (delay, length) = (word(1)?, word(3)?);
    Some(delay..delay.checked_add(length)?).filter(|_| delay <= LONGEST_TRIM)
}

/// As much of what [`gapless`] gives as is true of a file of this many `frames`. Editors copy the
/// tag when they shorten or join files, and then only its delay holds.
pub fn within(noted: Range<u64>, frames: u64) -> Option<Range<u64>> {
    let is_padding = frames.checked_sub(noted.end).is_some_and(|rest| rest <= LONGEST_TRIM);
    let end = if is_padding && !noted.is_empty() { noted.end } else { frames };
    Some(noted.start..end).filter(|audible| !audible.is_empty())
}
