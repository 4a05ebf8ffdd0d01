//! Gives an Ogg file new comments. ffmpeg holds one value for a name, and takes minutes over
//! thousands of chapters.

use super::{Piece, PieceStream};
use crate::codec::container::ogg::content::Content;
use crate::codec::container::ogg::packets::Packets;
use crate::codec::container::ogg::page::Page;
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::{Error, Labels, Result};

/// A page has at most this many segments, and a segment this many bytes.
const FULL: usize = 255;
/// A block of FLAC states its size in 24 bits.
const LARGEST_BLOCK: usize = (1 << 24) - 1;

pub fn relabel(file: &Input, labels: &Labels, lost: &mut Vec<String>) -> Result<PieceStream> {
    let mut page = Page::at(file, 0)?.ok_or(Error::ENDS_EARLY)?;
    let mut packets = Packets::new(file, page.serial);
    let content = Content::of(&packets.header()?);
    let mut headers = vec![comments(content, &packets.header()?, labels, lost)?];
    headers.extend((content == Content::Vorbis).then(|| packets.header()).transpose()?);

    let mut start = file.bytes(0..page.body.end)?;
    for packet in &headers {
        // A packet ends with a segment that is not full, even if that leaves it empty.
        let last = packet.len() / (FULL * FULL);
        for index in 0..=last {
            let body = &packet[index * FULL * FULL..packet.len().min((index + 1) * FULL * FULL)];
            page.lacing = vec![FULL as u8; body.len() / FULL];
            page.lacing.extend((index == last).then_some((body.len() % FULL) as u8));
            (page.flags, page.granule) = (u8::from(index > 0), if index == last { 0 } else { -1 });
            page.sequence = page.sequence.wrapping_add(1);
            start.extend(page.with_body(body));
        }
    }
    // The sound starts on a page of its own, and all its pages are numbered anew.
    let (file, mut position, mut sequence) = (file.clone(), packets.position, page.sequence);
    let mut next = move || {
        let Some(mut page) = Page::at(&file, position)? else { return Ok(None) };
        sequence = sequence.wrapping_add(1);
        (position, page.sequence) = (page.body.end, sequence);
        Ok(Some(Piece::Bytes(page.with_body(&file.bytes(page.body.clone())?))))
    };
    let sound = std::iter::from_fn(move || next().transpose());
    Ok(Box::new([Ok(Piece::Bytes(start))].into_iter().chain(sound)))
}

/// The packet to replace `old`, whose signature and name of the encoder stay.
fn comments(
    content: Content,
    old: &[u8],
    labels: &Labels,
    lost: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let (signature_bytes, ending) = match content {
        Content::Vorbis => (7, &[1][..]),
        Content::Opus => (8, &[][..]),
        _ => (4, &[][..]),
    };
    let vendor = Fields::new(old, false).skip(signature_bytes)?.counted()?.len();
    let (comments, left_out) = labels.ogg_comments();
    let mut packet = old[..signature_bytes + 4 + vendor].to_vec();
    packet.extend((comments.len() as u32).to_le_bytes());
    for field in comments.iter().map(|(key, value)| format!("{key}={value}")) {
        packet.extend((field.len() as u32).to_le_bytes());
        packet.extend(field.as_bytes());
    }
    packet.extend(ending);
    lost.extend(left_out);
    if content == Content::Flac {
        let size = packet.len() - signature_bytes;
        if size > LARGEST_BLOCK {
            lost.push("the tags, pictures and chapters".into());
            return Ok(old.into());
        }
        packet[1..4].copy_from_slice(&(size as u32).to_be_bytes()[1..]);
    }
    Ok(packet)
}
