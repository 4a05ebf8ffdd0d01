//! New sound in a copy of the original. tests/shared holds the copies against ffprobe.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use dpfs::internal::codec::{Cuts, Error, Graft, Info, Labels, Placement, Reader};

use crate::support::*;

pub fn finish(graft: Result<Graft, Error>) -> Result<(Vec<u8>, Vec<String>), Error> {
    let (mut graft, mut copy) = (graft?, Cursor::new(Vec::new()));
    while graft.step(&mut copy)?.is_some() {}
    Ok((copy.into_inner(), graft.left_out().to_vec()))
}

fn placement(sound: &[u8], track: usize, delay: u64) -> Placement {
    let &Info { rate, frames, .. } = open(sound).unwrap().info();
    Placement { track, rate, delay, frames, ..Placement::default() }
}

fn graft(original: &[u8], sound: &[u8], track: usize, delay: u64) -> (Vec<u8>, Vec<String>) {
    let [original, file] = [original, sound].map(|bytes| Cursor::new(bytes.to_vec()));
    finish(Graft::replace_sound(original, file, &placement(sound, track, delay))).unwrap()
}

fn track(file: &[u8], index: usize) -> Reader {
    Reader::open_track(Cursor::new(file.to_vec()), Some(index)).unwrap()
}

fn holds(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|window| window == part)
}

#[test]
fn the_copy_has_the_new_sound_and_the_old_labels_and_tracks() {
    for (name, place, sound, delay) in [
        ("video.mp4", 0, "surround.m4a", 1024),
        ("fragments.mp4", 0, "alac.m4a", 0),
        ("labels.m4a", 0, "opus.mp4", 120),
        ("tracks.mov", 1, "alac.m4a", 0),
        ("alac.m4a", 0, "s24.mov", 0),
        ("labels.mka", 0, "opus.webm", 120),
        ("tracks.mkv", 1, "vorbis.webm", 0),
        ("tracks.webm", 0, "labels.mka", 0),
        ("opus.webm", 0, "vorbis.webm", 0),
    ] {
        let (original, sound) = (fixture(name), fixture(sound));
        let (copy, lost) = graft(&original, &sound, place, delay);
        let (old, mut new) = (track(&original, place), track(&copy, place));
        assert!(new.read(0..u64::MAX).unwrap() == decode(&sound), "{name}");
        assert!(lost.is_empty() && new.warnings().is_empty(), "{name}");
        let outline = |reader: &Reader| {
            let Info { labels, origin, .. } = reader.info().clone();
            let names: Vec<_> =
                origin.tracks.into_iter().map(|it| (it.id, it.language, it.name)).collect();
            (Labels { speakers: 0, ..labels }, names, origin.has_picture, origin.container)
        };
        assert_eq!(outline(&new), outline(&old), "{name}");
        for other in place + 1..old.info().origin.tracks.len() {
            let [old, new] =
                [&original, &copy].map(|it| track(it, other).read(0..u64::MAX).unwrap());
            assert!(old == new, "{name}");
        }
    }
}

#[test]
fn a_cameras_boxes_stay_byte_for_byte() {
    let own = [atom(b"HMMT", &[7; 9]), atom(b"\xa9xyz", b"\0\x04\0\0+48/"), vec![0; 4]].concat();
    let keyed = atom(b"meta", &[atom(b"hdlr", &[0; 25]), atom(b"keys", &[1; 12])].concat());
    let inside = [atom(b"udta", &own), keyed].concat();
    let after = [atom(b"free", b"notes"), atom(b"uuid", &[3; 20]), b"end".to_vec()].concat();
    let original = [with_atom("alac.m4a", &[b"moov", b"udta"], &inside), after.clone()].concat();
    let (copy, lost) = graft(&original, &fixture("late.mp4"), 0, 1024);
    assert!(holds(&copy, &inside) && copy.ends_with(&after) && lost.is_empty());
    assert!(copy[..28] == original[..28] && position(&copy, b"moov") < position(&copy, b"mdat"));
    assert_eq!(open(&original).unwrap().info().labels.unread, ["the camera's data \"HMMT\""]);
}

