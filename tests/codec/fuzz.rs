//! Mutates the files of tests/formats. For a long run: `FUZZ_ROUNDS=50000 FUZZ_SEED=7 cargo test
//! --features codec --test codec fuzz`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Cursor;
use std::panic::RefUnwindSafe;
use std::{env, fs, panic};

use dpfs::internal::codec::{Error, FORMATS, Graft, Labels, Placement, Writer};

use crate::graft::finish;
use crate::support::*;
use crate::{labels, reading};

/// No file of a few kilobytes may cause a larger allocation.
const LARGEST_ALLOCATION: usize = 32 << 20;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

struct Watching;

// SAFETY: both calls go straight to the system's allocator.
unsafe impl GlobalAlloc for Watching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watching = Watching;

fn mutate(bytes: &mut Vec<u8>, random: &mut Random) {
    // Headers lie near the two ends.
    let near = random.below(bytes.len()) % [100, 1500, usize::MAX][random.below(3)];
    let at = if random.below(4) == 0 { bytes.len() - 1 - near } else { near };
    let end = bytes.len().min(at + (1 << random.below(4)));
    match random.below(12) {
        0 => bytes.truncate(at + 1),
        1 => drop(bytes.splice(at..at, bytes[random.below(end)..end].to_vec())),
        2 | 3 => bytes[at..end].fill(0),
        4 | 5 => bytes[at..end].fill(0xff),
        6 => bytes[at] = [1, 0x7f, 0x80][random.below(3)],
        7 | 8 => bytes[at] ^= 1 << random.below(8),
        _ => bytes[at] = random.below(256) as u8,
    }
}

/// Makes the checksums of Ogg pages right again, or no damage would get past them.
fn reseal_ogg(bytes: &mut [u8]) {
    let starts: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"OggS")).collect();
    for (&start, end) in starts.iter().zip(starts.iter().copied().skip(1).chain([bytes.len()])) {
        let page = &mut bytes[start..end];
        if page.len() > 26 {
            page[22..26].fill(0);
            let shift = |sum: u32, _| (sum << 1) ^ ((sum >> 31) * 0x04c1_1db7);
            let sum = page.iter().fold(0, |sum, &b| (0..8).fold(sum ^ u32::from(b) << 24, shift));
            page[22..26].copy_from_slice(&sum.to_le_bytes());
        }
    }
}

/// Whether the file took a graft. It also serves as the new sound, and gets new labels.
fn exercise_graft(bytes: &[u8], sound: &[u8]) -> bool {
    let file = |bytes: &[u8]| Cursor::new(bytes.to_vec());
    let placement = Placement { rate: 8000, delay: 1024, frames: 601, ..Placement::default() };
    let _ = Graft::cuts_in(file(bytes));
    let grafts = [
        Graft::replace_sound(file(bytes), file(sound), &placement),
        Graft::replace_sound(file(sound), file(bytes), &placement),
        Graft::relabel(file(bytes), &Labels::default()),
    ];
    let is_done = |graft| match finish(graft) {
        Ok((copy, _)) => {
            assert!(copy.len() < 3 * (bytes.len() + sound.len()), "the copy has grown");
            true
        }
        Err(error) => {
            assert!(!matches!(error, Error::Read(_) | Error::Write(_)), "{error}");
            false
        }
    };
    grafts.map(is_done)[0]
}

/// Whether the file opened.
fn exercise(bytes: &[u8]) -> bool {
    let Ok(mut reader) = open(bytes) else { return false };
    let frames = reader.info().frames;
    for start in [frames.saturating_sub(500), 0] {
        if let Ok(clip) = reader.read(start..start + 500) {
            assert_eq!(clip.frames() as u64, frames.min(500));
        }
    }
    // Whatever labels were read must be fit to write.
    for format in FORMATS {
        let writer =
            Writer::new(Cursor::new(Vec::new()), reader.info(), format.container, format.depths[0]);
        assert!(matches!(writer, Ok(_) | Err(Error::CannotHold(..))));
    }
    true
}

/// The files of tests/formats, and some with what ffmpeg does not write.
fn seeds() -> Vec<(String, Vec<u8>)> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats")).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let made = [
        ("a recorder's WAV", labels::recorder_wav()),
        ("a WAV from arecord", reading::narrow_wav(4, 24, &[-95, 23_051, 0x7f_ffff])),
        ("an AIFF with markers", labels::marked_aiff()),
        ("a FLAC with a cue sheet", labels::flac_with_sheet(2)),
        ("a FLAC with a picture in its comments", labels::commented_flac()),
        ("an MP3 with many tags", labels::much_tagged_mp3()),
    ];
    let files = names.map(|name| (name.clone(), fixture(&name)));
    files.chain(made.map(|(name, bytes)| (name.into(), bytes))).collect()
}

#[test]
fn no_mutation_panics_or_allocates_much() {
    fuzz(seeds(), |_, bytes| exercise(bytes));
}

#[test]
fn no_mutation_makes_a_graft_panic_or_grow() {
    let sounds = [fixture("late.mp4"), fixture("labels.mka")];
    let is_matroska = |bytes: &[u8]| bytes.starts_with(&sounds[1][..4]);
    let mut seeds = seeds();
    seeds.retain(|(_, it)| {
        is_matroska(it) || it[4..].starts_with(b"ftyp") || it.starts_with(b"OggS")
    });
    fuzz(seeds, |original, bytes| {
        exercise_graft(bytes, &sounds[usize::from(is_matroska(original))])
    });
}

/// `exercise` gets a seed and its mutation, and tells whether that was accepted.
fn fuzz(seeds: Vec<(String, Vec<u8>)>, exercise: impl Fn(&[u8], &[u8]) -> bool + RefUnwindSafe) {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (rounds, seed) = (setting("FUZZ_ROUNDS", 300), setting("FUZZ_SEED", 0));
    let (mut opened, mut refused, mut failures) = (0, 0, Vec::new());
    for (name, original) in seeds {
        for round in 0..rounds {
            let (mut bytes, mut random) = (original.clone(), Random(seed << 32 | round));
            (0..=random.below(4)).for_each(|_| mutate(&mut bytes, &mut random));
            if original.starts_with(b"OggS") {
                reseal_ogg(&mut bytes);
            }
            LARGEST.set(0);
            match (panic::catch_unwind(|| exercise(&original, &bytes)), LARGEST.get()) {
                (Ok(true), ..=LARGEST_ALLOCATION) => opened += 1,
                (Ok(false), ..=LARGEST_ALLOCATION) => refused += 1,
                (Ok(_), size) => failures.push(format!("{name}, round {round}: {size} bytes")),
                (Err(_), _) => failures.push(format!("{name}, round {round}: a panic")),
            }
        }
    }
    assert_eq!(failures, [] as [String; 0]);
    assert!(opened > rounds && refused > rounds, "the mutations are too mild or too harsh");
}
