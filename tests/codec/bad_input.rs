use std::io::{self, Cursor, Read, Seek, SeekFrom};

use dpfs::denoise::Clip;
use dpfs::internal::codec::{Error, Reader, Warning};

use crate::support::*;

fn refusal(bytes: &[u8]) -> String {
    open(bytes).and_then(|mut reader| reader.read(0..u64::MAX)).map(drop).unwrap_err().to_string()
}

#[test]
fn refusals_name_the_cause() {
    let wav = fixture("s16.wav");
    let cases = [
        (Vec::new(), "empty"),
        (b"Dear diary, today I heard nothing.".repeat(50), "not a known kind of audio"),
        (b"RIFF\0\0\0\0WEBPVP8 ".to_vec(), "not a known kind of audio"),
        (wav[..30].to_vec(), "cut off"),
        (wav[..position(&wav, b"data") + 8].to_vec(), "cut off"),
        (patched("s16.wav", b"data", 4, b"\0\0\0\0LIST"), "no audio"),
        (patched("s16.wav", b"fmt ", 8, &[0x31, 0]), "GSM"),
        (patched("s16.wav", b"fmt ", 10, &[0, 0]), "0 channels"),
        (patched("s16.wav", b"fmt ", 10, &[0xff, 0xff]), "65535 channels"),
        (patched("s16.wav", b"fmt ", 12, &[0; 4]), "0 Hz"),
        (patched("s16.wav", b"fmt ", 12, &[0xff; 4]), "4294967295 Hz"),
        (patched("s16.wav", b"fmt ", 22, &[0, 0]), "bits"),
        (patched("f32.caf", b"data", 400, &f32::NAN.to_le_bytes()), "NaN"),
        (patched("f64.w64", b"data", 400, &1e300_f64.to_le_bytes()), "infinite"),
        (patched("video.mp4", b"soun", 0, b"text"), "no audio"),
        (patched("video.mp4", b"mp4a", 0, b"ac-3"), "AC-3"),
        (fixture("alac.m4a")[..2000].to_vec(), "cut off before its index"),
        (b"#!AMR\n<".to_vec(), "AMR"),
        (fixture("speex.ogg"), "Speex is not supported"),
        ([&b"\xff\xfb\0\0"[..], &[0; 300]].concat().repeat(9), "free bitrate"),
        (fixture("he-aac.aac"), "HE-AAC"),
    ];
    for (bytes, cause) in cases {
        let message = refusal(&bytes);
        assert!(message.contains(cause), "{message:?} does not say {cause:?}");
    }
}

#[test]
fn random_bytes_are_not_taken_for_mp3() {
    let mut random = Random(2);
    for size in [100, 3000, 100_000, 1_500_000].repeat(10) {
        let bytes: Vec<u8> = (0..size).map(|_| random.below(256) as u8).collect();
        assert!(matches!(open(&bytes), Err(Error::NotAudio)), "{}", refusal(&bytes));
    }
}

#[test]
fn a_cut_off_file_gives_what_is_there_with_a_warning() {
    let names = "s16.wav s24-rf64.wav f64.w64 ms-adpcm.wav s24.aiff mulaw.au f32.caf s16.flac \
                 layer3.mp3 adts.aac vorbis.ogg vorbis.webm video.mp4 fragments.mp4";
    for name in names.split(' ') {
        let (bytes, whole) = (fixture(name), decode(&fixture(name)));
        let mut reader = open(&bytes[..bytes.len() * 3 / 4]).unwrap();
        let part = reader.read(0..u64::MAX).unwrap();
        assert!((whole.frames() / 3..whole.frames()).contains(&part.frames()), "{name}");
        assert!(part == whole.excerpt(0..part.frames()), "{name}");
        assert_eq!(reader.warnings(), [Warning::CutOff], "{name}");
    }
}

/// A fixture as it is, and as it reads with `junk` in its middle, which must bring a warning.
fn with_damage(name: &str, junk: &[u8]) -> (Clip, Clip) {
    let mut bytes = fixture(name);
    let middle = bytes.len() / 2;
    bytes[middle..][..junk.len()].copy_from_slice(junk);
    let mut reader = open(&bytes).unwrap();
    let mended = reader.read(0..u64::MAX).unwrap();
    assert_eq!(reader.warnings(), [Warning::Gaps], "{name}");
    (decode(&fixture(name)), mended)
}

#[test]
fn damage_in_the_middle_is_a_gap_that_shifts_nothing() {
    for name in ["s16.flac", "video.mp4"] {
        let (whole, mended) = with_damage(name, &[0xaa; 300]);
        let end = whole.frames() * 3 / 4..usize::MAX;
        assert!(mended != whole && mended.excerpt(end.clone()) == whole.excerpt(end), "{name}");
    }
}

#[test]
fn damage_to_a_stream_is_passed_over_with_a_warning() {
    let false_headers = [0xff, 0xf1, 0xff].repeat(300);
    let zeros = &[0; 300][..];
    for (name, junk) in
        [("vorbis.webm", zeros), ("vorbis.ogg", zeros), ("adts.aac", &false_headers)]
    {
        let (whole, mended) = with_damage(name, junk);
        let end = |clip: &Clip| clip.excerpt(clip.frames() - 4000..usize::MAX);
        assert!(end(&mended) == end(&whole), "{name}");
    }
}

/// A header, then silence that takes no memory. Reading fails from `fails_at` on.
pub struct Virtual {
    pub header: Cursor<Vec<u8>>,
    pub len: u64,
    pub fails_at: u64,
}

impl Read for Virtual {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let position = self.header.position();
        if position >= self.fails_at {
            return Err(io::Error::other("the disk is gone"));
        }
        let count = self.len.saturating_sub(position).min(bytes.len() as u64);
        bytes.fill(0);
        let _ = self.header.read(bytes)?;
        self.header.set_position(position + count);
        Ok(count as usize)
    }
}

impl Seek for Virtual {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.header.seek(if to == SeekFrom::End(0) { SeekFrom::Start(self.len) } else { to })
    }
}

fn endless_wav(len: u64, fails_at: u64) -> Result<Reader, Error> {
    let header = Cursor::new(patched("s16.wav", b"data", 4, &[0xff; 4]));
    Reader::open(Virtual { header, len, fails_at })
}

#[test]
fn the_limit_on_length_is_48_hours() {
    let hour = 3600 * 8000 * 4;
    assert!(endless_wav(48 * hour, u64::MAX).unwrap().info().frames > 47 * 3600 * 8000);
    assert!(matches!(endless_wav(49 * hour, u64::MAX), Err(Error::TooLong)));
}

#[test]
fn a_failing_disk_is_an_error_and_not_silence() {
    let mut reader = endless_wav(8 << 20, 4 << 20).unwrap();
    assert!(matches!(reader.read(0..u64::MAX), Err(Error::Read(_))));
}
