use std::ops::Range;

use crate::audio::Clip;
use crate::codec::Depth;

/// Adding this to a float between 0 and itself rounds it to a whole number, in the low bits. Unlike
/// `round` and `as`, that vectorises on every processor.
const ROUNDER: f32 = (1 << 23) as f32;
/// A sample this close to a step, in steps, is on it. That is finer than 24 bits seen from 16.
const ON_STEP: f32 = 1.0 / 512.0;

/// Turns planar floats into the interleaved words of a file.
pub struct Quantiser {
    depth: Depth,
    dithers: bool,
    frames_done: u32,
    clipped: u64,
    dither: Vec<f32>,
    planar: Vec<i32>,
    interleaved: Vec<i32>,
}

impl Quantiser {
    pub fn new(depth: Depth, dithers: bool) -> Self {
        let (dither, planar, interleaved) = Default::default();
        Self { depth, dithers, frames_done: 0, clipped: 0, dither, planar, interleaved }
    }

    pub fn clipped(&self) -> u64 {
        self.clipped
    }

    /// The next `frames`, not empty, as integers or as the bits of floats.
    pub fn convert(&mut self, clip: &Clip, frames: Range<usize>) -> &[i32] {
        let count = frames.len();
        self.dither.resize(count, 0.0);
        if self.dithers {
            for (index, dither) in self.dither.iter_mut().enumerate() {
                *dither = triangular(self.frames_done.wrapping_add(index as u32));
            }
        }
        self.frames_done = self.frames_done.wrapping_add(count as u32);
        self.planar.resize(count * clip.channels(), 0);
        for (channel, words) in self.planar.chunks_exact_mut(count).enumerate() {
            let samples = &clip.channel(channel)[frames.clone()];
            if self.depth == Depth::Float32 {
                words.iter_mut().zip(samples).for_each(|(word, v)| *word = v.to_bits() as i32);
                continue;
            }
            let full_scale = 1 << (8 * self.depth.bytes() - 1);
            for ((word, &sample), &dither) in words.iter_mut().zip(samples).zip(&self.dither) {
                *word = round(sample, full_scale, dither);
            }
            self.clipped +=
                u64::from(samples.iter().map(|v| u32::from(v.abs() > 1.0)).sum::<u32>());
        }
        interleave(&self.planar, clip.channels(), &mut self.interleaved);
        &self.interleaved
    }
}

/// The channels share their dither, and it acts on the size of a sample, so equal or opposite
/// channels stay so. A sample that needs no rounding gets none, so silence stays silent.
#[inline]
fn round(sample: f32, full_scale: i32, dither: f32) -> i32 {
    let size = if sample.abs() < 1.0 { sample.abs() } else { 1.0 } * full_scale as f32;
    let rounded = size + ROUNDER;
    let error = size - (rounded - ROUNDER);
    let push = if error.abs() > ON_STEP { error + dither } else { 0.0 };
    let nearest = rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i32;
    let steps = nearest.wrapping_add(i32::from(push > 0.5)).wrapping_sub(i32::from(push < -0.5));
    if sample < 0.0 { steps.wrapping_neg() } else { steps }.min(full_scale - 1).max(-full_scale)
}

/// Noise with a triangular density between ±1, from a hash of the frame's number.
#[inline]
fn triangular(frame: u32) -> f32 {
    let mut bits = frame.wrapping_add(1).wrapping_mul(0x9e37_79b9);
    bits = (bits ^ bits >> 16).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    bits ^= bits >> 16;
    ((bits >> 16) as i32).wrapping_sub((bits & 0xffff) as i32) as f32 / 65536.0
}

fn interleave(planar: &[i32], channels: usize, interleaved: &mut Vec<i32>) {
    let frames = planar.len() / channels;
    interleaved.resize(planar.len(), 0);
    match channels {
        1 => interleaved.copy_from_slice(planar),
        2 => {
            let (left, right) = planar.split_at(frames);
            for ((pair, left), right) in
                interleaved.as_chunks_mut().0.iter_mut().zip(left).zip(right)
            {
                *pair = [*left, *right];
            }
        }
        _ => {
            for (channel, words) in planar.chunks_exact(frames).enumerate() {
                for (frame, word) in interleaved.chunks_exact_mut(channels).zip(words) {
                    frame[channel] = *word;
                }
            }
        }
    }
}
