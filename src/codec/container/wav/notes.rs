//! The chunks of a WAV file that are not its audio.

use std::collections::BTreeMap;

use crate::codec::container::chunks::{Chunk, Chunks, Style};
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::names::Scheme;
use crate::codec::labels::{Home, id3, quoted};
use crate::codec::{Labels, Result};

/// The chunks that stay true of a cleaned recording, and what a user calls them.
const COPIED: &[(&[u8; 4], &str)] = &[
    (b"bext", "the broadcast notes and timecode (bext)"),
    (b"iXML", "the recorder's notes (iXML)"),
    (b"axml", "the XML notes (axml)"),
    (b"chna", "the roles of the channels (chna)"),
    (b"cart", "the radio notes (cart)"),
    (b"smpl", "the loops and sampler settings"),
    (b"inst", "the loops and sampler settings"),
    (b"acid", "the tempo and key (acid)"),
    (b"plst", "the playlist"),
    (b"_PMX", "the XMP notes"),
    (b"DISP", "the display title"),
    (b"umid", "the material's identifier (umid)"),
    (b"guan", "the field notes (GUANO)"),
    (b"wamd", "the field notes (wamd)"),
];
/// Padding, and what describes the old samples: lengths, peaks, overviews and checksums.
const STALE: [&[u8; 4]; 16] = [
    b"fmt ", b"data", b"JUNK", b"junk", b"PAD ", b"FLLR", b"fact", b"PEAK", b"levl", b"MD5 ",
    b"mext", b"minf", b"elm1", b"elmo", b"ovwf", b"DGDA",
];
/// A larger chunk is not a note.
const LARGEST: u64 = 16 << 20;

#[derive(Default)]
pub struct Notes {
    labels: Labels,
    id3: Labels,
    cues: Option<Vec<u8>>,
    /// The `adtl` list, and the name and the length in frames that it gives each cue.
    cue_list: Option<Vec<u8>>,
    cue_notes: BTreeMap<u32, (String, u32)>,
}

impl Notes {
    pub fn take(&mut self, input: &Input, chunk: Chunk, big_endian: bool) -> Result<()> {
        let Chunk { name, body, .. } = chunk;
        let is_whole = body.end <= input.len();
        let can_copy = is_whole && !big_endian && body.end - body.start <= LARGEST;
        let shown = name.escape_ascii().to_string();
        let items = || Chunks::new(input, Style::Iff { big_endian }, body.start + 4..body.end);
        match (&name, &input.head(body.clone(), 4)?[..]) {
            (b"id3 " | b"ID3 ", _) => self.id3 = id3::read(&input.part(body))?.0,
            (b"LIST", b"INFO") => {
                for item in items() {
                    let Chunk { name, body, .. } = item?;
                    let name = name.escape_ascii().to_string();
                    self.labels.add_tag(Scheme::Info.key(&name), &input.text(body)?);
                }
            }
            (b"LIST", b"adtl") if can_copy => {
                items().try_for_each(|item| self.take_cue_note(input, item?))?;
                self.cue_list = Some(input.bytes(body)?);
            }
            (b"cue ", _) if can_copy => self.cues = Some(input.bytes(body)?),
            _ => match COPIED.iter().find(|(known, _)| **known == name) {
                Some((_, label)) if can_copy => {
                    let mut data = input.bytes(body)?;
                    if &name == b"bext" {
                        forget_loudness(&mut data);
                    }
                    self.labels.add_extra(Home::Wav, &shown, Some(label), data);
                }
                Some((_, label)) => self.labels.pass_over(*label),
                // Junk after the audio reads as a chunk too, but seldom as one that fits.
                None if is_whole && shown.len() == 4 && !STALE.contains(&&name) => {
                    self.labels.pass_over(format!("the chunk {}", quoted(&shown)));
                }
                None => {}
            },
        }
        Ok(())
    }

    fn take_cue_note(&mut self, input: &Input, item: Chunk) -> Result<()> {
        let head = input.head(item.body.clone(), 8)?;
        let mut fields = Fields::new(&head, false);
        let Ok(cue) = fields.u32() else { return Ok(()) };
        let note = self.cue_notes.entry(cue).or_default();
        match &item.name {
            b"labl" => note.0 = input.text(item.body.start + 4..item.body.end)?,
            b"ltxt" => note.1 = fields.u32().unwrap_or(0),
            _ => {}
        }
        Ok(())
    }

    /// ID3 comes first, since its text is surely Unicode. Cue markers double as chapters.
    pub fn into_labels(mut self, rate: u32) -> Labels {
        let mut labels = self.id3;
        labels.fill_from(self.labels);
        let Some(cues) = self.cues.filter(|cues| cues.len() > 4) else { return labels };
        let label = (!labels.chapters.is_empty()).then_some("the cue markers");
        for point in cues[4..].as_chunks::<24>().0.iter().filter(|_| label.is_none()) {
            let words = point.as_chunks().0;
            let [cue, frame] = [words[0], words[5]].map(u32::from_le_bytes);
            let (title, length) = self.cue_notes.remove(&cue).unwrap_or_default();
            let [start, length] = [frame, length].map(|frames| f64::from(frames) / f64::from(rate));
            labels.add_chapter(start, Some(start + length), title);
        }
        labels.add_extra(Home::Wav, "cue ", label, cues);
        if let Some(list) = self.cue_list {
            labels.add_extra(Home::Wav, "LIST", label, list);
        }
        labels
    }
}

/// Version 2 of `bext` has five measures of loudness (EBU Tech 3285), and a value for "unknown".
fn forget_loudness(bext: &mut [u8]) {
    if bext.len() >= 422 && bext[346] >= 2 {
        for measure in bext[412..422].as_chunks_mut().0.iter_mut().filter(|m| **m != [0; 2]) {
            *measure = i16::MAX.to_le_bytes();
        }
    }
}
