//! Serves the scripts in `scripts/training`, so that each net learns from the very features that it is
//! later given. `training NET` answers requests on standard input until that ends.
//!
//! A request is a sample rate and a list of mono signals, and an answer a list of tables. A list is a
//! count, and for each item a length and so many `f32`. Integers are `u32`, and all is little-endian.

use std::error::Error;
use std::io::{self, BufWriter, Read, Write, stdin, stdout};

use dpfs::denoise::Clip;
use dpfs::internal::training::*;

fn main() -> Result<(), Box<dyn Error>> {
    let net = std::env::args().nth(1).unwrap_or_default();
    let (mut input, mut output) = (stdin().lock(), BufWriter::new(stdout().lock()));
    while let Ok(rate) = read_integer(&mut input) {
        let mut clips = Vec::new();
        for _ in 0..read_integer(&mut input)? {
            let mut samples = vec![0.0_f32; read_integer(&mut input)? as usize];
            input.read_exact(bytemuck::cast_slice_mut(&mut samples))?;
            clips.push(Clip::new(samples, 1, rate)?);
        }
        let tables = match (&*net, &clips[..]) {
            ("noise", [noisy, noise, excerpts @ ..]) => noise_examples(noisy, noise, excerpts),
            ("tones", excerpts) => tone_examples(excerpts),
            ("speech", [clip]) => vec![speech_features(clip)],
            ("echo", [clip]) => vec![echo_features(clip)],
            ("clipping", [clip]) => clipping_example(clip),
            ("guide", [clip]) => guide_inputs(clip).into_iter().collect(),
            _ => {
                return Err("name one of the nets, and send its signals".into());
            }
        };
        output.write_all(&(tables.len() as u32).to_le_bytes())?;
        for table in tables {
            output.write_all(&(table.len() as u32).to_le_bytes())?;
            output.write_all(bytemuck::cast_slice(&table))?;
        }
        output.flush()?;
    }
    Ok(())
}

fn read_integer(input: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes))
}
