//! MP4 and QuickTime (ISO 14496-12), whole or in fragments. Only the sound track is ever read, so
//! a large video opens as quickly as its sound would.

mod atom;
mod description;
mod fragments;
mod items;
mod samples;
mod trim;

use super::first_supported;
use super::table::Table;
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::track::Track;
use crate::codec::{Error, Labels, Result, Warning};
use atom::Atom;

pub fn open(input: &Input) -> Result<Track> {
    let file = Atom::file(input);
    let Some(movie) = file.find(&[b"moov"])? else {
        let has_media = file.find(&[b"mdat"])?.is_some() && file.find(&[b"meta"])?.is_none();
        return Err(if has_media {
            Error::Damaged("it is cut off before its index")
        } else {
            Error::NoAudio
        });
    };
    if movie.is_cut_off() {
        return Err(Error::Damaged("it is cut off inside its index"));
    }
    first_supported(sound_tracks(&movie)?.iter().map(|track| read_track(input, &movie, track)))
}

/// The enabled ones come first.
fn sound_tracks<'a>(movie: &Atom<'a>) -> Result<Vec<Atom<'a>>> {
    let (mut enabled, mut disabled) = (Vec::new(), Vec::new());
    for track in movie.all(b"trak") {
        let track = track?;
        let handler = track.read(&[b"mdia", b"hdlr"])?.unwrap_or_default();
        if handler.get(8..12) == Some(b"soun") {
            let flags = Fields::big(&track.require(&[b"tkhd"])?.bytes()?).u32()?;
            if flags & 1 == 0 { &mut disabled } else { &mut enabled }.push(track);
        }
    }
    enabled.append(&mut disabled);
    Ok(enabled)
}

fn read_track(input: &Input, movie: &Atom, atom: &Atom) -> Result<Track> {
    let tables = atom.require(&[b"mdia", b"minf", b"stbl"])?;
    let (encoding, speakers) = description::read(&tables.require(&[b"stsd"])?)?;
    let mut table = Table::new(input, encoding);
    samples::list(&tables, &mut table)?;
    let fragmented = movie.find(&[b"mvex"])?;
    if let Some(defaults) = &fragmented {
        let id = atom.require(&[b"tkhd"])?.field_after_times()?;
        fragments::list(&Atom::file(input), defaults, id, &mut table)?;
    }
    let mut track = table.finish();
    if fragmented.is_some() && Atom::file(input).children().any(|a| a.is_ok_and(|a| a.is_cut_off()))
    {
        track.warn(Warning::CutOff);
    }
    let items = items::read(movie).unwrap_or_default();
    trim::apply(movie, atom, items.gapless, &mut track)?;
    Ok(Track { labels: Labels { speakers, ..items.labels }, ..track })
}
