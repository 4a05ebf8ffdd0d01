use std::io::Cursor;

use dpfs::denoise::Clip;
use dpfs::internal::codec::Container::{Aiff, Flac, Wav};
use dpfs::internal::codec::Depth::{Float32, Int16, Int24};
use dpfs::internal::codec::{Container, Depth, Error, Info, Labels, Reader, Writer};

use crate::bad_input::Virtual;
use crate::support::*;

const FORMATS: [(Container, Depth); 8] = [
    (Wav, Int16),
    (Wav, Int24),
    (Wav, Float32),
    (Flac, Int16),
    (Flac, Int24),
    (Aiff, Int16),
    (Aiff, Int24),
    (Aiff, Float32),
];
const STEP: f32 = 1.0 / 32768.0;

/// What comes back from a 16-bit file, given a source of `depth`.
fn at_16_bits(samples: Vec<f32>, channels: usize, depth: Depth) -> (Clip, u64) {
    let clip = Clip::new(samples, channels, 8000).unwrap();
    let (file, clipped) = encode(&clip, &info_of(&clip, depth), Wav, Int16);
    (decode(&file), clipped)
}

#[test]
fn samples_that_fit_come_back_exactly_with_their_labels() {
    let mut random = Random(3);
    for (container, depth) in FORMATS {
        for (channels, speakers, frames) in [(1, 0, 1), (1, 0, 4097), (2, 0, 15), (6, 0x60f, 5001)]
        {
            let steps = if depth == Int16 { 1 << 15 } else { 1 << 23 };
            let mut samples: Vec<_> = (0..channels * frames)
                .map(|_| random.below(2 * steps) as f32 / steps as f32 - 1.0)
                .collect();
            samples[0] = -1.0;
            samples[frames - 1] = 1.0 - 1.0 / steps as f32;
            let clip = Clip::new(samples, channels, 44100).unwrap();
            let mut labels = Labels { speakers, ..Labels::default() };
            labels.add_tag("TITLE", "=\"Été\"\n");
            labels.add_tag("ARTIST", "山");
            // A float source turns dither on, which must leave these samples alone.
            let source = Info { labels, ..info_of(&clip, Float32) };
            let (file, clipped) = encode(&clip, &source, container, depth);
            let mut reader = open(&file).unwrap();
            let mut expected =
                Info { depth: Some(depth), origin: reader.info().origin.clone(), ..source };
            if container == Wav && depth != Int16 && speakers == 0 {
                expected.labels.speakers = [0x4, 0x3][channels - 1];
            }
            // The file's own form of the same tags.
            let Labels { id3, comments, .. } = reader.info().labels.clone();
            expected.labels = Labels { id3, comments, ..expected.labels };
            assert_eq!(reader.info(), &expected);
            assert!(reader.read(0..u64::MAX).unwrap() == clip, "{container:?} {depth:?}");
            assert_eq!((clipped, reader.warnings()), (0, &[][..]));
        }
    }
}

#[test]
fn a_plain_wav_has_the_classic_header() {
    let clip = sweep(8000, 2, 3);
    let (file, _) = encode(&clip, &info_of(&clip, Int16), Wav, Int16);
    let header = b"RIFF\x30\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x40\x1f\0\0\0\x7d\0\0\x04\0\x10\0data\x0c\0\0\0";
    assert_eq!((&file[..44], file.len()), (&header[..], 56));
}

#[test]
fn a_wav_of_over_16_bits_has_the_extensible_header() {
    let clip = sweep(8000, 2, 3);
    for (depth, bits, tag) in [(Int24, 24, 1), (Float32, 32, 3)] {
        let (file, _) = encode(&clip, &info_of(&clip, depth), Wav, depth);
        assert_eq!(file[16..22], [40, 0, 0, 0, 0xfe, 0xff]);
        assert_eq!(file[34..46], [bits, 0, 22, 0, bits, 0, 3, 0, 0, 0, tag, 0]);
    }
}

#[test]
fn aiff_refuses_more_than_4_gb_before_anything_is_written() {
    let source = Info { frames: 1 << 30, ..info_of(&sweep(8000, 2, 1), Int16) };
    let writer = Writer::new(Cursor::new(Vec::new()), &source, Aiff, Int16);
    assert!(matches!(writer, Err(Error::CannotHold(..))));
}

