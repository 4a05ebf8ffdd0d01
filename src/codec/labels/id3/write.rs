use id3::frame::{self, Comment, ExtendedText, Lyrics, PictureType, TableOfContents, Unknown};
use id3::{Content, Frame, Version};

use super::read::{HEADER_BYTES, read_tag, with_header};
use crate::codec::labels::names::Scheme;
use crate::codec::labels::{Chapter, Home, Labels, Picture};

/// A tag states its size in 28 bits.
const LARGEST: usize = 1 << 28;
/// The code for a text of unknown language.
const LANGUAGE: &str = "XXX";

impl Labels {
    /// The ID3v2 tag of a recording of this many `seconds`, and what it leaves out.
    pub fn id3_tag(&self, seconds: f64) -> (Vec<u8>, Vec<String>) {
        let mut lost = self.left_out_of(&[Home::Id3]);
        (self.id3_with(&self.chapters, seconds, &mut lost), lost)
    }

    /// The recording's own tag, if it has one, with frames for all that came from elsewhere. No bytes
    /// if there is nothing to say.
    pub(in crate::codec) fn id3_with(
        &self,
        chapters: &[Chapter],
        seconds: f64,
        lost: &mut Vec<String>,
    ) -> Vec<u8> {
        let mut own = Self::default();
        if !self.id3.is_empty() {
            read_tag(&self.id3, &mut own);
        }
        let version = if own.id3.get(3) == Some(&3) { Version::Id3v23 } else { Version::Id3v24 };
        let more = self.beyond(&own);
        let mut groups = more.grouped();
        if self.tag("COMMENT").is_none() {
            groups.extend(more.comment().map(|comment| ("COMMENT", vec![comment])));
        }
        let mut frames: Vec<_> =
            groups.iter().map(|(key, values)| text_frame(key, values)).collect();
        frames.extend(more.pictures.iter().map(picture_frame));
        frames
            .extend(chapter_frames(if own.chapters.is_empty() { chapters } else { &[] }, seconds));
        for extra in more.extras_for(Home::Id3).filter(|extra| extra.name.len() == 4) {
            let raw = Unknown { data: extra.data.clone(), version };
            frames.push(Frame::with_content(&extra.name, Content::Unknown(raw)));
        }
        let mut added = Vec::new();
        let written = id3::Tag::from_iter(frames).write_to(&mut added, version);
        let all =
            [&own.id3, &added].map(|tag| tag.get(HEADER_BYTES..).unwrap_or_default()).concat();
        if written.is_err() || all.len() >= LARGEST {
            lost.push("the tags, pictures and chapters".into());
            return Vec::new();
        }
        if all.is_empty() { all } else { with_header(version.minor(), &all) }
    }
}

fn text_frame(key: &str, values: &[&str]) -> Frame {
    let (lang, description) = (LANGUAGE.into(), String::new());
    match (Scheme::Id3.name(key), values) {
        (Some("COMM"), _) => Comment { lang, description, text: values.join("\n") }.into(),
        (Some("USLT"), _) => Lyrics { lang, description, text: values.join("\n") }.into(),
        (Some(id), _) if id.starts_with('T') => Frame::text(id, values.join("\0")),
        (Some(id), [link]) if link.is_ascii() => Frame::link(id, *link),
        _ => ExtendedText { description: key.into(), value: values.join("\0") }.into(),
    }
}

fn picture_frame(picture: &Picture) -> Frame {
    let Picture { kind, media_type: mime_type, description, data } = picture.clone();
    frame::Picture { mime_type, picture_type: PictureType::Undefined(kind), description, data }
        .into()
}

fn chapter_frames(chapters: &[Chapter], seconds: f64) -> Vec<Frame> {
    let milliseconds = |seconds: f64| (seconds * 1e3).round() as u32;
    let elements: Vec<_> = (0..chapters.len()).map(|index| format!("ch{index}")).collect();
    let chapter_frame = |(index, chapter): (usize, &Chapter)| {
        let next = chapters.get(index + 1).map_or(seconds, |next| next.start_seconds);
        let title = (!chapter.title.is_empty()).then(|| Frame::text("TIT2", &chapter.title));
        Frame::from(frame::Chapter {
            element_id: elements[index].clone(),
            start_time: milliseconds(chapter.start_seconds),
            end_time: milliseconds(chapter.end_seconds.unwrap_or(next).max(chapter.start_seconds)),
            start_offset: u32::MAX,
            end_offset: u32::MAX,
            frames: title.into_iter().collect(),
        })
    };
    let mut frames: Vec<_> = chapters.iter().enumerate().map(chapter_frame).collect();
    // The index is optional, and counts its entries in one byte.
    if (1..=u8::MAX.into()).contains(&elements.len()) {
        let (element_id, top_level, ordered) = ("toc".into(), true, true);
        let index =
            TableOfContents { element_id, top_level, ordered, elements, frames: Vec::new() };
        frames.insert(0, index.into());
    }
    frames
}
