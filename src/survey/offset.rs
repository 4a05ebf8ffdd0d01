//! DC offsets.

use std::borrow::Cow;
use std::ops::Range;

use crate::audio::order::sort_by;
use crate::audio::{Clip, silence};
use crate::vector;

/// Means are taken over blocks this long, in which all but the lowest bass turns many times.
const BLOCK_SECONDS: f64 = 0.25;
/// The offset at a block is the median of its mean and this many to each side, which follows a step.
const REACH: usize = 4;
/// An offset under this share of the RMS is in most recordings, and harms nothing.
const NOTABLE: f64 = 0.03;
/// Rumble turns the means both ways. An offset keeps this share of them within a quarter of itself.
const AGREEING: f64 = 0.75;
/// Fewer blocks than this cannot tell an offset from a slow wave.
const FEWEST_BLOCKS: usize = 2;

/// By channel, the largest offset that holds for a while in the `excerpts`, or 0.
pub(super) fn find(excerpts: &[Clip]) -> Vec<f32> {
    let largest = |channel: usize| {
        let mut largest = 0.0_f64;
        for clip in excerpts {
            let signal = clip.channel(channel);
            let means: Vec<f64> = blocks(signal, clip.rate()).iter().map(|block| block.1).collect();
            let power: f64 = signal.iter().map(|&v| f64::from(v).powi(2)).sum();
            let least = NOTABLE * (power / signal.len().max(1) as f64).sqrt();
            for near in means
                .chunks(4 * REACH)
                .filter(|near| near.len() >= means.len().clamp(FEWEST_BLOCKS, 2 * REACH))
            {
                let offset = median(near);
                let agreeing =
                    near.iter().filter(|&mean| (mean - offset).abs() < offset.abs() / 4.0);
                if offset.abs() > least.max(largest.abs())
                    && agreeing.count() as f64 >= AGREEING * near.len() as f64
                {
                    largest = offset;
                }
            }
        }
        largest as f32
    };
    (0..excerpts[0].channels()).map(largest).collect()
}

/// Subtracts the offset from `signal`, as it is at each moment. Digital silence has none.
pub(crate) fn subtract(signal: &mut [f32], rate: u32) {
    let blocks = blocks(signal, rate);
    let means: Vec<f64> = blocks.iter().map(|block| block.1).collect();
    let offset = |at: usize| {
        let first = at.saturating_sub(REACH).min(means.len().saturating_sub(2 * REACH + 1));
        median(&means[first..means.len().min(first + 2 * REACH + 1)])
    };
    for (at, (samples, _)) in blocks.iter().enumerate() {
        // A line from edge to edge, so that no step is left between two blocks.
        let [start, end] = [at.saturating_sub(1), (at + 1).min(blocks.len() - 1)]
            .map(|other| offset(at).midpoint(offset(other)));
        let slope = (end - start) / samples.len() as f64;
        for (n, v) in signal[samples.clone()].iter_mut().enumerate() {
            *v = vector::clip((f64::from(*v) - start - slope * n as f64) as f32, f32::MAX);
        }
    }
}

/// `clip` less the offsets of all its channels, however small, unless those are lost in its noise. A
/// transform smears a constant into the bass, where it would pass for sound.
pub(crate) fn centred(clip: &Clip) -> Cow<'_, Clip> {
    let mut samples: Option<Vec<f32>> = None;
    for channel in 0..clip.channels() {
        let blocks = blocks(clip.channel(channel), clip.rate());
        let means: Vec<f64> = blocks.iter().map(|block| block.1).collect();
        let offset = if means.len() < FEWEST_BLOCKS { 0.0 } else { median(&means) };
        let agreeing =
            means.iter().filter(|&mean| (mean - offset).abs() < offset.abs() / 2.0).count();
        if 2 * agreeing > means.len() {
            let all = samples.get_or_insert_with(|| clip.samples().to_vec());
            subtract(&mut all[channel * clip.frames()..][..clip.frames()], clip.rate());
        }
    }
    samples.map_or(Cow::Borrowed(clip), |samples| Cow::Owned(clip.with_samples(samples)))
}

/// The blocks between the runs of digital silence, each with its mean under a parabolic window.
fn blocks(signal: &[f32], rate: u32) -> Vec<(Range<usize>, f64)> {
    const SLICES: usize = 32;
    let silences = silence::find(signal, signal.len());
    let starts = [0].into_iter().chain(silences.iter().map(|run| run.end));
    let ends = silences.iter().map(|run| run.start).chain([signal.len()]);
    let mean = |block: &[f32]| {
        let (mut sum, mut total) = (0.0, 0.0);
        let length = block.len().div_ceil(SLICES);
        for (index, slice) in block.chunks(length).enumerate() {
            let place = (index * length) as f64 + slice.len() as f64 / 2.0;
            let weight = place * (block.len() as f64 - place);
            sum += weight * vector::sum(slice, slice, |v, _| v / SLICES as f32);
            total += weight * slice.len() as f64 / SLICES as f64;
        }
        Some(sum / total).filter(|mean| mean.is_finite()).unwrap_or(0.0)
    };
    let cut = |(start, end): (usize, usize)| {
        let count = ((end - start) as f64 / (BLOCK_SECONDS * f64::from(rate))).ceil() as u64;
        let edge = move |k: u64| start + ((end - start) as u64 * k / count) as usize;
        (0..count).map(move |k| edge(k)..edge(k + 1))
    };
    starts.zip(ends).flat_map(cut).map(|block| (block.clone(), mean(&signal[block]))).collect()
}

/// Opposite values give the opposite result, exactly.
fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sort_by(&mut sorted, |&value| value);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
