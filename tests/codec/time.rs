//! Sound stays where the file puts it.

use dpfs::denoise::Clip;
use dpfs::internal::codec::{Labels, Warning};

use crate::support::*;

fn is_silent(clip: &Clip) -> bool {
    clip.frames() > 0 && clip.samples().iter().all(|&sample| sample == 0.0)
}

#[test]
fn a_gap_becomes_silence_in_every_container() {
    // Only some note their padding, and the times of Matroska are whole milliseconds.
    let files = [("gap.mp4", 0), ("gap-fragments.mp4", 1024), ("gap.mka", 0), ("gap.opus", 0)];
    for (name, padding) in files {
        let mut reader = open(&fixture(name)).unwrap();
        let (clip, rate) = (reader.read(0..u64::MAX).unwrap(), reader.info().rate as usize);
        assert!(
            (5 * rate..=5 * rate + padding).contains(&clip.frames()),
            "{name}: {}",
            clip.frames()
        );
        let (expected, tenths) = (sweep(rate as u32, 1, 5 * rate), |n: usize| n * rate / 10);
        for part in [0..tenths(19), tenths(33)..tenths(49)] {
            let decibels = agreement(&expected.excerpt(part.clone()), &clip.excerpt(part));
            assert!(decibels > 15.0, "{name}: {decibels} dB");
        }
        assert!(is_silent(&clip.excerpt(tenths(22)..tenths(29))), "{name}");
        assert_eq!((reader.warnings(), reader.info().origin.start_seconds), (&[][..], 0.0));
        let across = reader.read(tenths(25) as u64..tenths(35) as u64).unwrap();
        assert!(agreement(&clip.excerpt(tenths(25)..tenths(35)), &across) > 60.0, "{name}");
    }
}

#[test]
fn jitter_and_drift_are_not_gaps() {
    let clip = decode(&fixture("jitter.webm"));
    assert!(clip.frames().abs_diff(240_000) < 960, "{}", clip.frames());
    assert!(!clip.samples().windows(48).any(|stretch| stretch == [0.0; 48]));
}

#[test]
fn a_late_start_becomes_silence() {
    let clip = decode(&fixture("late.mp4"));
    assert!(is_silent(&clip.excerpt(0..2900)));
    assert!(agreement(&sweep(8000, 2, 601), &clip.excerpt(4000..4601)) > 15.0);
}

/// Blocks of 20 ms of 8-bit sound at these milliseconds. Returns its start and its milliseconds.
fn timed(times: impl IntoIterator<Item = u16>) -> (f64, u64) {
    let blocks = times.into_iter().map(|time| (time, 0, vec![200; 160]));
    let reader = open(&matroska(blocks)).unwrap();
    (reader.info().origin.start_seconds, reader.info().frames / 8)
}

#[test]
fn only_a_step_that_lasts_is_a_gap() {
    let with = |delay: fn(u16) -> u16| timed((0..200).map(|n| 20 * n + delay(n)));
    assert_eq!(with(|n| if n >= 100 { 20 } else { 0 }), (0.0, 4020), "one lost packet");
    assert_eq!(with(|n| 300 * (n / 50)), (0.0, 4900), "three gaps");
    assert_eq!(with(|_| 700), (0.0, 4700), "a late start");
    assert_eq!(with(|_| 20_000), (20.0, 4000), "a piece of a live stream");
    assert_eq!(
        with(|n| if n >= 100 { 90_u16.saturating_sub(15 * (n - 100)) } else { 0 }),
        (0.0, 4000),
        "a stall"
    );
    assert_eq!(
        with(|n| if (60..130).contains(&n) { 5000 } else { 0 }),
        (0.0, 4000),
        "a damaged time"
    );
    assert_eq!(with(|n| 20 * n), (0.0, 4000), "a clock of another speed");
}

#[test]
fn an_edit_list_trims_a_movie() {
    let mut bytes = fixture("video.mp4");
    // The second list is the sound's. It now plays two seconds, after one and the encoder's delay.
    let at = bytes.windows(4).rposition(|name| name == b"elst").unwrap() + 12;
    bytes[at..at + 8].copy_from_slice([2000, 9024].map(u32::to_be_bytes).as_flattened());
    assert!(decode(&bytes) == decode(&fixture("video.mp4")).excerpt(8000..24000));
}

#[test]
fn a_negative_duration_is_not_a_gap() {
    let bytes = patched("alac.m4a", b"stts", 16, &(-256_i32).to_be_bytes());
    assert!(decode(&bytes) == decode(&fixture("alac.m4a")));
}

