//! Adds to ffmpeg's file what it would drop or misname. Tag libraries hold the whole file in memory to
//! do so.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use dpfs::internal::codec::{Labels, Scheme, Tag};

use super::boxes::{Atom, read_index, write_index};
use super::cuts::{self, Edit};
use super::padding;

/// The tags that ffmpeg writes in MP4.
const WRITTEN: &str = "TITLE ARTIST ALBUMARTIST COMPOSER ALBUM DATE COMMENT GENRE COPYRIGHT GROUPING \
                       LYRICS DESCRIPTION SYNOPSIS SHOW EPISODE_ID NETWORK KEYWORDS EPISODE_SORT \
                       SEASON_NUMBER MEDIA_TYPE HD_VIDEO GAPLESS_PLAYBACK COMPILATION TRACKNUMBER \
                       DISCNUMBER BPM CREATION_TIME TIMECODE LOCATION LOCATION-ENG";
const BLOCK: u64 = 256 << 10;

#[derive(Default)]
pub struct Amendments {
    /// For the start of an MP3 that has none.
    pub id3_tag: Vec<u8>,
    /// The samples in an MP3, and their rate.
    pub mp3_length: Option<(u64, u32)>,
    /// More tags for an MP4.
    pub items: Vec<u8>,
    /// The edit lists of an MP4's tracks.
    pub edits: Vec<Option<Vec<Edit>>>,
}

impl Amendments {
    /// Such an index must come last, where it can grow.
    pub fn change_the_index(&self) -> bool {
        !self.items.is_empty() || !self.edits.is_empty()
    }

    pub fn apply(&self, file: &File) -> io::Result<()> {
        if let Some((length, rate)) = self.mp3_length {
            padding::correct(file, length, rate)?;
            return prepend(file, &self.id3_tag);
        }
        if !self.change_the_index() {
            return Ok(());
        }
        let unexpected = || io::Error::other("ffmpeg's index is not as expected");
        let (start, mut index) = read_index(file)?.ok_or_else(unexpected)?;
        // Without a list, the tags are missed later, and named.
        index.at_mut("udta/meta/ilst").into_iter().for_each(|list| list.body.extend(&self.items));
        cuts::put_back(&mut index, &self.edits).ok_or_else(unexpected)?;
        write_index(file, start, &index)
    }
}

/// The tags that ffmpeg does not write, as MP4's items.
pub fn items_of(labels: &Labels) -> Vec<u8> {
    let item = |tag: &Tag| {
        // Type 1 is UTF-8.
        let data = Atom::new(b"data", &[&[0, 0, 0, 1, 0, 0, 0, 0], tag.value.as_bytes()], vec![]);
        let text = |name, text: &str| Atom::new(name, &[&[0; 4], text.as_bytes()], vec![]);
        match Scheme::Mp4.name(&tag.key) {
            Some(name) => {
                Atom::new(&name.chars().map(|c| c as u8).collect::<Vec<_>>(), &[], vec![data])
            }
            None => Atom::new(
                b"----",
                &[],
                vec![text(b"mean", "com.apple.iTunes"), text(b"name", &tag.key), data],
            ),
        }
    };
    let is_dropped = |tag: &&Tag| !WRITTEN.split(' ').any(|key| key.eq_ignore_ascii_case(&tag.key));
    labels.tags.iter().filter(is_dropped).flat_map(|tag| item(tag).bytes()).collect()
}

/// Moves the content out of the way, from its end.
fn prepend(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    let (mut end, mut block) = (file.metadata()?.len(), Vec::new());
    while end > 0 && !bytes.is_empty() {
        let start = end.saturating_sub(BLOCK);
        block.resize((end - start) as usize, 0);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut block)?;
        file.seek(SeekFrom::Start(start + bytes.len() as u64))?;
        file.write_all(&block)?;
        end = start;
    }
    file.rewind()?;
    file.write_all(bytes)
}