#[test]
fn a_spatial_track_is_left_out_and_named() {
    let original = patched("tracks.mov", b"ac-3", 0, b"apac");
    let (copy, lost) = graft(&original, &fixture("s24.mov"), 1, 0);
    assert!(!holds(&copy, b"apac") && lost.len() == 1 && lost[0].contains("spatial"));
    assert!(decode(&copy) == decode(&fixture("s24.mov")));
    assert!(track(&copy, 1).read(0..601).unwrap() == track(&original, 2).read(0..601).unwrap());
}

#[test]
fn cuts_are_found() {
    let cuts = |bytes| Graft::cuts_in(Cursor::new(bytes)).unwrap();
    assert_eq!(cuts(fixture("video.mp4")), Cuts::None);
    assert_eq!(cuts(patched("video.mp4", b"elst", 12, &500_u32.to_be_bytes())), Cuts::End);
    assert_eq!(cuts(patched("video.mp4", b"elst", 20, &[0, 2, 0, 0])), Cuts::Several);
}

#[test]
fn m4a_and_ogg_get_every_label() {
    let mut labels = open(&fixture("labels.mp3")).unwrap().info().labels.clone();
    labels.add_tag("Microphone", "ORTF");
    // A header of several pages.
    labels.pictures[0].data.resize(200_000, 1);
    let sound = fixture("surround.m4a");
    let m4a = Graft::m4a(Cursor::new(sound.clone()), &placement(&sound, 0, 1024), &labels);
    let oggs = ["vorbis.ogg", "opus.ogg", "flac.ogg"];
    let oggs = oggs.map(|name| (name, Graft::relabel(Cursor::new(fixture(name)), &labels)));
    for (name, graft) in oggs.into_iter().chain([("surround.m4a", m4a)]) {
        let (copy, lost) = finish(graft).unwrap();
        let mut reader = open(&copy).unwrap();
        assert!(reader.read(0..u64::MAX).unwrap() == decode(&fixture(name)), "{name}");
        assert!(lost.is_empty() && reader.warnings().is_empty(), "{name}");
        let kept = &reader.info().labels;
        assert_eq!((&kept.tags, kept.chapters.len()), (&labels.tags, 2), "{name}");
        assert!(kept.pictures[0].data == labels.pictures[0].data, "{name}");
    }
}

/// A file of `len` bytes, with zeros between its two ends. Writing keeps only its start.
struct Sparse {
    start: Vec<u8>,
    end: Vec<u8>,
    len: u64,
    position: u64,
}

impl Read for Sparse {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let (at, end_at) = (self.position, self.len - self.end.len() as u64);
        let count = match at.checked_sub(end_at) {
            Some(inside) => (&self.end[inside as usize..]).read(into)?,
            None if at < self.start.len() as u64 => (&self.start[at as usize..]).read(into)?,
            None => io::repeat(0).take(end_at - at).read(into)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Write for Sparse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        assert!(bytes.len() <= 1 << 20, "too much was held at once");
        if self.len < 1 << 16 {
            self.start.extend(bytes);
        }
        self.end.extend(&bytes[bytes.len().saturating_sub(1 << 16)..]);
        self.end.drain(..self.end.len().saturating_sub(1 << 16));
        self.len += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Sparse {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.len.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

#[test]
fn a_copy_that_passes_4_gb_gets_wide_offsets() {
    // Its data is made almost as long as 32 bits allow, and the new sound follows it.
    let (mut start, sound) = (fixture("tracks.mov"), fixture("alac.m4a"));
    let (data, end) =
        (position(&start, b"mdat") - 4, start.split_off(position(&start, b"moov") - 4));
    let size = u32::MAX - 100;
    start[data..data + 4].copy_from_slice(&size.to_be_bytes());
    let len = (data + end.len()) as u64 + u64::from(size);
    let original = Sparse { start, end, len, position: 0 };
    let graft =
        Graft::replace_sound(original, Cursor::new(sound.clone()), &placement(&sound, 1, 0));
    let (mut graft, mut copy) =
        (graft.unwrap(), Sparse { start: vec![], end: vec![], len: 0, position: 0 });
    while graft.step(&mut copy).unwrap().is_some() {}
    assert!(copy.len > 1 << 32 && holds(&copy.start, b"co64"));
    assert!(
        Reader::open_track(copy, Some(1)).unwrap().read(0..u64::MAX).unwrap() == decode(&sound)
    );
}
