//! Matroska's tags, chapters and attachments.

use super::element::Element;
use crate::codec::labels::quoted;
use crate::codec::{Labels, Picture, Result};

pub const TAG: u32 = 0x7373;
pub const TARGETS: u32 = 0x63c0;
const TARGET_LEVEL: u32 = 0x68ca;
pub const TARGET_TRACK: u32 = 0x63c5;
/// An edition, a chapter and an attachment.
const OTHER_TARGETS: [u32; 3] = [0x63c9, 0x63c4, 0x63c6];
pub const SIMPLE_TAG: u32 = 0x67c8;
pub const TAG_NAME: u32 = 0x45a3;
const TAG_STRING: u32 = 0x4487;
const SONG_LEVEL: u64 = 30;
const ALBUM_LEVEL: u64 = 50;

const EDITION: u32 = 0x45b9;
const CHAPTER: u32 = 0xb6;
const CHAPTER_START: u32 = 0x91;
const CHAPTER_END: u32 = 0x92;
const CHAPTER_DISPLAY: u32 = 0x80;
const CHAPTER_STRING: u32 = 0x85;

const ATTACHED_FILE: u32 = 0x61a7;
const FILE_NAME: u32 = 0x466e;
const FILE_MEDIA_TYPE: u32 = 0x4660;
const FILE_DESCRIPTION: u32 = 0x467e;
const FILE_DATA: u32 = 0x465c;

/// Takes the tags of the whole file, and then those of the track with this `uid`.
pub fn read_tags(tags: &Element, uid: u64, labels: &mut Labels) -> Result<()> {
    let (mut groups, mut of_track) = (Vec::new(), Labels::default());
    for tag in tags.all(TAG) {
        let tag = tag?;
        let targets = tag.find(TARGETS)?;
        let target = |id| Some(targets.as_ref()?.uint(id).ok()??).filter(|&value| value != 0);
        let is_ours = target(TARGET_TRACK).is_none_or(|track| track == uid);
        if is_ours && OTHER_TARGETS.into_iter().all(|id| target(id).is_none()) {
            groups.push((target(TARGET_LEVEL), target(TARGET_TRACK).is_some(), tag));
        }
    }
    // Beside a song's own tags, the general ones are about its album.
    let has_song = groups.iter().any(|group| group.0 == Some(SONG_LEVEL));
    for (level, is_of_track, tag) in groups {
        let is_of_album = has_song && level.is_none_or(|level| level > SONG_LEVEL);
        for simple in tag.all(SIMPLE_TAG) {
            let simple = simple?;
            let name = simple.text(TAG_NAME)?;
            let key = match &name[..] {
                "TITLE" if is_of_album => "ALBUM",
                "ARTIST" if is_of_album => "ALBUMARTIST",
                // A part has its number at its own level, and the count of its like at the next.
                "PART_NUMBER" if is_of_album => "DISCNUMBER",
                "TOTAL_PARTS" if level > Some(ALBUM_LEVEL) => "DISCTOTAL",
                "TOTAL_PARTS" => "TRACKTOTAL",
                name => name,
            };
            if is_of_track { &mut of_track } else { &mut *labels }
                .add_tag(key, &simple.text(TAG_STRING)?);
        }
    }
    labels.fill_from(of_track);
    join_total(labels, "TRACKNUMBER", "TRACKTOTAL");
    join_total(labels, "DISCNUMBER", "DISCTOTAL");
    Ok(())
}

/// Makes `2/13` of the two, which is how ID3 and MP4 hold them.
fn join_total(labels: &mut Labels, number: &str, total: &str) {
    let place = |key| labels.tags.iter().position(|tag| tag.key == key && !tag.value.contains('/'));
    if let Some((number, total)) = place(number).zip(place(total)) {
        let ending = format!("/{}", labels.tags[total].value);
        labels.tags[number].value += &ending;
        labels.tags.remove(total);
    }
}

/// Those of the first edition. Frame 0 lies at `start_seconds`.
pub fn read_chapters(chapters: &Element, start_seconds: f64, labels: &mut Labels) -> Result<()> {
    for chapter in chapters.find(EDITION)?.iter().flat_map(|edition| edition.all(CHAPTER)) {
        let chapter = chapter?;
        let seconds = |nanoseconds: u64| (nanoseconds as f64 / 1e9 - start_seconds).max(0.0);
        let title = chapter.find(CHAPTER_DISPLAY)?.map(|display| display.text(CHAPTER_STRING));
        let (start, end) = (chapter.uint(CHAPTER_START)?.unwrap_or(0), chapter.uint(CHAPTER_END)?);
        labels.add_chapter(
            seconds(start),
            end.map(seconds),
            title.transpose()?.unwrap_or_default(),
        );
        if chapter.find(CHAPTER)?.is_some() {
            labels.pass_over("the chapters inside chapters");
        }
    }
    Ok(())
}

pub fn read_attachments(attachments: &Element, labels: &mut Labels) -> Result<()> {
    for file in attachments.all(ATTACHED_FILE) {
        let file = file?;
        let media_type = file.text(FILE_MEDIA_TYPE)?;
        if media_type.starts_with("image/") {
            let (description, data) = (file.text(FILE_DESCRIPTION)?, file.bytes(FILE_DATA)?);
            labels.add_picture(Picture { kind: Picture::FRONT, media_type, description, data });
        } else {
            labels.pass_over(format!("the attached file {}", quoted(&file.text(FILE_NAME)?)));
        }
    }
    Ok(())
}
