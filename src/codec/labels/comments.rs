//! Vorbis comments, the tags of FLAC and Ogg, and FLAC's picture block, which Ogg keeps in one.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::names::becomes_false;
use super::{Labels, Picture, SPEAKERS, Tag, quoted, text};
use crate::codec::Result;
use crate::codec::fields::Fields;

const PICTURE: &str = "METADATA_BLOCK_PICTURE";

pub fn read(block: &[u8], labels: &mut Labels) {
    let mut comments = Vec::new();
    if read_fields(block, labels, &mut comments).is_err() {
        labels.pass_over("some damaged tags");
    }
    interpret(&comments, labels);
    let is_true = |it: &Tag| !becomes_false(&it.key) && !it.key.eq_ignore_ascii_case(SPEAKERS);
    labels.comments.extend(comments.into_iter().filter(is_true));
}

/// Takes the pictures, and leaves the rest in `comments`.
fn read_fields(block: &[u8], labels: &mut Labels, comments: &mut Vec<Tag>) -> Result<()> {
    let mut fields = Fields::new(block, false);
    let _vendor = fields.counted()?;
    for _ in 0..fields.u32()? {
        let field = text(fields.counted()?);
        let Some((key, value)) = field.split_once('=') else { continue };
        let decoded = || BASE64_STANDARD.decode(value).unwrap_or_default();
        match &key.to_ascii_uppercase()[..] {
            PICTURE => read_picture(&decoded(), labels),
            "COVERART" => labels.add_picture(Picture::cover(decoded())),
            "COVERARTMIME" | "" => {}
            _ => comments.push(Tag { key: key.into(), value: value.into() }),
        }
    }
    Ok(())
}

/// Adds the tags and the chapters that `comments` state.
fn interpret(comments: &[Tag], labels: &mut Labels) {
    let mut chapters = BTreeMap::<u32, (Option<f64>, &str)>::new();
    for Tag { key, value } in comments {
        let upper = key.to_ascii_uppercase();
        let chapter = |end| upper.strip_prefix("CHAPTER")?.strip_suffix(end)?.parse::<u32>().ok();
        if let Some((number, start)) = chapter("").zip(seconds(value)) {
            chapters.entry(number).or_default().0 = Some(start);
        } else if let Some(number) = chapter("NAME") {
            chapters.entry(number).or_default().1 = value;
        } else {
            labels.add_tag(key, value);
        }
    }
    for (start, title) in chapters.into_values() {
        start.into_iter().for_each(|start| labels.add_chapter(start, None, title.into()));
    }
}

/// Of a time such as `01:02:03.500`.
fn seconds(time: &str) -> Option<f64> {
    time.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?))
}

pub fn read_picture(block: &[u8], labels: &mut Labels) {
    let parse = || -> Result<Picture> {
        let mut fields = Fields::big(block);
        let kind = fields.u32()?.try_into().unwrap_or(0);
        let (media_type, description) = (text(fields.counted()?), text(fields.counted()?));
        Ok(Picture { kind, media_type, description, data: fields.skip(16)?.counted()?.into() })
    };
    match parse() {
        Ok(picture) => labels.add_picture(picture),
        Err(_) => labels.pass_over("a damaged picture"),
    }
}

impl Picture {
    /// The body of its FLAC block. Its size and colours are left for the image itself to tell.
    pub(in crate::codec) fn block(&self) -> Vec<u8> {
        let counted = |bytes: &[u8]| [&(bytes.len() as u32).to_be_bytes(), bytes].concat();
        let kind = u32::from(self.kind).to_be_bytes().into();
        let [media_type, description] =
            [&self.media_type, &self.description].map(|text| counted(text.as_bytes()));
        [kind, media_type, description, vec![0; 16], counted(&self.data)].concat()
    }
}

impl Labels {
    /// The tags, chapters and pictures as an Ogg file's comments, and what those leave out.
    pub fn ogg_comments(&self) -> (Vec<(String, String)>, Vec<String>) {
        let mut lost = self.left_out_of(&[]);
        let mut comments = self.text_comments(true, &mut lost);
        let pictures = self.pictures.iter().map(|picture| BASE64_STANDARD.encode(picture.block()));
        comments.extend(pictures.map(|block| (PICTURE.into(), block)));
        (comments, lost)
    }

    pub(in crate::codec) fn flac_comments(
        &self,
        with_chapters: bool,
        lost: &mut Vec<String>,
    ) -> Vec<(String, String)> {
        let mut comments = self.text_comments(with_chapters, lost);
        if self.speakers != 0 {
            comments.insert(0, (SPEAKERS.into(), format!("{:#06x}", self.speakers)));
        }
        comments
    }

    fn text_comments(&self, with_chapters: bool, lost: &mut Vec<String>) -> Vec<(String, String)> {
        let (mut comments, mut own) = (Vec::new(), Self::default());
        interpret(&self.comments, &mut own);
        let more = self.beyond(&own);
        for tag in self.comments.iter().chain(&more.tags) {
            if tag.key.bytes().all(|byte| matches!(byte, b' '..=b'}') && byte != b'=') {
                comments.push((tag.key.clone(), tag.value.clone()));
            } else {
                lost.push(format!("the tag {}", quoted(&tag.key)));
            }
        }
        for (index, chapter) in more.chapters.iter().enumerate().filter(|_| with_chapters) {
            let (key, ms) =
                (format!("CHAPTER{index:03}"), (chapter.start_seconds * 1e3).round() as u64);
            let (hours, minutes, seconds) = (ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60);
            comments.push((
                key.clone(),
                format!("{hours:02}:{minutes:02}:{seconds:02}.{:03}", ms % 1000),
            ));
            if !chapter.title.is_empty() {
                comments.push((key + "NAME", chapter.title.clone()));
            }
        }
        comments
    }
}
