//! MP4 and QuickTime (ISO 14496-12), whole or in fragments. Only the sound track is ever read, so
//! a large video opens as quickly as its sound would.

pub mod atom;
pub mod chapters;
mod description;
pub mod fragments;
mod items;
pub mod samples;
pub mod trim;

use std::collections::BTreeMap;

use super::table::Table;
use super::{Candidate, MOST_TRACKS, choose, stated};
use crate::codec::decode::Encoding;
use crate::codec::fields::Fields;
use crate::codec::input::Input;
use crate::codec::labels::text;
use crate::codec::track::Track;
use crate::codec::{Error, Kind, Labels, Origin, Result, SoundTrack, Warning};
use atom::Atom;
use items::Items;
use samples::Times;

pub fn open(input: &Input, wanted: Option<usize>) -> Result<Track> {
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
    if movie.find(&[b"cmov"])?.is_some() {
        return Err(Error::unsupported("QuickTime with a compressed index"));
    }
    let all = movie.all(b"trak").take(MOST_TRACKS).collect::<Result<Vec<_>>>()?;
    let Items { mut labels, gapless } = Items::read(&movie);
    let (chapter_ids, mut candidates, mut has_picture) =
        (chapters::track_ids(&all)?, Vec::new(), false);
    let mut chapters_read = Ok(());
    for atom in &all {
        match (&atom.handler()?, atom.track_id().is_ok_and(|id| chapter_ids.contains(&id))) {
            (b"soun", _) => candidates.push(candidate(atom)?),
            (b"vide", false) => has_picture = true,
            (b"vide", true) => labels.pass_over("the pictures of the chapters"),
            (b"text" | b"sbtl", true) if labels.chapters.is_empty() => {
                chapters_read = chapters::read_track(input, atom, &mut labels);
            }
            _ => {}
        }
    }
    if labels.chapters.is_empty() {
        chapters_read = chapters::read_list(&movie, &mut labels);
    }
    if chapters_read.is_err() {
        labels.pass_over("some damaged chapters");
    }
    let (tracks, index, (atom, encoding, speakers)) = choose(candidates, wanted)?;
    let mut track = list(input, &movie, &all, atom, encoding)?;
    let brand = file.find(&[b"ftyp"])?.map(|kind| kind.head(4)).transpose()?;
    let container = if brand.is_none_or(|brand| brand == b"qt  ") { Kind::Mov } else { Kind::Mp4 };
    track.origin.container = container;
    trim::apply(&movie, atom, gapless.as_deref(), &mut track)?;
    let origin = Origin { has_picture, tracks, track: index, ..track.origin };
    Ok(Track { labels: Labels { speakers, ..labels }, origin, ..track })
}

fn candidate<'a, 'b>(atom: &'b Atom<'a>) -> Result<Candidate<(&'b Atom<'a>, Encoding, u32)>> {
    let descriptions = atom.tables()?.require(&[b"stsd"])?;
    let reading = description::read(&descriptions);
    let (codec, channels) = match &reading {
        Ok((encoding, _)) => (encoding.name().into(), encoding.channels),
        Err(_) => description::outline(&descriptions).unwrap_or_default(),
    };
    let name = atom.read(&[b"udta", b"name"])?.and_then(|name| stated(text(&name)));
    let language = language(&atom.require(&[b"mdia", b"mdhd"])?.head(36)?);
    Ok(Candidate {
        about: SoundTrack { id: atom.track_id()?, codec, channels, language, name },
        is_default: Fields::big(&atom.require(&[b"tkhd"])?.head(4)?).u32()? & 1 != 0,
        reading: reading.map(|(encoding, speakers)| (atom, encoding, speakers)),
    })
}

/// Three letters of five bits each, or one of QuickTime's numbers, of which the first are known here.
fn language(media_header: &[u8]) -> Option<String> {
    const NUMBERED: [&str; 12] =
        ["eng", "fra", "deu", "ita", "nld", "swe", "spa", "dan", "por", "nor", "heb", "jpn"];
    let at = if media_header.first() == Some(&1) { 32 } else { 20 };
    match Fields::big(media_header.get(at..)?).u16().ok()? {
        code @ 0x400..0x7fff => stated(
            [10, 5, 0].map(|shift| char::from(0x60 + (code >> shift & 31) as u8)).iter().collect(),
        ),
        code => NUMBERED.get(usize::from(code)).map(|&code| code.into()),
    }
}

fn list(
    input: &Input,
    movie: &Atom,
    all: &[Atom],
    atom: &Atom,
    encoding: Encoding,
) -> Result<Track> {
    let (mut table, mut times) = (Table::new(input, encoding), Times::new(atom)?);
    samples::each_run(&atom.tables()?, |offset, count, size| {
        samples::push(&mut table, &mut times, offset, count, size).map(drop)
    })?;
    let Some(defaults) = movie.find(&[b"mvex"])? else { return Ok(table.finish(None)) };
    let file = Atom::file(input);
    let (id, mut starts) = (atom.track_id()?, BTreeMap::new());
    fragments::each_run(&file, &defaults, |run| {
        starts
            .extend(run.due.filter(|_| !starts.contains_key(&run.track)).map(|at| (run.track, at)));
        if run.track != id {
            return Ok(run.count * run.sample.size);
        }
        run.due.into_iter().for_each(|ticks| times.jump_to(ticks));
        times.expect(run.count, run.sample.duration);
        samples::push(&mut table, &mut times, run.offset, run.count, run.sample.size)
    })?;
    let start = |atom: &Atom| {
        Some(*starts.get(&atom.track_id().ok()?)? as f64 / f64::from(atom.media_scale().ok()?))
    };
    let mut track = table.finish(all.iter().filter_map(start).reduce(f64::min));
    if file.children().any(|child| child.is_ok_and(|child| child.is_cut_off())) {
        track.warn(Warning::CutOff);
    }
    Ok(track)
}
