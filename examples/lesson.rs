//! Serves `scripts/guide/train.py`. Reads mono samples at the given rate, and writes what the voice
//! model's guide sees of them. Both are little-endian `f32`.

use std::error::Error;
use std::io::{Read, Write, stdin, stdout};

use dpfs::denoise::Clip;

fn main() -> Result<(), Box<dyn Error>> {
    let rate = std::env::args().nth(1).ok_or("name the sample rate")?.parse()?;
    let mut bytes = Vec::new();
    stdin().read_to_end(&mut bytes)?;
    let samples = bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample));
    let lesson = dpfs::internal::lesson(&Clip::new(samples.collect(), 1, rate)?)
        .ok_or("the clip is silent")?;
    Ok(stdout().write_all(&lesson.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<_>>())?)
}
