//! An editor can cut a movie by listing the parts to play, and leave its packets as they are. ffmpeg
//! writes only where the first part starts. So it copies such tracks whole, and we put their lists back.

use std::fs::File;
use std::ops::Range;

use super::Probe;
use super::boxes::{Atom, number, read_index};

/// A picture that ends this many seconds before its packets do has lost a frame or more.
const LEAST_TRIM: f64 = 0.01;
const NORMAL_SPEED: u64 = 1 << 16;

/// The edit lists of a movie whose picture is cut, by the ids of their tracks.
pub struct Cuts {
    lists: Vec<(u64, Vec<Edit>)>,
    /// Whether only the picture's end is cut.
    pub is_trim: bool,
}

#[derive(Clone)]
pub struct Edit {
    /// In seconds on the track's own clock; None for a pause.
    start: Option<f64>,
    seconds: f64,
    speed: u64,
}

impl Cuts {
    pub fn of(probe: &Probe) -> Option<Self> {
        let (_, index) = read_index(&File::open(&probe.path).ok()?).ok()??;
        Self::in_index(&index, probe.streams.iter().find(|stream| stream.is_picture())?.track_id())
    }

    fn in_index(index: &Atom, picture: u64) -> Option<Self> {
        let (movie_scale, _) = clock(index.at("mvhd")?)?;
        let (mut lists, mut is_trim) = (Vec::new(), None);
        for track in index.all("trak") {
            let (id, edits) =
                (field(track.at("tkhd")?, [12..16, 20..24])?, edits(track, movie_scale));
            let (scale, length) = clock(track.at("mdia/mdhd")?)?;
            let played: Vec<_> =
                edits.iter().flatten().skip_while(|it| it.start.is_none()).collect();
            match played[..] {
                _ if id != picture => {}
                [] => {}
                [&Edit { start: Some(start), seconds, speed: NORMAL_SPEED }] => {
                    // A length of 0 means to the end.
                    let is_short = seconds > 0.0 && start + seconds + LEAST_TRIM < length / scale;
                    is_trim = is_short.then_some(true);
                }
                _ => is_trim = Some(false),
            }
            lists.extend(edits.map(|edits| (id, edits)));
        }
        is_trim.map(|is_trim| Self { lists, is_trim })
    }

    pub fn of_track(&self, id: u64) -> Option<Vec<Edit>> {
        self.lists.iter().find(|list| list.0 == id).map(|list| list.1.clone())
    }
}

/// Gives the first tracks of `index` these lists, where there is one.
pub fn put_back(index: &mut Atom, lists: &[Option<Vec<Edit>>]) -> Option<()> {
    let (movie_scale, _) = clock(index.at("mvhd")?)?;
    let tracks = index.children.iter_mut().filter(|child| child.name == b"trak");
    for (track, list) in tracks.zip(lists).filter_map(|(track, list)| Some((track, list.as_ref()?)))
    {
        // ffmpeg's own list tells how it has moved the track's clock. It rounds a pause down.
        let (scale, _) = clock(track.at("mdia/mdhd")?)?;
        let own = edits(track, movie_scale).unwrap_or_default();
        let pause =
            own.iter().find(|it| it.start.is_none()).map(|it| it.seconds + 1.0 / movie_scale);
        let pause = pause.map_or(0.0, |seconds| (seconds * scale).ceil() - 1.0);
        let shift = own.iter().find_map(|it| it.start).unwrap_or(0.0) * scale - pause;

        let mut body = [[1, 0, 0, 0], (list.len() as u32).to_be_bytes()].concat();
        let mut total = 0;
        for edit in list {
            let length = (edit.seconds * movie_scale).round() as u64;
            let start = edit.start.map_or(-1.0, |start| (start * scale + shift).round().max(0.0));
            body.extend([length, start as i64 as u64].map(u64::to_be_bytes).as_flattened());
            body.extend((edit.speed as u32).to_be_bytes());
            total = length.saturating_add(total);
        }
        track.children.retain(|child| child.name != b"edts");
        set_field(track.at_mut("tkhd")?, TRACK_LENGTH, total)?;
        track
            .children
            .insert(1, Atom::new(b"edts", &[], vec![Atom::new(b"elst", &[&body], vec![])]));
    }
    let longest =
        index.all("trak").filter_map(|track| field(track.at("tkhd")?, TRACK_LENGTH)).max()?;
    set_field(index.at_mut("mvhd")?, LENGTH, longest)
}

