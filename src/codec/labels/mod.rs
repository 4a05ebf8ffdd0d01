//! Tags, covers and chapters, apart from any kind of file. A damaged tag never keeps a file from
//! opening.

pub(super) mod ape;
pub(super) mod comments;
pub(super) mod id3;
pub(super) mod names;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// No more tags, pictures, chapters or extras than this are kept, of each.
const MOST_ITEMS: usize = 10_000;
/// A tag's text is read up to this many bytes.
pub(super) const LONGEST: u64 = 1 << 20;
/// The tag in which FLAC notes an unusual layout of channels.
const SPEAKERS: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

/// What a copy of a recording should carry over.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Labels {
    /// The speakers that the channels feed, as a WAV channel mask; 0 if the file does not say.
    pub speakers: u32,
    /// The text tags. A key may come more than once.
    pub tags: Vec<Tag>,
    /// The cover and other pictures.
    pub pictures: Vec<Picture>,
    /// The chapters or markers.
    pub chapters: Vec<Chapter>,
    /// What only one kind of file can hold.
    pub extras: Vec<Extra>,
    /// In plain words, what the file has besides, which no copy will.
    pub unread: Vec<String>,
    /// The file's own ID3v2 tag, without what cleaning makes false. Another ID3 tag starts from it.
    #[serde(with = "serde_bytes")]
    pub id3: Vec<u8>,
    /// Likewise its own Vorbis comments, but for the pictures.
    pub comments: Vec<Tag>,
}

/// A text tag.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tag {
    /// The name of the Vorbis comment, such as `TITLE`, or else the file's own.
    pub key: String,
    /// Its text.
    pub value: String,
}

/// A picture that comes with a recording.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Picture {
    /// What it shows, by ID3's numbers.
    pub kind: u8,
    /// Such as `image/jpeg`.
    pub media_type: String,
    /// Its caption.
    pub description: String,
    /// The image file.
    #[serde(with = "serde_bytes")]
    pub data: Vec<u8>,
}

/// A named place in a recording.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Chapter {
    /// Counted from the first sample.
    pub start_seconds: f64,
    /// `None` if it lasts until the next.
    pub end_seconds: Option<f64>,
    /// Its name, which may be empty.
    pub title: String,
}

/// A chunk, block or frame that is copied as it is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extra {
    /// Where it can go.
    pub home: Home,
    /// Its name there.
    pub name: String,
    /// In plain words, what is lost without it. `None` if the chapters were made from it.
    pub label: Option<String>,
    /// Its body.
    #[serde(with = "serde_bytes")]
    pub data: Vec<u8>,
}

/// What can hold an [`Extra`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Home {
    /// A WAV file.
    Wav,
    /// An AIFF file.
    Aiff,
    /// A FLAC file.
    Flac,
    /// An ID3v2 tag.
    Id3,
}

impl Picture {
    /// The [`Self::kind`] of a front cover.
    pub const FRONT: u8 = 3;

    /// For the formats that note no type, or a loose one.
    pub(super) fn cover(data: Vec<u8>) -> Self {
        let kind = match &data[..] {
            [0x89, b'P', ..] => "png",
            [b'G', b'I', ..] => "gif",
            [b'B', b'M', ..] => "bmp",
            [b'R', b'I', ..] => "webp",
            _ => "jpeg",
        };
        let media_type = format!("image/{kind}");
        Self { kind: Self::FRONT, media_type, description: String::new(), data }
    }
}

