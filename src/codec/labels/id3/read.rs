use std::io::Cursor;

use id3::{Content, Frame, TagLike};

use crate::codec::Result;
use crate::codec::error::guarded;
use crate::codec::input::Input;
use crate::codec::labels::names::Scheme;
use crate::codec::labels::{Home, Labels, Picture, quoted};

const HEADER_BYTES: usize = 10;
/// Frames about the old samples or their places in the file, and the index of the chapters.
const STALE: [&str; 11] =
    ["RVA2", "RVAD", "RGAD", "EQU2", "EQUA", "MLLT", "ASPI", "SEEK", "AENC", "RBUF", "CTOC"];

/// The length of the ID3v2 tags at the start of `input`.
pub fn length(input: &Input) -> Result<u64> {
    let mut length = 0;
    while let Some(one) = one_length(&input.bytes(length..length + HEADER_BYTES as u64)?) {
        length += one;
    }
    Ok(length)
}

fn one_length(header: &[u8]) -> Option<u64> {
    let &[b'I', b'D', b'3', _, _, flags, a, b, c, d] = header else { return None };
    Some(number([a, b, c, d], 7) + if flags & 0x10 == 0 { 10 } else { 20 })
}

fn number(bytes: [u8; 4], bits_each: u32) -> u64 {
    bytes.iter().fold(0, |size, &byte| size << bits_each | u64::from(byte) & ((1 << bits_each) - 1))
}

/// What the ID3v2 tags at the start of `input` say, and the note of Apple's encoders, `iTunSMPB`.
pub fn read(input: &Input) -> Result<(Labels, Option<String>)> {
    let (mut labels, mut gapless, mut start) = (Labels::default(), None, 0);
    while let Some(size) = one_length(&input.bytes(start..start + HEADER_BYTES as u64)?) {
        let mut found = Labels::default();
        match input.bytes(start..start + size) {
            Ok(tag) => gapless = gapless.or(read_tag(&tag, &mut found)),
            Err(_) => found.pass_over("an ID3 tag too large to read"),
        }
        labels.fill_from(found);
        start += size;
    }
    Ok((labels, gapless))
}

fn read_tag(tag: &[u8], labels: &mut Labels) -> Option<String> {
    let mut gapless = None;
    for part in apart(tag) {
        let outcome = guarded(|| Ok(id3::Tag::read_from2(Cursor::new(&part)))).ok();
        if !matches!(outcome, Some(Ok(_))) {
            labels.pass_over("some damaged tags");
        }
        let Some(tag) = outcome.and_then(|tag| id3::partial_tag_ok(tag).ok()) else { continue };
        for frame in tag.frames() {
            match named_text(frame) {
                Some(("iTunSMPB", note)) => gapless = Some(note.into()),
                Some(("GENRE", text)) => {
                    text.split('\0').for_each(|g| labels.add_tag("GENRE", &genre(g)))
                }
                Some((key, text)) => text.split('\0').for_each(|value| labels.add_tag(key, value)),
                None => take_other(frame, labels),
            }
        }
    }
    join_date(labels);
    gapless
}

/// Each frame as a tag of its own, where that is simple. The crate stops at a frame that it cannot
/// read, and keeps only one picture of each kind.
fn apart(tag: &[u8]) -> Vec<Vec<u8>> {
    let (header, mut rest) = tag.split_at(HEADER_BYTES);
    let &[_, _, _, version @ (3 | 4), _, 0, ..] = header else { return vec![tag.into()] };
    let mut parts = Vec::new();
    while let &[1..=u8::MAX, _, _, _, a, b, c, d, _, _, ..] = rest {
        let size = number([a, b, c, d], if version == 4 { 7 } else { 8 }) + HEADER_BYTES as u64;
        let frame;
        (frame, rest) = rest.split_at(size.min(rest.len() as u64) as usize);
        let size = [21, 14, 7, 0].map(|shift| (frame.len() >> shift & 0x7f) as u8);
        parts.push([&header[..6], &size, frame].concat());
    }
    parts
}

