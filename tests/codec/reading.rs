use dpfs::denoise::Clip;
use dpfs::internal::codec::Depth::{self, Float32, Int16, Int24};
use dpfs::internal::codec::Warning;

use crate::support::*;

/// Name, rate, channels, frames, depth, and the least agreement with the formula in dB. One frame
/// of delay would bring a file at 8 kHz under 13 dB.
type Row = (&'static str, u32, usize, usize, Option<Depth>, f64);

const FILES: &[Row] = &[
    ("s16.wav", 8000, 2, 601, Some(Int16), 85.0),
    ("rifx.wav", 8000, 2, 601, Some(Int16), 85.0),
    ("s24-rf64.wav", 8000, 2, 601, Some(Int24), 125.0),
    ("f64.w64", 8000, 2, 601, Some(Float32), 140.0),
    ("alaw.wav", 8000, 2, 601, Some(Int16), 35.0),
    ("s24.aiff", 8000, 2, 601, Some(Int24), 125.0),
    ("mulaw.au", 8000, 2, 601, Some(Int16), 35.0),
    ("f32.caf", 8000, 2, 601, Some(Float32), 140.0),
    ("s24.mov", 8000, 2, 601, Some(Int24), 125.0),
    ("surround.caf", 8000, 6, 301, Some(Int16), 85.0),
    ("alac.caf", 8000, 2, 5001, Some(Int16), 85.0),
    ("alac.m4a", 8000, 2, 5001, Some(Int16), 85.0),
    ("s16.flac", 8000, 2, 12001, Some(Int16), 85.0),
    ("flac.ogg", 8000, 2, 2001, Some(Int16), 85.0),
    ("opus.ogg", 48000, 2, 48001, None, 18.0),
    ("opus.mp4", 48000, 2, 9601, None, 18.0),
    ("surround.ogg", 44100, 6, 20001, None, 18.0),
    ("surround.m4a", 48000, 6, 24001, None, 18.0),
    ("layer3.mp3", 8000, 2, 64001, None, 18.0),
    ("vorbis.ogg", 8000, 2, 64001, None, 18.0),
    ("video.mp4", 8000, 2, 64001, None, 18.0),
];

/// These do not note their length, so their last packet keeps its padding: name, the encoder's
/// delay where that is not noted either, the sweep's frames, and the most padding.
const PADDED: &[(&str, usize, usize, usize)] = &[
    ("ms-adpcm.wav", 0, 601, 244),
    ("ima-adpcm.wav", 0, 601, 249),
    ("ima4.aiff", 0, 601, 64),
    ("vorbis.webm", 0, 64001, 256),
    ("adts.aac", 1024, 64001, 1024),
    ("fragments.mp4", 0, 64001, 1024),
];

#[test]
fn files_have_their_rate_channels_length_and_samples() {
    for &(name, rate, channels, frames, depth, least) in FILES {
        let mut reader = open(&fixture(name)).unwrap();
        let info = reader.info();
        let found = (info.rate, info.channels, info.frames, info.depth);
        assert_eq!(found, (rate, channels, frames as u64, depth), "{name}");
        let decibels =
            agreement(&sweep(rate, channels, frames), &reader.read(0..u64::MAX).unwrap());
        assert!(decibels > least, "{name}: {decibels} dB");
        assert_eq!(reader.warnings(), [], "{name}");
    }
    for &(name, delay, frames, padding) in PADDED {
        let clip = decode(&fixture(name)).excerpt(delay..usize::MAX);
        assert!((frames..frames + padding).contains(&clip.frames()), "{name}: {}", clip.frames());
        let decibels = agreement(&sweep(8000, 2, frames), &clip);
        assert!(decibels > 18.0, "{name}: {decibels} dB");
    }
}

#[test]
fn any_stretch_equals_the_same_stretch_of_the_whole() {
    let mut random = Random(1);
    for name in FILES.iter().map(|row| row.0).chain(PADDED.iter().map(|row| row.0)) {
        let whole = decode(&fixture(name));
        let mut reader = open(&fixture(name)).unwrap();
        for _ in 0..30 {
            let start = random.below(whole.frames() + 10);
            let end = start + random.below(3000);
            let part = reader.read(start as u64..end as u64).unwrap();
            assert!(part == whole.excerpt(start..end), "{name}: {start}..{end}");
        }
    }
}

#[test]
fn tags_and_layouts_are_read() {
    let untagged = ["rifx.wav", "f64.w64"];
    for &(name, _, channels, ..) in FILES.iter().filter(|row| !untagged.contains(&row.0)) {
        let labels = open(&fixture(name)).unwrap().info().labels.clone();
        assert_eq!(labels.tag("TITLE"), Some("Sweep"), "{name}");
        assert_eq!(labels.tag("ARTIST"), Some("Zoë"), "{name}");
        assert!(channels == 2 || labels.speakers == 0x3f, "{name}");
    }
}

#[test]
fn channels_in_another_order_come_out_in_that_of_wav() {
    let (usual, film_order) = (decode(&fixture("surround.caf")), 123);
    let sorted = decode(&patched("surround.caf", b"chan", 13, &[film_order]));
    // The file now claims to hold left, centre, right, the two surrounds and the subwoofer.
    for (place, stored) in [0, 2, 1, 5, 3, 4].into_iter().enumerate() {
        assert_eq!(sorted.channel(place), usual.channel(stored));
    }
}

#[test]
fn a_header_with_no_length_reads_to_the_end() {
    let cases = [
        ("s16.wav", &b"data"[..], 4, &[0; 4][..]),
        ("s16.wav", b"data", 4, &[0xff; 4]),
        ("s16.wav", b"data", 4, &0x7fff_f000_u32.to_le_bytes()),
        ("s24-rf64.wav", b"ds64", 16, &[0; 8]),
        ("mulaw.au", b".snd", 8, &[0xff; 4]),
        ("f32.caf", b"data", 4, &[0xff; 8]),
        ("s16.flac", b"fLaC", 22, &[0; 4]),
    ];
    for (name, marker, offset, value) in cases {
        let mut reader = open(&patched(name, marker, offset, value)).unwrap();
        assert!(reader.read(0..u64::MAX).unwrap() == decode(&fixture(name)), "{name}");
        assert_eq!(reader.warnings(), [], "{name}");
    }
}

#[test]
fn an_id3_tag_can_precede_any_format() {
    let mp3 = fixture("layer3.mp3");
    let tag = &mp3[..10 + usize::from(mp3[8]) * 128 + usize::from(mp3[9])];
    for name in ["rifx.wav", "s16.flac", "adts.aac"] {
        let mut reader = open(&[tag, &fixture(name)].concat()).unwrap();
        assert_eq!(reader.info().labels.tag("TITLE"), Some("Sweep"));
        assert!(reader.read(0..u64::MAX).unwrap() == decode(&fixture(name)), "{name}");
    }
}

#[test]
fn junk_can_precede_a_stream() {
    for name in ["s16.flac", "vorbis.ogg", "adts.aac"] {
        assert!(
            decode(&[vec![0; 3000], fixture(name)].concat()) == decode(&fixture(name)),
            "{name}"
        );
    }
}

#[test]
fn the_tag_between_joined_files_is_not_lost_sound() {
    let (first, second) = (fixture("layer3.mp3"), fixture("labels.mp3"));
    let tag = open(&second).unwrap().info().labels.id3_tag(1.0).0;
    let sound = &first[position(&first, b"Info") - 21..];
    let reader = open(&[&first[..first.len() - 50], &tag, sound].concat()).unwrap();
    assert_eq!(reader.warnings(), []);
}

#[test]
fn joined_files_are_read_to_the_end() {
    for name in ["layer3.mp3", "vorbis.ogg", "adts.aac"] {
        let (bytes, once) = (fixture(name), decode(&fixture(name)));
        let twice = decode(&bytes.repeat(2));
        assert!(twice.frames().abs_diff(2 * once.frames()) < 3000, "{name}: {}", twice.frames());
        let second = twice.excerpt(twice.frames() - once.frames()..usize::MAX);
        assert!(agreement(&once, &second) > 30.0, "{name}");
        let start = twice.frames() - 5000;
        let ending = open(&bytes.repeat(2)).unwrap().read(start as u64..u64::MAX).unwrap();
        assert!(ending == twice.excerpt(start..usize::MAX), "{name}");
    }
}

#[test]
fn opus_has_its_length_channel_order_and_gain() {
    let files = [("opus.webm", 2, 600_001), ("surround.opus", 6, 9601)];
    for (name, channels, frames) in files {
        let clip = decode(&fixture(name));
        assert_eq!((clip.channels(), clip.frames()), (channels, frames), "{name}");
        let decibels = agreement(&sweep(48_000, channels, frames), &clip);
        assert!(decibels > 10.0, "{name}: {decibels} dB");
    }
    // The coder for speech does not keep the phase.
    assert_eq!(decode(&fixture("speech.opus")).frames(), 24_001);
    // −6.02 dB, in steps of 1/256.
    let quieter = decode(&patched("opus.webm", b"OpusHead", 16, &(-1541_i16).to_le_bytes()));
    let doubled =
        Clip::new(quieter.samples().iter().map(|v| 2.0 * v).collect(), 2, 48_000).unwrap();
    assert!(agreement(&decode(&fixture("opus.webm")), &doubled) > 70.0);
}

/// A mono WAV file with the plain header, of `bits` in `width` bytes.
pub fn narrow_wav(width: usize, bits: u8, words: &[i32]) -> Vec<u8> {
    let format =
        [b"fmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\0\0\0\0", &[width as u8, 0, bits, 0][..]]
            .concat();
    let data: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()[..width].to_vec()).collect();
    [b"RIFF\0\0\0\0WAVE", &format[..], b"data", &(data.len() as u32).to_le_bytes(), &data].concat()
}

