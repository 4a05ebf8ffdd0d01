//! Tells the profiles of AAC apart. Symphonia decodes only the plainest, and would take HE-AAC for
//! that and lose its top octave.

use symphonia::core::io::{BitReaderLtr, ReadBitsLtr};

use crate::codec::{Error, Result};

/// HE-AAC is plain AAC at half the rate, and data from which to rebuild the rest ("SBR").
pub const HIGHEST_CORE_RATE: u32 = 24_000;

const RATES: [u32; 13] =
    [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Aac {
    LowComplexity,
    HighEfficiency,
    /// Another profile, or a layout of channels that the stream defines itself.
    Other,
}

/// The AudioSpecificConfig of plain AAC, for containers that have none.
pub fn plain_config(rate: u32, channels: usize) -> Box<[u8]> {
    let index = RATES.iter().position(|&known| known == rate).unwrap_or(RATES.len());
    ((2 << 11 | index << 7 | channels.min(7) << 3) as u16).to_be_bytes().into()
}

/// The profile, core rate and channels in an AudioSpecificConfig (ISO 14496-3, 1.6.2.1).
pub fn read_config(config: &[u8], stated_channels: usize) -> Result<(Aac, u32, usize)> {
    let mut bits = BitReaderLtr::new(config);
    let mut field = |width| bits.read_bits_leq32(width).map_err(|_| Error::ENDS_EARLY);
    let object = match field(5)? {
        31 => 32 + field(6)?,
        object => object,
    };
    let rate = match field(4)? {
        15 => field(24)?,
        index => RATES.get(index as usize).copied().unwrap_or(0),
    };
    let (layout, short_packets) = (field(4)?, field(3)? & 4 != 0);
    let channels = match layout {
        0 if object == 2 => count_channels(&mut field).unwrap_or(stated_channels),
        1..=6 => layout as usize,
        7 => 8,
        _ => stated_channels,
    };
    let standard_layout = (1..=7).contains(&layout);
    // A sync word, the type of SBR, and a flag that it is present.
    let sbr_follows = field(17).is_ok_and(|extension| extension == 0x2b7 << 6 | 5 << 1 | 1);
    let aac = match object {
        5 | 29 => Aac::HighEfficiency,
        2 if standard_layout && sbr_follows => Aac::HighEfficiency,
        2 if (standard_layout || channels <= 2) && !short_packets => Aac::LowComplexity,
        _ => Aac::Other,
    };
    Ok((aac, rate, channels))
}

/// The channels in a program config element (ISO 14496-3, 4.4.1.1).
fn count_channels(field: &mut impl FnMut(u32) -> Result<u32>) -> Result<usize> {
    field(10)?;
    let (elements, subwoofers) = (field(4)? + field(4)? + field(4)?, field(2)?);
    field(7)?;
    for mixdown_bits in [4, 4, 3] {
        if field(1)? == 1 {
            field(mixdown_bits)?;
        }
    }
    // The first bit of each element says whether it is a pair.
    (0..elements).try_fold(subwoofers as usize, |sum, _| Ok(sum + 1 + (field(5)? >> 4) as usize))
}

/// The profile of a stream whose header claims the plainest, as that of HE-AAC may.
///
/// About one plain packet in fifty looks like HE-AAC by chance, so most of them must.
pub fn profile_in(packets: &[Vec<u8>]) -> Aac {
    let with_sbr = packets.iter().filter(|packet| ends_with_sbr(packet).is_some()).count();
    if 2 * with_sbr > packets.len().max(2) { Aac::HighEfficiency } else { Aac::LowComplexity }
}

/// The elements of a packet have no lengths, except the fill elements that carry SBR and padding.
/// Those come last, so they can be found by working back from the end marker.
fn ends_with_sbr(packet: &[u8]) -> Option<()> {
    let last = packet.iter().rposition(|&byte| byte != 0)?;
    let mut end = (8 * (last + 1) - packet[last].trailing_zeros() as usize).checked_sub(3)?;
    loop {
        let fills = || (0..270).filter_map(|bytes| fill_element(packet, end, bytes));
        if fills().any(|(_, kind)| matches!(kind, 13 | 14)) {
            return Some(());
        }
        end = fills().rfind(|(_, kind)| *kind <= 1)?.0;
    }
}

/// The first bit and the payload's type, if a fill element of `bytes` ends at bit `end`.
fn fill_element(packet: &[u8], end: usize, bytes: usize) -> Option<(usize, u32)> {
    let (width, header) = match bytes as u32 {
        short @ ..15 => (7, 6 << 4 | short),
        long => (15, 0x6f << 8 | (long - 14)),
    };
    let start = end.checked_sub(8 * bytes + width as usize)?;
    let mut bits = BitReaderLtr::new(&packet[start / 8..]);
    bits.ignore_bits(start as u32 % 8).ok()?;
    (bits.read_bits_leq32(width).ok()? == header).then_some(())?;
    Some((start, if bytes == 0 { 0 } else { bits.read_bits_leq32(4).ok()? }))
}