fn named_text(frame: &Frame) -> Option<(&str, &str)> {
    let key = Scheme::Id3.key(frame.id());
    match frame.content() {
        Content::Text(text) => Some((key, text)),
        Content::Link(link) if key != frame.id() => Some((key, link)),
        Content::ExtendedText(text) => Some((Scheme::Id3.key(&text.description), &text.value)),
        Content::Comment(comment) if comment.description.is_empty() => Some((key, &comment.text)),
        Content::Comment(comment) => Some((&comment.description, &comment.text)),
        Content::Lyrics(lyrics) => Some((key, &lyrics.text)),
        _ => None,
    }
}

fn take_other(frame: &Frame, labels: &mut Labels) {
    match frame.content() {
        Content::Picture(picture) => labels.add_picture(Picture {
            kind: picture.picture_type.into(),
            description: picture.description.clone(),
            ..Picture::cover(picture.data.clone())
        }),
        Content::Chapter(chapter) => {
            let [start, end] = [chapter.start_time, chapter.end_time].map(|ms| f64::from(ms) / 1e3);
            let title = chapter.title().unwrap_or_default();
            labels.add_chapter(start, Some(end), title.into());
            if chapter.frames.iter().any(|frame| frame.id() != "TIT2") {
                labels.pass_over("the pictures, links and notes of the chapters");
            }
        }
        _ if STALE.contains(&frame.id()) => {}
        content => {
            let label = match frame.id() {
                "POPM" => "the rating".into(),
                "SYLT" => "the timed lyrics".into(),
                id => format!("the ID3 tag {}", quoted(id)),
            };
            match content.to_unknown() {
                Ok(raw) if frame.id().len() == 4 => {
                    labels.add_extra(Home::Id3, frame.id(), Some(&label), raw.data.clone());
                }
                _ => labels.pass_over(label),
            }
        }
    }
}

/// Version 2.3 keeps the day and the month apart from the year.
fn join_date(labels: &mut Labels) {
    let is_four_digits = |text: &str| text.len() == 4 && text.bytes().all(|b| b.is_ascii_digit());
    let place = |key| labels.tags.iter().position(|t| t.key == key && is_four_digits(&t.value));
    if let Some((year, day)) = place("DATE").zip(place("TDAT")) {
        let ending = format!("-{}-{}", &labels.tags[day].value[2..], &labels.tags[day].value[..2]);
        labels.tags[year].value += &ending;
        labels.tags.remove(day);
    }
}

/// The name of a genre that may be given as `17` or `(17)`.
pub fn genre(text: &str) -> String {
    let number = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    let tag = number.parse().map(|genre_id| id3::v1::Tag { genre_id, ..Default::default() });
    tag.as_ref().ok().and_then(|tag| tag.genre()).unwrap_or(text).into()
}

/// The tag that is the last 128 bytes of a file, if they are one.
pub fn read_version_1(tail: &[u8]) -> Option<Labels> {
    let tail: &[u8; 128] = tail.try_into().ok().filter(|_| tail.starts_with(b"TAG"))?;
    let mut labels = Labels::default();
    let places = [
        ("TITLE", 3..33),
        ("ARTIST", 33..63),
        ("ALBUM", 63..93),
        ("DATE", 93..97),
        ("COMMENT", 97..127),
    ];
    for (key, place) in places {
        labels.add_tag(key, crate::codec::labels::text(&tail[place]).trim_end());
    }
    if let [0, track @ 1..=u8::MAX] = tail[125..127] {
        labels.add_tag("TRACKNUMBER", &track.to_string());
    }
    let tag = id3::v1::Tag { genre_id: tail[127], ..Default::default() };
    labels.add_tag("GENRE", tag.genre().unwrap_or_default());
    Some(labels)
}