#[test]
fn narrow_samples_are_found_at_either_end_of_their_bytes() {
    for (width, bits) in [(4, 24), (4, 20), (3, 20), (3, 18)] {
        let full = 1 << (bits - 1);
        // Loud after a long silence, and very quiet.
        for values in
            [[vec![0; 40_000], vec![-95, 23_051, full - 1, -full]].concat(), vec![3, -1, 0, -7]]
        {
            let expected: Vec<_> = values.iter().map(|&value| value as f32 / full as f32).collect();
            let stores: [&dyn Fn(i32) -> i32; 3] =
                [&|v| v << (8 * width as u8 - bits), &|v| v, &|v| v & (2 * full - 1)];
            for (index, store) in stores.iter().enumerate() {
                let words: Vec<_> = values.iter().map(|&value| store(value)).collect();
                let plain = narrow_wav(width, bits, &words);
                let sizes = [8 * width as u8, 0, 22, 0, bits, 0, 4, 0, 0, 0, 1, 0];
                let start = [&plain[..16], b"\x28\0\0\0\xfe\xff", &plain[22..34]].concat();
                let extensible = [&start[..], &sizes, &[0; 14], &plain[36..]].concat();
                for clip in [decode(&plain), decode(&extensible)] {
                    assert!(clip.samples() == expected, "{bits} bits in {width}, way {index}");
                }
            }
        }
    }
}

