//! The kind of file that was brought, its tracks, and what suits it.

use std::io::Cursor;

use dpfs::internal::codec::Depth::{Float32, Int16};
use dpfs::internal::codec::{Error, Info, Kind, LOSSY, Origin, Reader};

use crate::support::*;

#[test]
fn a_file_says_what_it_is_and_what_is_the_same() {
    let files = [
        ("s16.wav", Kind::Wav, "pcm", "wav"),
        ("ima4.aiff", Kind::Aiff, "adpcm", "aiff"),
        ("mulaw.au", Kind::Au, "pcm", "wav"),
        ("alac.caf", Kind::Caf, "alac", "flac"),
        ("alac.m4a", Kind::Mp4, "alac", "flac"),
        ("s24.mov", Kind::Mov, "pcm", "wav"),
        ("s16.flac", Kind::Flac, "flac", "flac"),
        ("labels.mp3", Kind::Mpeg, "mp3", "mp3"),
        ("adts.aac", Kind::Adts, "aac", "m4a"),
        ("labels.m4a", Kind::Mp4, "aac", "m4a"),
        ("vorbis.ogg", Kind::Ogg, "vorbis", "ogg"),
        ("opus.ogg", Kind::Ogg, "opus", "opus"),
        ("opus.webm", Kind::WebM, "opus", "opus"),
        ("video.mp4", Kind::Mp4, "aac", "mp4"),
        ("tracks.mov", Kind::Mov, "pcm", "mov"),
        ("tracks.mkv", Kind::Matroska, "pcm", "mkv"),
    ];
    for (name, container, codec, same) in files {
        let info = open(&fixture(name)).unwrap().info().clone();
        let found = (info.origin.container, &info.origin.codec[..], info.same_format().extension());
        assert_eq!(found, (container, codec, same), "{name}");
        assert_eq!(info.origin.kbps.is_some(), info.depth.is_none(), "{name}");
    }
    let kbps = |name| open(&fixture(name)).unwrap().info().origin.kbps;
    assert_eq!((kbps("layer3.mp3"), kbps("opus.ogg")), (Some(16), Some(32)));
}

fn described(codec: &str, kbps: Option<u32>, rate: u32, channels: usize) -> Info {
    let origin = Origin { codec: codec.into(), kbps, ..Origin::default() };
    Info {
        origin,
        depth: kbps.map_or(Some(Int16), |_| None),
        ..info_of(&sweep(rate, channels, 1), Int16)
    }
}

#[test]
fn what_cannot_be_written_gets_the_nearest_format() {
    let mut film = described("ac3", Some(448), 48_000, 6);
    assert_eq!(film.same_format().extension(), "m4a");
    film.origin.has_picture = true;
    let cases = [
        (film, "mkv"),
        (described("wmav2", Some(128), 44_100, 2), "mp3"),
        (described("opus", Some(900), 48_000, 16), "wav"),
        (described("wavpack", None, 44_100, 2), "flac"),
        (Info { depth: Some(Float32), ..described("wavpack", None, 44_100, 2) }, "wav"),
    ];
    for (info, same) in cases {
        assert_eq!(info.same_format().extension(), same);
    }
}

#[test]
fn the_bitrate_follows_the_recording() {
    // For MP3, M4A, Opus and Ogg.
    let cases = [
        (described("pcm", None, 44_100, 2), [192, 192, 128, 160]),
        (described("pcm", None, 8000, 1), [24, 24, 24, 24]),
        (described("pcm", None, 22_050, 2), [160, 160, 128, 160]),
        (described("mp3", Some(128), 44_100, 2), [128, 128, 88, 104]),
        (described("mp3", Some(320), 44_100, 2), [320, 192, 128, 160]),
        (described("mp3", Some(140), 44_100, 2), [160, 136, 96, 120]),
        (described("aac", Some(257), 48_000, 2), [192, 256, 128, 160]),
        (described("opus", Some(12), 48_000, 1), [32, 32, 24, 32]),
    ];
    for (info, expected) in cases {
        let found: Vec<_> = LOSSY.iter().map(|lossy| lossy.suitable_kbps(&info)).collect();
        assert_eq!(found, expected, "{:?}", info.origin);
    }
}

#[test]
fn any_sound_track_can_be_chosen() {
    // Matroska starts the other tracks after the delay of the first one's encoder.
    for (name, frames) in [("tracks.mkv", 665), ("tracks.mov", 601)] {
        let track = |number| Reader::open_track(Cursor::new(fixture(name)), number);
        // The first is the default, and in a codec that cannot be read.
        let origin = track(None).unwrap().info().origin.clone();
        let [first, second, third] = &origin.tracks[..] else { panic!("{origin:?}") };
        assert_eq!((origin.track, first.codec.replace('-', "")), (1, "ac3".into()), "{name}");
        assert_eq!((second.channels, third.channels, third.id), (2, 1, 4), "{name}");
        assert_eq!(
            (third.language.as_deref(), third.name.as_deref()),
            (Some("eng"), Some("Guide"))
        );
        let chosen = track(Some(2)).unwrap().info().clone();
        assert_eq!((chosen.origin.track, chosen.channels, chosen.frames), (2, 1, frames), "{name}");
        assert!(matches!(track(Some(0)), Err(Error::Unsupported(name)) if name.contains("AC-3")));
        assert!(matches!(track(Some(3)), Err(Error::NoSuchTrack(3))));
    }
    let second = Reader::open_track(Cursor::new(fixture("s16.wav")), Some(1));
    assert!(matches!(second, Err(Error::NoSuchTrack(1))));
}