impl Labels {
    /// The first tag called `key`.
    pub fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.key.eq_ignore_ascii_case(key)).map(|tag| &tag.value[..])
    }

    /// Adds a tag under its usual name, unless cleaning or a new encoding makes it false.
    pub fn add_tag(&mut self, key: &str, value: &str) {
        if key.eq_ignore_ascii_case(SPEAKERS) {
            let digits = value.get(2..).unwrap_or_default();
            self.speakers = u32::from_str_radix(digits, 16).unwrap_or(0);
        } else if !key.is_empty() && !value.is_empty() && !names::becomes_false(key) {
            let tag = Tag { key: names::usual(key).into(), value: value.into() };
            if self.has_room(self.tags.len(), "tags") && !self.tags.contains(&tag) {
                self.tags.push(tag);
            }
        }
    }

    pub(super) fn add_picture(&mut self, picture: Picture) {
        if !picture.data.is_empty() && self.has_room(self.pictures.len(), "pictures") {
            self.pictures.push(picture);
        }
    }

    pub(super) fn add_chapter(&mut self, start_seconds: f64, end: Option<f64>, title: String) {
        if start_seconds.is_finite() && self.has_room(self.chapters.len(), "chapters") {
            let end_seconds = end.filter(|&end| end.is_finite() && end > start_seconds);
            self.chapters.push(Chapter { start_seconds, end_seconds, title });
        }
    }

    pub(super) fn add_extra(&mut self, home: Home, name: &str, label: Option<&str>, data: Vec<u8>) {
        if self.has_room(self.extras.len(), "other notes") {
            self.extras.push(Extra { home, name: name.into(), label: label.map(Into::into), data });
        }
    }

    pub(super) fn pass_over(&mut self, what: impl Into<String>) {
        let what = what.into();
        if self.unread.len() < MOST_ITEMS && !self.unread.contains(&what) {
            self.unread.push(what);
        }
    }

    fn has_room(&mut self, count: usize, what: &str) -> bool {
        if count >= MOST_ITEMS {
            self.pass_over(format!("the {what} after the first {MOST_ITEMS}"));
        }
        count < MOST_ITEMS
    }

    /// Takes from a file's second set of labels what its first does not have.
    pub(super) fn fill_from(&mut self, mut other: Self) {
        other.tags.retain(|tag| self.tag(&tag.key).is_none());
        other.pictures.retain(|new| self.pictures.iter().all(|old| old.data != new.data));
        self.tags.append(&mut other.tags);
        self.pictures.append(&mut other.pictures);
        self.extras.append(&mut other.extras);
        other.unread.into_iter().for_each(|what| self.pass_over(what));
        if self.chapters.is_empty() {
            self.chapters = other.chapters;
        }
        if self.id3.is_empty() {
            self.id3 = other.id3;
        }
        self.comments.append(&mut other.comments);
    }

    /// The tags, pictures, chapters and extras that `own` lacks.
    fn beyond(&self, own: &Self) -> Self {
        fn others<T: Clone + PartialEq>(all: &[T], own: &[T]) -> Vec<T> {
            all.iter().filter(|item| !own.contains(item)).cloned().collect()
        }
        Self {
            tags: others(&self.tags, &own.tags),
            pictures: others(&self.pictures, &own.pictures),
            extras: others(&self.extras, &own.extras),
            chapters: if own.chapters.is_empty() { self.chapters.clone() } else { Vec::new() },
            ..Self::default()
        }
    }

    /// Each key once, with all its values.
    pub fn grouped(&self) -> Vec<(&str, Vec<&str>)> {
        let (mut groups, mut places) = (Vec::<(&str, Vec<_>)>::new(), BTreeMap::new());
        for Tag { key, value } in &self.tags {
            let place = *places.entry(key.to_ascii_uppercase()).or_insert(groups.len());
            groups.extend((place == groups.len()).then(|| (&key[..], Vec::new())));
            groups[place].1.push(&value[..]);
        }
        groups
    }

    /// What Vorbis comments call a description, ffmpeg and others take for the comment.
    pub(super) fn comment(&self) -> Option<&str> {
        self.tag("COMMENT").or(self.tag("DESCRIPTION"))
    }

    pub(super) fn extras_for(&self, home: Home) -> impl Iterator<Item = &Extra> {
        self.extras.iter().filter(move |extra| extra.home == home)
    }

    /// Whether the extras for `home` are the chapters, which then need not be written again.
    pub(super) fn has_chapters_in(&self, home: Home) -> bool {
        self.extras_for(home).any(|extra| extra.label.is_none())
    }

    /// What a file loses that holds the extras of only these `homes`.
    pub fn left_out_of(&self, homes: &[Home]) -> Vec<String> {
        let mut lost = Self { unread: self.unread.clone(), ..Self::default() };
        let strangers = self.extras.iter().filter(|extra| !homes.contains(&extra.home));
        strangers.filter_map(|extra| extra.label.clone()).for_each(|label| lost.pass_over(label));
        lost.unread
    }
}

/// Text up to the first zero: UTF-8 if it is valid as that, and otherwise Latin-1.
pub(super) fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&b| char::from(b)).collect(), Into::into)
}

/// A name from a file, made safe to show in a message.
pub(super) fn quoted(name: &str) -> String {
    let shown = name.chars().take(40).map(|c| if c.is_control() { '?' } else { c });
    format!("\"{}\"", shown.collect::<String>().trim_end())
}