#[test]
fn a_rate_too_high_for_an_mp4_entry_is_read_from_its_own_box() {
    let rate = [b"srat\0\0\0\0", &96_000_u32.to_be_bytes()[..]].concat();
    assert_eq!(decode(&patched("s24.mov", b"chan", 0, &rate)).rate(), 96_000);
}

#[test]
fn aiff_padded_to_whole_blocks_has_its_stated_length() {
    let mut bytes = patched("s24.aiff", b"COMM", 10, &590_u32.to_be_bytes());
    let whole = decode(&fixture("s24.aiff"));
    assert!(decode(&bytes) == whole);
    let at = position(&bytes, b"SSND") + 12;
    bytes[at..at + 4].copy_from_slice(&512_u32.to_be_bytes());
    assert!(decode(&bytes) == whole.excerpt(0..590));
}

#[test]
fn matroska_packets_can_be_laced_in_three_ways() {
    let samples: Vec<u8> = (0..900).map(|n| (n * 7) as u8).collect();
    let plain = decode(&matroska([(0, 0, samples.clone())]));
    assert_eq!(plain.frames(), 900);
    let laces: [(u8, &[u8]); 3] = [(2, &[2, 255, 45, 9]), (4, &[2]), (6, &[2, 0x41, 0x2c, 0xbe])];
    for (flags, sizes) in laces {
        let mut reader = open(&matroska([(0, flags, [sizes, &samples].concat())])).unwrap();
        assert!(reader.read(0..900).unwrap() == plain, "{flags}");
        assert_eq!(reader.warnings(), [] as [Warning; 0]);
    }
}
