use std::ops::Range;

use super::atom::Atom;
use crate::codec::container::tags;
use crate::codec::fields::Fields;
use crate::codec::{Labels, Result};

/// What a movie's tags say.
#[derive(Default)]
pub struct Items {
    pub labels: Labels,
    /// The recording among the decoded frames, as Apple's encoders note it.
    pub gapless: Option<Range<u64>>,
}

pub fn read(movie: &Atom) -> Result<Items> {
    let mut items = Items::default();
    let Some(user_data) = movie.find(&[b"udta"])? else { return Ok(items) };
    let list = match user_data.find(&[b"meta"])? {
        Some(meta) => meta.after(4).find(&[b"ilst"])?,
        None => None,
    };
    for (name, key) in [(b"\xa9nam", "title"), (b"\xa9ART", "artist")] {
        // QuickTime's form: a length, a language and the text.
        if let Some(bytes) = user_data.read(&[name])? {
            let mut fields = Fields::big(&bytes);
            let length = fields.u16()?.into();
            tags::set(&mut items.labels, key, &tags::text(fields.skip(2)?.take(length)?));
        }
        for item in list.iter().flat_map(|list| list.all(name)) {
            tags::set(&mut items.labels, key, &value(&item?)?);
        }
    }
    for item in list.iter().flat_map(|list| list.all(b"----")) {
        let item = item?;
        if item.read(&[b"name"])?.is_some_and(|name| name.ends_with(b"iTunSMPB")) {
            items.gapless = gapless(&value(&item)?);
        }
    }
    Ok(items)
}

fn value(item: &Atom) -> Result<String> {
    Ok(tags::text(&item.require(&[b"data"])?.after(8).head(tags::LONGEST)?))
}

/// Hexadecimal words: zero, the delay, the padding and the length.
fn gapless(note: &str) -> Option<Range<u64>> {
    let word = |index| u64::from_str_radix(note.split_whitespace().nth(index)?, 16).ok();
    let (delay, length) = (word(1)?, word(3)?);
    (length > 0).then_some(delay..delay.checked_add(length)?)
}
