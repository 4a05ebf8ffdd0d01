use crate::codec::labels::Home;
use crate::codec::labels::names::Scheme;
use crate::codec::{Info, Tag};

/// The chunks for a recording's labels: an INFO list, WAV's own extras, and ID3 if those leave
/// something unsaid.
pub fn chunks(source: &Info, lost: &mut Vec<String>) -> Vec<u8> {
    let labels = &source.labels;
    *lost = labels.left_out_of(&[Home::Wav, Home::Id3]);
    let mut listed: Vec<(&str, &str)> = Vec::new();
    for Tag { key, value } in &labels.tags {
        let name = info_name(key).filter(|name| listed.iter().all(|(other, _)| other != name));
        listed.extend(name.map(|name| (name, &value[..])));
    }
    // The list does not say how its text is coded, so programs differ on all but ASCII.
    let says_all = listed.len() == labels.tags.len() && listed.iter().all(|tag| tag.1.is_ascii());
    if labels.tag("COMMENT").is_none() {
        listed.extend(labels.comment().map(|comment| ("ICMT", comment)));
    }

    let mut chunks = Vec::new();
    if !listed.is_empty() {
        let entry =
            |(name, text): (&str, &str)| chunk(name.as_bytes(), &[text.as_bytes(), &[0]].concat());
        let list: Vec<u8> = listed.into_iter().flat_map(entry).collect();
        chunks.extend(chunk(b"LIST", &[b"INFO", &list[..]].concat()));
    }
    for extra in labels.extras_for(Home::Wav) {
        chunks.extend(chunk(extra.name.as_bytes(), &extra.data));
    }
    let chapters = if labels.has_chapters_in(Home::Wav) { &[] } else { &labels.chapters[..] };
    let has_frames = !labels.id3.is_empty() || labels.extras_for(Home::Id3).next().is_some();
    if !says_all || has_frames || !chapters.is_empty() || !labels.pictures.is_empty() {
        let tag = labels.id3_with(chapters, source.seconds(), lost);
        if !tag.is_empty() {
            chunks.extend(chunk(b"id3 ", &tag));
        }
    }
    chunks
}

/// A tag of the list that has no key of ours is known by its code.
fn info_name(key: &str) -> Option<&str> {
    let is_code = key.len() == 4 && key.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_own = is_code && key.starts_with('I') && Scheme::Info.key(key) == key;
    Scheme::Info.name(key).or(is_own.then_some(key))
}

pub fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}
