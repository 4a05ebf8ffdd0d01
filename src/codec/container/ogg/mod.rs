//! Ogg (RFC 3533), with Vorbis, Opus or FLAC. Only a page has a time, that of its end.

pub mod content;
mod headers;
pub mod packets;
pub mod page;
mod timing;

use super::table::Table;
use super::{Candidate, MOST_TRACKS, choose};
use crate::codec::decode::{Codec, Encoding};
use crate::codec::input::Input;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Origin, Result, SoundTrack, Warning};
use content::Content;
use packets::Packets;
use page::Page;
use timing::Timing;

pub fn open(input: &Input, wanted: Option<usize>) -> Result<Track> {
    let (mut candidates, mut has_picture, mut position) = (Vec::new(), false, 0);
    while let Some(page) = Page::at(input, position)?.filter(Page::is_first) {
        position = page.body.end;
        let content = Content::of(&input.head(page.body, 16)?);
        has_picture |= content == Content::Picture;
        if content.is_sound() && candidates.len() < MOST_TRACKS {
            let mut packets = Packets::new(input, page.serial);
            let reading = headers::read(&mut packets);
            let mut about = SoundTrack { id: page.serial, ..SoundTrack::default() };
            if let Ok((encoding, labels)) = &reading {
                (about.codec, about.channels) = (encoding.name().into(), encoding.channels);
                about.language = labels.tag("LANGUAGE").map(Into::into);
            } else if let Content::Foreign(name) = content {
                about.codec = name.to_lowercase();
            }
            let reading = reading.map(|headers| (headers, packets));
            candidates.push(Candidate { about, is_default: true, reading });
        }
    }
    if candidates.is_empty() && !has_picture {
        return Err(match position {
            0 => Error::Damaged("its beginning is missing"),
            _ => Error::unsupported("The codec in this Ogg file"),
        });
    }
    let (tracks, index, ((encoding, labels), packets)) = choose(candidates, wanted)?;
    let track = list(input, encoding, packets)?;
    let origin = Origin { container: Kind::Ogg, has_picture, tracks, track: index, ..track.origin };
    Ok(Track { labels, origin, ..track })
}

fn list(input: &Input, encoding: Encoding, mut packets: Packets) -> Result<Track> {
    let (mut table, mut timing) = (Table::new(input, encoding), Timing::default());
    let mut has_gaps = false;
    while let Some(page) = packets.turn_page()? {
        if page.is_first() {
            match headers::read(&mut packets) {
                Ok((next, _)) if is_same(&next, table.encoding()) => timing.start_again(),
                Err(Error::Damaged(_)) => break,
                Err(error @ Error::Read(_)) => return Err(error),
                _ => {
                    return Err(Error::unsupported(
                        "A chain of Ogg streams with different settings",
                    ));
                }
            }
            continue;
        }
        let (first, mut last) = (table.frames(), table.frames());
        for pieces in packets.ready.drain(..) {
            last = table.frames();
            table.push_pieces(pieces)?;
        }
        if table.frames() > first && page.granule >= 0 {
            let has_lost = std::mem::take(&mut packets.has_lost);
            has_gaps |= has_lost;
            // A muxer ends a page once it is overdue, so a pause is likeliest before its last packet.
            timing.see(&page, first, if has_lost { first } else { last }, &mut table);
        }
    }
    let mut track = table.finish(None);
    track.audible.start += timing.early;
    track.audible.end = track.paused.frames().saturating_sub(timing.padding);
    if has_gaps {
        track.warn(Warning::Gaps);
    }
    if !packets.has_ended {
        track.warn(Warning::CutOff);
    }
    Ok(track)
}

/// Whether one decoder can go on from one stream to the next. Some headers also hold notes that
/// differ: FLAC's sizes and checksum, and the delay and original rate of Opus.
fn is_same(next: &Encoding, first: &Encoding) -> bool {
    match (&next.codec, &first.codec) {
        (Codec::Opus(a), Codec::Opus(b)) => next.channels == first.channels && a[16..] == b[16..],
        (Codec::Flac(a), Codec::Flac(b)) => {
            a[..4] == b[..4] && a[10..13] == b[10..13] && next.depth == first.depth
        }
        _ => next == first,
    }
}
