//! Writes iTunes's list of tags and covers, and Nero's list of chapters.

use super::Movie;
use super::node::Node;
use crate::codec::container::mp4::atom::Name;
use crate::codec::container::mp4::chapters::TICKS_A_SECOND;
use crate::codec::labels::names::Scheme;
use crate::codec::{Chapter, Labels};

/// The kinds of value.
const BINARY: u8 = 0;
const TEXT: u8 = 1;
const INTEGER: u8 = 21;
/// Nero's list counts its chapters, and the bytes of a title, in one byte.
const MOST: usize = 255;
/// The names, in lower case, of the notes on the old encoder's delay and the old loudness.
const FALSE: [&[u8]; 3] = [b"itunsmpb", b"itunnorm", b"replaygain_"];
/// An item's name lies within this many bytes.
const NAME_REACH: usize = 80;

impl Movie<'_> {
    pub(super) fn drop_false_tags(&mut self) {
        let Ok(list) = self.index.at(&[b"udta", b"meta", b"ilst"]) else { return };
        list.children.retain(|item| {
            let head = item.body[..item.body.len().min(NAME_REACH)].to_ascii_lowercase();
            let is_named = |name: &&[u8]| head.windows(name.len()).any(|word| word == *name);
            &item.name != b"----" || !FALSE.iter().any(is_named)
        });
    }

    pub fn set_tags(&mut self, labels: &Labels, lost: &mut Vec<String>) {
        lost.extend(labels.left_out_of(&[]));
        let mut items: Vec<_> =
            labels.grouped().iter().map(|(key, values)| item(key, values)).collect();
        let covers = labels.pictures.iter().filter_map(|picture| {
            let kinds =
                [("image/gif", 12), ("image/jpeg", 13), ("image/png", 14), ("image/bmp", 27)];
            let (_, kind) = kinds.into_iter().find(|(name, _)| *name == picture.media_type)?;
            Some(data(kind, &picture.data))
        });
        let covers = Node::parent(b"covr", covers.collect());
        if covers.children.len() < labels.pictures.len() {
            lost.push("a picture of a kind that M4A does not hold".into());
        }
        items.extend(Some(covers).filter(|covers| !covers.children.is_empty()));
        let handler = Node::leaf(b"hdlr", &[&[0; 8], b"mdirappl", &[0; 9]]);
        let mut meta = Node::parent(b"meta", vec![handler, Node::parent(b"ilst", items)]);
        meta.body = vec![0; 4];
        self.index.ensure(b"udta").replace(meta, &[]);
    }

    pub fn make_m4a(&mut self, chapters: &[Chapter], lost: &mut Vec<String>) {
        self.brands = Some(Node::leaf(b"ftyp", &[b"M4A \0\0\0\0M4A isommp42"]));
        if chapters.is_empty() {
            return;
        }
        let count = chapters.len().min(MOST);
        let mut list = Node::leaf(b"chpl", &[&[1, 0, 0, 0, 0, 0, 0, 0, count as u8]]);
        for Chapter { start_seconds, title, .. } in &chapters[..count] {
            let length = (0..=MOST).rfind(|&end| title.is_char_boundary(end)).unwrap_or(0);
            list.body.extend(((start_seconds * TICKS_A_SECOND).round() as u64).to_be_bytes());
            list.body.push(length as u8);
            list.body.extend(&title.as_bytes()[..length]);
        }
        self.index.ensure(b"udta").replace(list, &[]);
        lost.extend(
            (chapters.len() > MOST).then(|| format!("the chapters after the first {MOST}")),
        );
        if chapters.iter().any(|chapter| chapter.title.len() > MOST) {
            lost.push("the ends of long chapter titles".into());
        }
    }
}

fn data(kind: u8, value: &[u8]) -> Node {
    Node::leaf(b"data", &[&[0, 0, 0, kind, 0, 0, 0, 0], value])
}

fn item(key: &str, values: &[&str]) -> Node {
    // Most programs read only an item's first value.
    let text = values.join("; ");
    let letters = Scheme::Mp4.name(key).map(|name| name.chars().map(|letter| letter as u8));
    let name = letters.and_then(|letters| Name::try_from(letters.collect::<Vec<_>>()).ok());
    let own = name.and_then(|name| Some(Node::parent(&name, vec![value(&name, &text)?])));
    own.unwrap_or_else(|| {
        let field = |name, text: &str| Node::leaf(name, &[&[0; 4], text.as_bytes()]);
        let (owner, name) = (field(b"mean", "com.apple.iTunes"), field(b"name", key));
        Node::parent(b"----", vec![owner, name, data(TEXT, text.as_bytes())])
    })
}

/// `None` if the item holds a number, and `text` is not one.
fn value(name: &Name, text: &str) -> Option<Node> {
    Some(match name {
        b"trkn" | b"disk" => {
            let (number, total) = text.split_once('/').unwrap_or((text, "0"));
            let words = [0_u16, number.parse().ok()?, total.parse().ok()?, 0];
            data(BINARY, words.map(u16::to_be_bytes).as_flattened())
        }
        b"tmpo" => data(INTEGER, &text.parse::<u16>().ok()?.to_be_bytes()),
        b"cpil" | b"stik" => data(INTEGER, &[text.parse().ok()?]),
        _ => data(TEXT, text.as_bytes()),
    })
}
