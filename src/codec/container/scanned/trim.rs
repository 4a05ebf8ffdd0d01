//! Where each format notes the encoder's delay and padding.

use std::ops::Range;

use symphonia::core::formats::well_known::*;
use symphonia::core::packet::Packet;

use super::Scan;
use crate::codec::Result;
use crate::codec::container::demuxer::Demuxer;
use crate::codec::decode::Codec;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

/// How far from the end of a Matroska file its last packet is looked for.
const TAIL_BYTES: u64 = 1 << 20;

/// The frames that are the recording, and whether the header promised more.
pub fn audible(input: &Input, demuxer: &Demuxer, scan: &Scan) -> Result<(Range<u64>, bool)> {
    let (track, encoding, total) = (&demuxer.track, &demuxer.encoding, scan.timeline.frames());
    let (Some(first), Some(last)) = (&scan.first, &scan.last) else { return Ok((0..0, false)) };
    let seconds_early = match track.time_base {
        Some(base) => -base.calc_time_saturating(first.pts).as_secs_f64(),
        None => 0.0,
    };
    let frames_in = |seconds: f64| (seconds * f64::from(encoding.rate)).round() as u64;
    let delay = match encoding.codec {
        Codec::Opus(_) => encoding.delay(),
        // The first packet only primes the decoder.
        Codec::Vorbis(_) => scan.timeline.span(0).end.max(frames_in(seconds_early)),
        _ => frames_in(seconds_early),
    };
    let (padding, short) = match demuxer.format() {
        FORMAT_ID_OGG => (scan.padding, false),
        FORMAT_ID_MKV => (frames_in(discard_padding(input, last)?), false),
        FORMAT_ID_FLAC => (0, track.num_frames.is_some_and(|stated| total < stated)),
        // Without the LAME tag that gives the padding, the stated length may be a guess.
        _ => match track.padding.map(u64::from).zip(track.num_frames) {
            Some((padding, stated)) if total < delay + stated + padding => (0, true),
            Some((padding, _)) => (padding, false),
            None => (0, false),
        },
    };
    Ok((delay..total.saturating_sub(padding), short))
}

/// The seconds in Matroska's DiscardPadding element, which Symphonia does not pass on. It follows
/// the last packet, perhaps after that packet's duration.
fn discard_padding(input: &Input, last: &Packet) -> Result<f64> {
    let tail = input.bytes(input.len().saturating_sub(TAIL_BYTES)..input.len())?;
    let ending = &last.data[last.data.len().saturating_sub(32)..];
    let found = tail.windows(ending.len().max(1)).rposition(|bytes| bytes == ending);
    let after = match found.map(|at| &tail[at + ending.len()..]).unwrap_or_default() {
        [0x9b, size @ 0x81..=0x88, rest @ ..] => rest.get(usize::from(size & 15)..).unwrap_or(&[]),
        after => after,
    };
    Ok(match after {
        [0x75, 0xa2, size @ 0x81..=0x88, value @ ..]
            if value.first().is_some_and(|&b| b < 0x80) =>
        {
            Fields::big(value).uint(usize::from(size & 15)).unwrap_or(0) as f64 / 1e9
        }
        _ => 0.0,
    })
}