fn edits(track: &Atom, movie_scale: f64) -> Option<Vec<Edit>> {
    let ((scale, _), list) = (clock(track.at("mdia/mdhd")?)?, &track.at("edts/elst")?.body);
    let width = if *list.first()? == 1 { 8 } else { 4 };
    let edit = |row: &[u8]| Edit {
        start: (row[width] < 0x80).then(|| number(&row[width..2 * width]) as f64 / scale),
        seconds: number(&row[..width]) as f64 / movie_scale,
        speed: number(&row[2 * width..]),
    };
    Some(list.get(8..)?.chunks_exact(2 * width + 4).map(edit).collect())
}

/// Where a field lies in the two versions of its box.
type Place = [Range<usize>; 2];
const LENGTH: Place = [16..20, 24..32];
const TRACK_LENGTH: Place = [20..24, 28..36];

/// The ticks in a second, and the length in ticks, of a movie or of a track's packets.
fn clock(header: &Atom) -> Option<(f64, f64)> {
    let scale = field(header, [12..16, 20..24]).filter(|&scale| scale > 0)?;
    // A movie in fragments has no length here, which some write as the largest number.
    let length = field(header, LENGTH).filter(|&it| it != u64::from(u32::MAX) && it != u64::MAX);
    Some((scale as f64, length.unwrap_or(0) as f64))
}

fn field(atom: &Atom, place: Place) -> Option<u64> {
    atom.body.get(place.get(usize::from(*atom.body.first()?))?.clone()).map(number)
}

fn set_field(atom: &mut Atom, place: Place, value: u64) -> Option<()> {
    let place = place.get(usize::from(*atom.body.first()?))?.clone();
    atom.body.get_mut(place.clone())?.copy_from_slice(&value.to_be_bytes()[8 - place.len()..]);
    Some(())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn index_of(bytes: &[u8]) -> Option<(u64, Atom)> {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes).unwrap();
        read_index(&file).unwrap()
    }

    /// A movie whose picture is track 1, with that cut in two.
    fn cut_movie() -> Vec<u8> {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/video.mp4");
        let (_, mut index) = index_of(&std::fs::read(path).unwrap()).unwrap();
        let part = |start| Edit { start: Some(start), seconds: 0.125, speed: NORMAL_SPEED };
        put_back(&mut index, &[Some(vec![part(0.0), part(0.25)])]).unwrap();
        index.bytes()
    }

    #[test]
    fn cuts_that_were_put_back_are_found() {
        let cuts = Cuts::in_index(&index_of(&cut_movie()).unwrap().1, 1).unwrap();
        let edits = cuts.of_track(1).unwrap();
        assert!(!cuts.is_trim && edits.iter().map(|edit| edit.seconds).eq([0.125; 2]));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_mutation_makes_an_index_panic_or_grow(
            changes in prop::collection::vec((0..600_usize, 1..5_usize, any::<u8>()), 1..4),
        ) {
            let mut bytes = cut_movie();
            for (at, width, byte) in changes {
                bytes[at..at + width].fill([0, 1, 0xff, byte][usize::from(byte % 4)]);
            }
            if let Some((_, mut index)) = index_of(&bytes) {
                if let Some(cuts) = Cuts::in_index(&index, 1) {
                    put_back(&mut index, &[1, 2].map(|id| cuts.of_track(id)));
                }
                prop_assert!(index.bytes().len() < 2 * bytes.len());
            }
        }
    }
}
