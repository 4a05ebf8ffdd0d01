//! MP4 and QuickTime. The copy has its index first, so that it plays while it is still arriving.

mod fragments;
mod items;
mod layout;
mod node;

use super::{NO_TRACK, Piece, PieceStream, Placement};
use crate::codec::container::mp4::atom::{Atom, MISSING, Name, TABLES};
use crate::codec::container::mp4::trim::{self, Edit};
use crate::codec::input::Input;
use crate::codec::{Error, Result};
use layout::{ChunkStart, NewChunks};
use node::Node;

/// The boxes that are written anew, or that only tell where the old samples lay.
const NOT_COPIED: [&Name; 8] =
    [b"moov", b"mdat", b"moof", b"mfra", b"sidx", b"ssix", b"styp", b"prft"];
/// A picture that ends this many seconds before its packets do has lost a frame or more.
const LEAST_TRIM_SECONDS: f64 = 0.01;

/// An editor can cut a movie by listing the parts to play, and leave its packets as they are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cuts {
    /// The picture plays to its end.
    None,
    /// It stops before its end.
    End,
    /// It has several parts, or another speed.
    Several,
}

/// A file whose index is being changed.
pub struct Movie<'a> {
    file: Atom<'a>,
    index: Node,
    /// Its `ftyp`, if that changes.
    brands: Option<Node>,
    ticks_a_second: u32,
    /// In the order of the index.
    tracks: Vec<MovieTrack<'a>>,
    is_fragmented: bool,
    sound: Option<NewChunks>,
}

struct MovieTrack<'a> {
    /// As it was in the original.
    atom: Atom<'a>,
    chunks: Vec<ChunkStart>,
    /// Whether the copy holds these chunks.
    is_copied: bool,
}