#[test]
fn the_cuts_and_pauses_of_an_edit_list_are_made() {
    let list = [0, 3, 100, 3000, 1 << 16, 50, u32::MAX, 1 << 16, 200, 400, 1 << 16];
    let list = atom(b"elst", list.map(u32::to_be_bytes).as_flattened());
    let cut = decode(&with_atom("alac.m4a", &[b"moov", b"trak", b"edts", b"elst"], &list));
    let whole = decode(&fixture("alac.m4a"));
    assert!(cut.excerpt(0..800) == whole.excerpt(3000..3800));
    assert!(is_silent(&cut.excerpt(800..1200)));
    assert!(cut.excerpt(1200..usize::MAX) == whole.excerpt(400..2000));
}

fn itunes_note(delay: u32, length: u64) -> String {
    format!(" 00000000 {delay:08X} 00000000 {length:016X}")
}

#[test]
fn the_delay_in_an_itunes_note_holds_even_if_its_length_does_not() {
    let whole = decode(&fixture("alac.m4a"));
    for (length, end) in [(2000, 4112), (900_000, 5001)] {
        let data = [b"\0\0\0\x01\0\0\0\0", itunes_note(2112, length).as_bytes()].concat();
        let item =
            atom(b"----", &[atom(b"name", b"\0\0\0\0iTunSMPB"), atom(b"data", &data)].concat());
        let bytes =
            with_atom("alac.m4a", &[b"moov", b"udta", b"meta", b"ilst"], &atom(b"ilst", &item));
        assert!(decode(&bytes) == whole.excerpt(2112..end), "{length}");
        assert_eq!(open(&bytes).unwrap().info().labels, Labels::default());
    }
}

#[test]
fn an_mp3_is_trimmed_by_an_itunes_note() {
    let whole = decode(&fixture("layer3.mp3"));
    let bare = patched("layer3.mp3", b"Info", 120, b"none");
    assert!(decode(&bare).frames() > whole.frames());
    // With and without the decoder's own delay.
    for delay in [576, 1105] {
        let text = [b"\0engiTunSMPB\0", itunes_note(delay, 64_001).as_bytes()].concat();
        let frame = [b"COMM\0\0\0", &[text.len() as u8, 0, 0][..], &text].concat();
        let tag = [b"ID3\x03\0\0\0\0\0", &[frame.len() as u8][..], &frame].concat();
        assert!(decode(&[tag, bare.clone()].concat()) == whole, "{delay}");
    }
}

#[test]
fn lost_packets_leave_silence_of_their_length() {
    let uncounted = patched("layer3.mp3", b"Info", 8, &[0; 4]);
    // ADTS has no count and no constant bitrate, so the loss is known only to a packet or so.
    let files = [
        (fixture("layer3.mp3"), 0),
        (uncounted, 0),
        (fixture("adts.aac"), 1024),
        (fixture("vorbis.ogg"), 0),
        (fixture("vorbis.webm"), 8),
    ];
    for (index, (mut bytes, leeway)) in files.into_iter().enumerate() {
        let (whole, middle) = (decode(&bytes), bytes.len() * 3 / 5);
        bytes[middle..middle + 1000].fill(0);
        let mut reader = open(&bytes).unwrap();
        let mended = reader.read(0..u64::MAX).unwrap();
        assert!(mended.frames().abs_diff(whole.frames()) <= leeway, "{index}: {}", mended.frames());
        let end = |clip: &Clip| clip.excerpt(clip.frames() - 4000..usize::MAX);
        assert!(mended != whole && end(&mended) == end(&whole), "{index}");
        assert_eq!(reader.warnings(), [Warning::Gaps], "{index}");
    }
}

#[test]
fn only_apples_quicktime_without_a_sample_group_has_an_implicit_delay() {
    let movie = |brand: &[u8], maker: &[u8], group: &[u8], edit: u32| {
        let mut bytes = fixture("surround.m4a");
        let edit = edit.to_be_bytes();
        let changes =
            [(b"ftyp", 4, brand), (b"soun", 4, maker), (b"sgpd", 0, group), (b"elst", 16, &edit)];
        for (marker, offset, value) in changes {
            let at = position(&bytes, marker) + offset;
            bytes[at..at + 4].copy_from_slice(value);
        }
        decode(&bytes)
    };
    let plain = movie(b"qt  ", b"appl", b"sgpd", 0);
    let is_from =
        |clip: Clip, start: usize| clip.excerpt(0..9000) == plain.excerpt(start..start + 9000);
    assert!(is_from(movie(b"qt  ", b"appl", b"free", 0), 2112));
    assert!(is_from(movie(b"qt  ", b"appl", b"free", 500), 2612));
    assert!(is_from(movie(b"qt  ", b"appl", b"free", 2112), 2112));
    // As a GoPro's, and as other cameras'.
    assert!(is_from(movie(b"mp41", &[0; 4], b"free", 0), 0));
    assert!(is_from(movie(b"qt  ", &[0; 4], b"free", 0), 0));
}
