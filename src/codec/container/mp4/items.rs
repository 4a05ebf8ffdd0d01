//! A movie's tags: iTunes's list, QuickTime's user data, and the keyed list that phones write.

use super::atom::{Atom, Name};
use crate::codec::fields::Fields;
use crate::codec::labels::names::Scheme;
use crate::codec::labels::{LONGEST, id3, quoted, text};
use crate::codec::{Labels, Picture, Result};

/// What a movie's tags say.
#[derive(Default)]
pub struct Items {
    pub labels: Labels,
    /// The `iTunSMPB` tag.
    pub gapless: Option<String>,
}

impl Items {
    pub fn read(movie: &Atom) -> Self {
        let mut items = Self::default();
        let lists =
            [items.read_list(movie, &[b"udta", b"meta"]), items.read_list(movie, &[b"meta"])];
        if items.read_user_data(movie).is_err() || lists.iter().any(Result::is_err) {
            items.labels.pass_over("some damaged tags");
        }
        items
    }

    /// A text has a length and a language before it, and in 3GP a version and a language.
    fn read_user_data(&mut self, movie: &Atom) -> Result<()> {
        let mut found = Labels::default();
        for item in movie.find(&[b"udta"])?.iter().flat_map(Atom::children) {
            let item = item?;
            let key = match &item.name {
                [0xa9, ..] => {
                    let bytes = item.head(LONGEST)?;
                    let mut fields = Fields::big(&bytes);
                    let length = usize::from(fields.u16()?).min(bytes.len().saturating_sub(4));
                    let value = text(fields.skip(2)?.take(length)?);
                    found.add_tag(Scheme::Mp4.key(&latin(item.name)), &value);
                    continue;
                }
                b"titl" => "TITLE",
                b"perf" => "ARTIST",
                b"auth" => "AUTHOR",
                b"albm" => "ALBUM",
                b"gnre" => "GENRE",
                b"dscp" => "COMMENT",
                b"cprt" => "COPYRIGHT",
                // By custom, a maker's own boxes are named in capitals.
                name if name.iter().all(u8::is_ascii_uppercase) => {
                    found.pass_over(format!("the camera's data {}", quoted(&latin(*name))));
                    continue;
                }
                _ => continue,
            };
            found.add_tag(key, &text(&item.after(6).head(LONGEST)?));
        }
        self.labels.fill_from(found);
        Ok(())
    }

    fn read_list(&mut self, movie: &Atom, path: &[&Name]) -> Result<()> {
        let Some(meta) = movie.find(path)? else { return Ok(()) };
        // MP4's has a version, and QuickTime's has none.
        let meta = if meta.head(4)? == [0; 4] { meta.after(4) } else { meta };
        let mut keys = Vec::new();
        for key in meta.find(&[b"keys"])?.iter().flat_map(|keys| keys.after(8).children()) {
            keys.push(text(&key?.head(256)?));
        }
        for item in meta.find(&[b"ilst"])?.iter().flat_map(Atom::children) {
            let item = item?;
            let keyed = keys.get((u32::from_be_bytes(item.name) as usize).wrapping_sub(1));
            let name = match (keyed, item.find(&[b"name"])?) {
                (Some(key), _) => shortened(key).into(),
                (None, Some(name)) if &item.name == b"----" => text(&name.after(4).head(256)?),
                (None, _) => latin(item.name),
            };
            item.all(b"data").try_for_each(|data| self.take(&name, &data?.bytes()?))?;
        }
        Ok(())
    }

    fn take(&mut self, name: &str, data: &[u8]) -> Result<()> {
        let mut fields = Fields::big(data);
        let (kind, value) = (fields.u32()?, fields.skip(4)?.rest());
        let (key, labels) = (Scheme::Mp4.key(name), &mut self.labels);
        match (name, kind) {
            ("iTunSMPB", _) => self.gapless = Some(text(value)),
            ("covr", _) | (_, 13 | 14 | 27) => labels.add_picture(Picture::cover(value.into())),
            (_, 1) => labels.add_tag(key, &text(value)),
            ("trkn" | "disk", _) => match (fields.skip(2)?.u16()?, fields.u16().unwrap_or(0)) {
                (0, 0) => {}
                (number, 0) => labels.add_tag(key, &number.to_string()),
                (number, count) => labels.add_tag(key, &format!("{number}/{count}")),
            },
            ("gnre", _) => {
                labels.add_tag("GENRE", &id3::genre(&fields.u16()?.wrapping_sub(1).to_string()))
            }
            (_, 0 | 21 | 22) if (1..=8).contains(&value.len()) => {
                labels.add_tag(key, &fields.uint(value.len())?.to_string());
            }
            ("Encoding Params", _) => {}
            _ => labels.pass_over(format!("the tag {}", quoted(name))),
        }
        Ok(())
    }
}

fn latin(name: Name) -> String {
    name.into_iter().map(char::from).collect()
}

/// Apple's long keys end in the usual word.
fn shortened(key: &str) -> &str {
    let word = key.strip_prefix("com.apple.quicktime.");
    let common =
        ["title", "artist", "album", "comment", "description", "copyright", "genre", "keywords"];
    word.filter(|word| common.contains(word)).unwrap_or(key)
}