impl<'a> Movie<'a> {
    pub fn open(input: &'a Input) -> Result<Self> {
        let file = Atom::file(input);
        let atom = file.require(&[b"moov"])?;
        let track = |atom: Result<Atom<'a>>| {
            atom.and_then(|atom| {
                Ok(MovieTrack { chunks: layout::starts(&atom)?, atom, is_copied: true })
            })
        };
        let mut tracks = atom.all(b"trak").map(track).collect::<Result<Vec<_>>>()?;
        let mut index = Node::load(&atom)?;
        let ticks_a_second = atom.require(&[b"mvhd"])?.field_after_times()?;
        if atom.is_cut_off() || ticks_a_second == 0 || index.all(b"trak").count() != tracks.len() {
            return Err(Error::Damaged("its index contradicts itself"));
        }
        let is_fragmented = file.find(&[b"moof"])?.is_some();
        if let Some(defaults) = atom.find(&[b"mvex"])?.filter(|_| is_fragmented) {
            fragments::absorb(&defaults, &mut tracks, &mut index, ticks_a_second)?;
            index.children.retain(|child| &child.name != b"mvex");
        }
        Ok(Self { file, index, brands: None, ticks_a_second, tracks, is_fragmented, sound: None })
    }

    /// The places of the tracks that hold this, such as `soun`.
    fn holding(&self, handler: &Name) -> Vec<usize> {
        let holds =
            |&index: &usize| self.tracks[index].atom.handler().is_ok_and(|it| it == *handler);
        (0..self.tracks.len()).filter(holds).collect()
    }

    pub fn cuts(&mut self) -> Result<Cuts> {
        let Some(&picture) = self.holding(b"vide").first() else { return Ok(Cuts::None) };
        let atom = &self.tracks[picture].atom;
        let (edits, scale) = (trim::edits(atom)?, f64::from(atom.media_scale()?));
        let played: Vec<_> = edits.iter().skip_while(|edit| edit.start.is_none()).collect();
        let node = self.index.all(b"trak").nth(picture).ok_or(MISSING)?;
        let length = node.at(&[b"mdia", b"mdhd"])?.duration()? as f64 / scale;
        Ok(match played[..] {
            [] => Cuts::None,
            [&Edit { start: Some(start), duration, speed: Edit::NORMAL_SPEED }] => {
                let end = start as f64 / scale + duration as f64 / f64::from(self.ticks_a_second);
                // The list of a fragmented movie is written before its length is known.
                let is_open = duration == 0 || self.is_fragmented;
                if is_open || end + LEAST_TRIM_SECONDS >= length { Cuts::None } else { Cuts::End }
            }
            _ => Cuts::Several,
        })
    }

    /// The track keeps its number, name, language, dates and references.
    pub fn replace_sound(
        &mut self,
        sound: &Input,
        placement: &Placement,
        lost: &mut Vec<String>,
    ) -> Result<()> {
        let place = *self.holding(b"soun").get(placement.track).ok_or(NO_TRACK)?;
        let guest = Atom::file(sound);
        let fresh = guest.require(&[b"moov", b"trak"])?;
        // The brands of a fragmented movie promise fragments.
        if placement.takes_brand || self.is_fragmented {
            self.brands = Some(Node::leaf(b"ftyp", &[&guest.require(&[b"ftyp"])?.bytes()?]));
        }
        // Only a clock that counts samples can state the exact length, but other tracks go by it too.
        if self.tracks.len() == 1 {
            self.ticks_a_second = placement.rate;
            self.index.at(&[b"mvhd"])?.set_scale(placement.rate)?;
        }

        let (mut node, scale) = (Node::load(&fresh)?, fresh.media_scale()?);
        let track = self.index.all(b"trak").nth(place).ok_or(MISSING)?;
        let header = track.at(&[b"mdia", b"mdhd"])?;
        header.set_scale(scale)?;
        header.set_duration(node.at(&[b"mdia", b"mdhd"])?.duration()?)?;
        let tables = track.at(TABLES)?;
        *tables = std::mem::take(node.at(TABLES)?);
        self.sound = Some(NewChunks::new(&fresh, place, tables)?);
        self.tracks[place].is_copied = false;

        let Placement { start_seconds: start, delay, frames, rate, .. } = *placement;
        let skipped = (placement.seconds(delay) - start.min(0.0)) * f64::from(scale);
        let pause = (start * f64::from(self.ticks_a_second)).round() as u64;
        let length = frames.saturating_mul(self.ticks_a_second.into()).div_ceil(rate.max(1).into());
        track.set_edits(vec![
            Edit::new(pause, None),
            Edit::new(length, Some(skipped.round() as u64)),
        ])?;

        self.leave_out_spatial_sound(place, lost)?;
        self.drop_false_tags();
        let mut longest = length.saturating_add(pause);
        for (node, track) in self.index.all(b"trak").zip(&self.tracks).filter(|it| it.1.is_copied) {
            // An editor may cut a track and leave its header as it was.
            let edits = if self.is_fragmented { Vec::new() } else { trim::edits(&track.atom)? };
            let played = edits.iter().fold(0, |sum, edit| edit.duration.saturating_add(sum));
            longest =
                longest.max(if played > 0 { played } else { node.at(&[b"tkhd"])?.duration()? });
        }
        self.index.at(&[b"mvhd"])?.set_duration(longest)
    }

    /// An iPhone records the same sound twice, and a player may prefer the spatial track, with all
    /// its noise, to the cleaned one (Apple's TN3177).
    fn leave_out_spatial_sound(&mut self, cleaned: usize, lost: &mut Vec<String>) -> Result<()> {
        const ENABLED: u8 = 1;
        for place in self.holding(b"soun").into_iter().filter(|&place| place != cleaned) {
            let atom = &self.tracks[place].atom;
            let descriptions = atom.tables()?.read(&[b"stsd"])?.unwrap_or_default();
            if descriptions.get(12..16) != Some(b"apac") {
                continue;
            }
            let id = atom.track_id()?.to_be_bytes();
            self.tracks[place].is_copied = false;
            lost.push("the spatial sound track, which would still have its noise".into());
            for (index, track) in self.index.all(b"trak").enumerate() {
                let flags = track.at(&[b"tkhd"])?.body.get_mut(3).filter(|_| index == cleaned);
                flags.into_iter().for_each(|flags| *flags |= ENABLED);
                let Ok(references) = track.at(&[b"tref"]) else { continue };
                references.children.retain_mut(|list| {
                    list.body =
                        list.body.chunks(4).filter(|it| *it != id).flatten().copied().collect();
                    !list.body.is_empty()
                });
                track.children.retain(|it| &it.name != b"tref" || !it.children.is_empty());
            }
        }
        Ok(())
    }

    pub fn into_pieces(mut self) -> Result<PieceStream> {
        let input = self.file.input;
        let boxes = self.file.children().collect::<Result<Vec<_>>>()?;
        let pace = self.holding(b"vide").first().copied();
        let spans = layout::arrange(&self, &boxes, pace);

        let is_copied = |atom: &&Atom| {
            !NOT_COPIED.contains(&&atom.name) && (self.brands.is_none() || &atom.name != b"ftyp")
        };
        let copy = |atom: &Atom| Piece::Copy(input.clone(), input.clamp(atom.start..atom.body.end));
        let data = boxes.iter().position(|atom| &atom.name == b"mdat").ok_or(MISSING)?;
        let mut brands = Vec::new();
        self.brands.iter().for_each(|node| node.write(&mut brands));
        let mut before = vec![Piece::Bytes(brands)];
        before.extend(boxes[..data].iter().filter(is_copied).map(copy));
        let mut after: Vec<_> = boxes[data..].iter().filter(is_copied).map(copy).collect();
        // Some cameras append data of their own, which is no box.
        let end = boxes.last().map_or(0, |atom| atom.body.end);
        after.push(Piece::Copy(input.clone(), input.clamp(end..u64::MAX)));

        let position = before.iter().map(Piece::len).sum();
        before.push(Piece::Bytes(layout::index_and_header(&mut self, &spans, position)?));
        let (original, sound) = (input.clone(), self.sound.map(|sound| sound.file));
        let chunks = spans.into_iter().map(move |span| {
            let file = sound.as_ref().filter(|_| span.is_new).unwrap_or(&original);
            Piece::Copy(file.clone(), span.bytes)
        });
        Ok(Box::new(before.into_iter().chain(chunks).chain(after).map(Ok)))
    }
}
