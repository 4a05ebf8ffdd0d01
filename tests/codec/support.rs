use std::io::Cursor;
use std::path::Path;

use dpfs::denoise::Clip;
use dpfs::internal::codec::{Container, Depth, Error, Info, Labels, Reader, Writer};

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)).unwrap()
}

/// What every file in tests/formats holds.
pub fn sweep(rate: u32, channels: usize, frames: usize) -> Clip {
    let sample = |channel: usize, frame: usize| {
        let speed = if channel == 3 { 100.0 } else { 900.0 + 500.0 * channel as f64 };
        let t = frame as f64 / f64::from(rate);
        (0.3 * (speed * t * (1.0 + t / 8.0)).sin()) as f32
    };
    let samples = (0..channels * frames).map(|i| sample(i / frames, i % frames));
    Clip::new(samples.collect(), channels, rate).unwrap()
}

/// The signal-to-error ratio of the worst channel, in dB.
pub fn agreement(expected: &Clip, actual: &Clip) -> f64 {
    let ratio = |channel| {
        let pairs = || expected.channel(channel).iter().zip(actual.channel(channel));
        let signal: f64 = pairs().map(|(&a, _)| f64::from(a).powi(2)).sum();
        10.0 * (signal / pairs().map(|(&a, &b)| f64::from(a - b).powi(2)).sum::<f64>()).log10()
    };
    (0..expected.channels()).map(ratio).fold(f64::INFINITY, f64::min)
}

pub fn open(bytes: &[u8]) -> Result<Reader, Error> {
    Reader::open(Cursor::new(bytes.to_vec()))
}

pub fn decode(bytes: &[u8]) -> Clip {
    open(bytes).unwrap().read(0..u64::MAX).unwrap()
}

pub fn info_of(clip: &Clip, depth: Depth) -> Info {
    let (rate, channels, frames) = (clip.rate(), clip.channels(), clip.frames() as u64);
    Info {
        rate,
        channels,
        frames,
        depth: Some(depth),
        labels: Labels::default(),
        origin: Default::default(),
    }
}

/// The file, and how many samples were clipped.
pub fn encode(clip: &Clip, source: &Info, container: Container, depth: Depth) -> (Vec<u8>, u64) {
    let mut file = Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut file, source, container, depth).unwrap();
    writer.write(clip).unwrap();
    let clipped = writer.finish().unwrap();
    (file.into_inner(), clipped)
}

pub fn position(bytes: &[u8], marker: &[u8]) -> usize {
    bytes.windows(marker.len()).position(|window| window == marker).unwrap()
}

/// A fixture with `value` written at `offset` bytes from the start of `marker`.
pub fn patched(name: &str, marker: &[u8], offset: usize, value: &[u8]) -> Vec<u8> {
    let mut bytes = fixture(name);
    let at = position(&bytes, marker) + offset;
    bytes[at..at + value.len()].copy_from_slice(value);
    bytes
}

/// A Matroska file of 8-bit mono with no sizes, as a recorder writes it. Each block has its
/// millisecond, flags and data.
pub fn matroska(blocks: impl IntoIterator<Item = (u16, u8, Vec<u8>)>) -> Vec<u8> {
    let element =
        |id: &[u8], body: &[u8]| [id, &(0x4000 | body.len() as u16).to_be_bytes(), body].concat();
    let audio = element(b"\xe1", &element(b"\x62\x64", &[8]));
    let codec = element(b"\x86", b"A_PCM/INT/LIT");
    let entry = [element(b"\xd7", &[1]), element(b"\x83", &[2]), codec, audio].concat();
    let tracks = element(b"\x16\x54\xae\x6b", &element(b"\xae", &entry));
    let mut file =
        [&element(b"\x1a\x45\xdf\xa3", &[]), &b"\x18\x53\x80\x67\xff"[..], &tracks].concat();
    for (time, flags, data) in blocks {
        file.extend(b"\x1f\x43\xb6\x75\xff");
        file.extend(element(b"\xe7", &time.to_be_bytes()));
        file.extend(element(b"\xa3", &[&[0x81, 0, 0, flags], &data[..]].concat()));
    }
    file
}

/// The same numbers on every run (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) % limit as u64) as usize
    }
}

pub fn atom(name: &[u8], body: &[u8]) -> Vec<u8> {
    [&(8 + body.len() as u32).to_be_bytes(), name, body].concat()
}

/// A movie that has its index last, with `new` in place of the atom at the end of `path`.
pub fn with_atom(name: &str, path: &[&[u8; 4]], new: &[u8]) -> Vec<u8> {
    let (mut bytes, mut at) = (fixture(name), 0);
    let mut starts = Vec::new();
    for name in path {
        at += position(&bytes[at..], *name);
        starts.push(at - 4);
    }
    let size = |bytes: &[u8], at: usize| u32::from_be_bytes(*bytes[at..].first_chunk().unwrap());
    let start = starts.pop().unwrap();
    let old = size(&bytes, start);
    for parent in starts {
        let grown = size(&bytes, parent) + new.len() as u32 - old;
        bytes[parent..parent + 4].copy_from_slice(&grown.to_be_bytes());
    }
    bytes.splice(start..start + old as usize, new.iter().copied());
    bytes
}
