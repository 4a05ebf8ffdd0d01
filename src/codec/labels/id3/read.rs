use std::borrow::Cow;
use std::io::Cursor;

use id3::{Content, Frame, TagLike, Version};

use crate::codec::Result;
use crate::codec::error::guarded;
use crate::codec::input::Input;
use crate::codec::labels::names::{Scheme, becomes_false};
use crate::codec::labels::{Home, Labels, Picture, quoted};

/// Of a tag, and of a frame.
pub(super) const HEADER_BYTES: usize = 10;
/// Frames about the old samples or their places in the file.
const STALE: [&str; 10] =
    ["RVA2", "RVAD", "RGAD", "EQU2", "EQUA", "MLLT", "ASPI", "SEEK", "AENC", "RBUF"];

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

pub(super) fn read_tag(tag: &[u8], labels: &mut Labels) -> Option<String> {
    let plain = made_plain(tag, labels)?;
    let (version, mut gapless, mut kept) = (plain[3], None, Vec::new());
    // Each is read as a tag of its own. The crate stops at a frame that it cannot read, and keeps only
    // one picture of each kind.
    for bytes in frames(&plain) {
        // The index of the chapters adds nothing to them, and is often miscounted.
        if bytes.starts_with(b"CTOC") {
            kept.extend(bytes);
            continue;
        }
        let Some(tag) = parse(&with_header(version, &bytes), labels) else { continue };
        let Some(frame) = tag.frames().next().filter(|it| !STALE.contains(&it.id())) else {
            continue;
        };
        match named_text(frame) {
            Some(("iTunSMPB", note)) => gapless = Some(note.into()),
            Some(("GENRE", text)) => {
                text.split('\0').for_each(|g| labels.add_tag("GENRE", &genre(g)))
            }
            // The crate takes the slash in "AC/DC" for the end of a name.
            Some((key, text)) if version == 3 && matches!(frame.content(), Content::Text(_)) => {
                labels.add_tag(key, &text.replace('\0', "/"))
            }
            Some((key, text)) => text.split('\0').for_each(|value| labels.add_tag(key, value)),
            None => take_other(frame, labels),
        }
        if !named_text(frame).is_some_and(|(key, _)| becomes_false(key)) {
            kept.extend(without_offsets(bytes));
        }
    }
    join_date(labels);
    labels.id3 = if kept.is_empty() { kept } else { with_header(version, &kept) };
    gapless
}

/// As much of a tag as can be read.
fn parse(tag: &[u8], labels: &mut Labels) -> Option<id3::Tag> {
    let outcome = guarded(|| Ok(id3::Tag::read_from2(Cursor::new(tag)))).ok();
    if !matches!(outcome, Some(Ok(_))) {
        labels.pass_over("some damaged tags");
    }
    id3::partial_tag_ok(outcome?).ok()
}

/// The tag in version 2.3 or 2.4, with nothing but frames after its header. Most are so already.
fn made_plain<'a>(tag: &'a [u8], labels: &mut Labels) -> Option<Cow<'a, [u8]>> {
    if let [_, _, _, 3 | 4, _, 0, ..] = tag {
        return Some(tag.into());
    }
    let old = parse(tag, labels)?;
    let version = if old.version() == Version::Id3v24 { Version::Id3v24 } else { Version::Id3v23 };
    let mut plain = Vec::new();
    for frame in old.frames() {
        let mut one = Vec::new();
        match guarded(|| Ok(id3::Tag::from_iter([frame.clone()]).write_to(&mut one, version))) {
            Ok(Ok(())) => plain.extend(one.into_iter().skip(HEADER_BYTES)),
            _ => labels.pass_over(format!("the ID3 tag {}", quoted(frame.id()))),
        }
    }
    Some(with_header(version.minor(), &plain).into())
}

/// The frames of a plain tag, each with its header.
fn frames(tag: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut rest = tag.get(HEADER_BYTES..).unwrap_or_default();
    std::iter::from_fn(move || {
        let &[1..=u8::MAX, _, _, _, a, b, c, d, _, _, ..] = rest else { return None };
        let [narrow, wide] =
            [7, 8].map(|bits| number([a, b, c, d], bits).saturating_add(HEADER_BYTES as u64));
        let is_boundary = |at: u64| {
            rest.get(usize::try_from(at).unwrap_or(usize::MAX)..).is_some_and(starts_frame)
        };
        // Version 2.4 has seven bits in each byte of a size, but ffmpeg and iTunes have written eight.
        let is_wide =
            tag[3] == 3 || (a | b | c | d) >= 0x80 || (!is_boundary(narrow) && is_boundary(wide));
        let size = if is_wide { wide } else { narrow }.min(rest.len() as u64) as usize;
        let mut frame = rest.split_off(..size)?.to_vec();
        if tag[3] == 4 && is_wide {
            frame[4..8].copy_from_slice(&in_seven_bits(size - HEADER_BYTES));
        }
        Some(frame)
    })
}

/// Whether `rest` starts with the name of a frame, or is the padding at a tag's end.
fn starts_frame(rest: &[u8]) -> bool {
    let is_name = |name: &[u8; 4]| matches!(name, [b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', _]);
    rest.first_chunk::<4>().is_some_and(is_name)
        || rest.iter().take(HEADER_BYTES).all(|&byte| byte == 0)
}

fn in_seven_bits(size: usize) -> [u8; 4] {
    [21, 14, 7, 0].map(|shift| (size >> shift & 0x7f) as u8)
}

/// A tag of version 2.`version` with these frames.
pub(super) fn with_header(version: u8, frames: &[u8]) -> Vec<u8> {
    [&b"ID3"[..], &[version, 0, 0], &in_seven_bits(frames.len()), frames].concat()
}

/// A chapter may give its places in the file after its times. All ones say to go by the times.
fn without_offsets(mut frame: Vec<u8>) -> Vec<u8> {
    if let [b'C', b'H', b'A', b'P', _, _, _, _, _, 0, body @ ..] = &mut frame[..]
        && let Some(name) = body.iter().position(|&byte| byte == 0)
        && let Some(offsets) = body.get_mut(name + 9..name + 17)
    {
        offsets.fill(0xff);
    }
    frame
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
                let label = "the pictures, links and notes of the chapters";
                labels.add_extra(Home::Id3, "", Some(label), Vec::new());
            }
        }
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