#[test]
fn dither_keeps_the_mean_and_a_steady_noise_only_when_depth_is_lost() {
    for level in [0.1, 0.25, 0.5, -0.7, 1000.3] {
        let (clip, _) = at_16_bits(vec![level * STEP; 40_000], 1, Int24);
        let errors = || clip.samples().iter().map(|v| f64::from(v / STEP - level));
        let (mean, power) =
            (errors().sum::<f64>() / 4e4, errors().map(|e| e * e).sum::<f64>() / 4e4);
        assert!(mean.abs() < 0.01 && (power - 0.25).abs() < 0.01, "{level}: {mean}, {power}");

        let (plain, _) = at_16_bits(vec![level * STEP; 100], 1, Int16);
        assert_eq!(plain.samples(), [level.round_ties_even() * STEP; 100]);
    }
}

#[test]
fn silent_equal_and_opposite_channels_stay_so() {
    let tone = sweep(8000, 1, 2000).into_samples();
    let opposite: Vec<_> = tone.iter().map(|v| -v).collect();
    let (clip, _) = at_16_bits([&tone[..], &tone, &opposite, &[0.0; 2000]].concat(), 4, Float32);
    assert_eq!(clip.channel(0), clip.channel(1));
    assert!(clip.channel(0).iter().zip(clip.channel(2)).all(|(a, b)| *a == -b));
    assert_eq!(clip.channel(3), [0.0; 2000]);
}

#[test]
fn loud_samples_are_clipped_and_counted_and_never_wrap() {
    let loud = [1.0, -1.0, 1.001, -1.001, f32::MAX, f32::MIN, 0.999_99, -0.999_99].repeat(500);
    let (clip, clipped) = at_16_bits(loud.clone(), 1, Float32);
    assert_eq!(clipped, 2000);
    assert!(
        clip.samples().iter().zip(&loud).all(|(out, v)| (out - v.signum()).abs() <= 2.0 * STEP)
    );

    let clip = Clip::new(loud, 1, 8000).unwrap();
    let (file, clipped) = encode(&clip, &info_of(&clip, Float32), Wav, Float32);
    assert!(decode(&file) == clip && clipped == 0);
}

#[test]
fn the_file_does_not_depend_on_the_size_of_the_pieces() {
    let clip = sweep(8000, 2, 20_000);
    let source = info_of(&clip, Float32);
    for (container, depth) in FORMATS {
        let mut file = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut file, &source, container, depth).unwrap();
        for piece in [0..0, 0..1, 1..5000, 5000..20_000] {
            writer.write(&clip.excerpt(piece)).unwrap();
        }
        writer.finish().unwrap();
        assert!(file.into_inner() == encode(&clip, &source, container, depth).0);
    }
}

#[test]
fn past_4_gb_a_wav_becomes_rf64() {
    let clip = sweep(48000, 2, 100);
    let start_of = |frames| {
        let mut file = Cursor::new(Vec::new());
        let source = Info { frames, ..info_of(&clip, Float32) };
        Writer::new(&mut file, &source, Wav, Float32).unwrap().write(&clip).unwrap();
        let header = file.into_inner();
        let (magic, len) = (header[..4].to_vec(), header.len() as u64 + 8 * (frames - 100));
        (magic, Reader::open(Virtual { header: Cursor::new(header), len, fails_at: len }).unwrap())
    };
    for (frames, expected) in
        [((1 << 29) - 11, b"RIFF"), ((1 << 29) - 9, b"RF64"), (1 << 30, b"RF64")]
    {
        let (magic, mut reader) = start_of(frames);
        assert_eq!((&magic[..], reader.info().frames), (&expected[..], frames));
        assert!(reader.read(0..100).unwrap() == clip && reader.warnings().is_empty());
    }
}

#[test]
fn flac_refuses_what_it_cannot_hold() {
    for (channels, depth) in [(2, Float32), (9, Int16)] {
        let source = info_of(&sweep(8000, channels, 1), depth);
        let writer = Writer::new(Cursor::new(Vec::new()), &source, Flac, depth);
        assert!(matches!(writer, Err(Error::CannotHold(..))));
    }
}

#[test]
fn running_out_of_room_is_an_error_even_at_the_last_byte() {
    let clip = sweep(8000, 2, 20_000);
    let source = info_of(&clip, Int16);
    for (container, depth) in FORMATS {
        let size = encode(&clip, &source, container, depth).0.len();
        for room in [10, size / 2, size - 1] {
            let mut disk = vec![0; room];
            let outcome = Writer::new(Cursor::new(&mut disk[..]), &source, container, depth)
                .and_then(|mut writer| writer.write(&clip).and_then(|()| writer.finish()));
            assert!(matches!(outcome, Err(Error::Write(_))), "{container:?} in {room}");
        }
    }
}
