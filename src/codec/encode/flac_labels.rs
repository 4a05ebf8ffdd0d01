use flac_codec::encode::Options;
use flac_codec::metadata::{Block, VorbisComment, read_blocks};

use crate::codec::Labels;
use crate::codec::labels::{Home, quoted};

/// A block states its size in 24 bits.
const LARGEST_BLOCK: usize = (1 << 24) - 1;
const APPLICATION: u8 = 2;
const CUE_SHEET: u8 = 5;
const PICTURE: u8 = 6;

/// Adds the blocks for a recording's labels.
pub fn add(mut options: Options, labels: &Labels, lost: &mut Vec<String>) -> Options {
    *lost = labels.left_out_of(&[Home::Flac]);
    let mut with_chapters = true;
    for extra in labels.extras_for(Home::Flac) {
        let kind = if extra.name == "CUESHEET" { CUE_SHEET } else { APPLICATION };
        match parse(kind, &extra.data) {
            Some(Block::Cuesheet(sheet)) => {
                with_chapters &= extra.label.is_some();
                options = options.cuesheet(sheet);
            }
            Some(Block::Application(block)) => options = options.application(block),
            _ => lost
                .push(extra.label.clone().unwrap_or("the cue sheet, but for its chapters".into())),
        }
    }
    let mut comment = VorbisComment::default();
    let mut size = 8 + comment.vendor_string.len();
    for (key, value) in labels.flac_comments(with_chapters, lost) {
        let field = format!("{key}={value}");
        if size + 4 + field.len() > LARGEST_BLOCK {
            lost.push(format!("the tag {}", quoted(&key)));
            continue;
        }
        size += 4 + field.len();
        comment.fields.push(field);
    }
    if !comment.fields.is_empty() {
        options = options.comment(comment);
    }
    let mut has_icon = [false; 3];
    for picture in &labels.pictures {
        // There are 21 kinds, and a file may have only one icon of each of two.
        let mut picture = picture.clone();
        if picture.kind > 20
            || has_icon
                .get_mut(usize::from(picture.kind))
                .is_some_and(|has| std::mem::replace(has, true))
        {
            picture.kind = 0;
        }
        match parse(PICTURE, &picture.block()) {
            Some(Block::Picture(picture)) => options = options.picture(picture),
            _ => lost.push("a picture of over 16 MB".into()),
        }
    }
    options
}

/// The encoder takes a block only in its own form, and reads one only from a file.
fn parse(kind: u8, body: &[u8]) -> Option<Block> {
    const START: &[u8] = b"fLaC\0\0\0\x22\x10\0\x10\0\0\0\0\0\0\0\x0a\xc4\x42\xf0";
    if body.len() > LARGEST_BLOCK {
        return None;
    }
    let header = (u32::from(0x80 | kind) << 24 | body.len() as u32).to_be_bytes();
    let file = [START, &[0; 20], &header, body].concat();
    read_blocks(&file[..]).nth(1)?.ok()
}
