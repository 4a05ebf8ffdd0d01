//! Which window suits a region of sound.

use std::ops::Range;

use crate::stft::{Stft, window};
use crate::vector::{self, rough_log2};

/// The lengths to choose from, in seconds: from speech to held notes.
const SECONDS: [f64; 5] = [0.023, 0.046, 0.093, 0.186, 0.372];
/// A window must be this many times as long as a gap, to have sound on both sides of it.
const OVER_GAP: f64 = 2.5;

/// The `λ` at which windows are compared. Only partials above it count, and those decide a repair.
const LEVEL: f32 = 0.4;

/// The longest window, in samples.
pub(super) fn longest(rate: u32) -> usize {
    window::len_for(SECONDS[SECONDS.len() - 1], rate)
}

/// Whether a window of `size` can fill a `gap`, as far as any can.
pub(super) fn spans(size: usize, gap: usize, rate: u32) -> bool {
    size as f64 >= OVER_GAP * gap as f64 || size == longest(rate)
}

/// Window lengths in samples, from that under which `signal[span]` is sparsest. `signal` has unit power.
pub(super) fn ranked(signal: &[f32], span: Range<usize>, rate: u32) -> Vec<usize> {
    let mut sizes = SECONDS.map(|seconds| window::len_for(seconds, rate)).to_vec();
    sizes.dedup();
    // Every window must see the same sound, so that is faded in and out around the span.
    let reach = longest(rate) / 2;
    let seen = span.start.saturating_sub(reach)..signal.len().min(span.end + reach);
    let mut sound = signal[seen].to_vec();
    let (len, fade) = (sound.len(), (reach / 2).min(sound.len() / 2));
    for (n, gain) in window::hann(2 * fade).into_iter().take(fade).enumerate() {
        sound[n] *= gain as f32;
        sound[len - 1 - n] *= gain as f32;
    }
    let mut costs: Vec<f64> = sizes.iter().map(|&size| cost(&sound, size)).collect();
    let mut take_best = || {
        let best = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
        costs.remove(best);
        Some(sizes.remove(best))
    };
    std::iter::from_fn(&mut take_best).collect()
}

/// `Σ log(1 + |c|²/λ²)` over the coefficients, which is close to repair's own penalty.
fn cost(sound: &[f32], size: usize) -> f64 {
    let scale = LEVEL.powi(-2);
    let mut stft = Stft::new(&window::hann(size), size / 2, 1.0, sound.len(), 1);
    let mut coefficients = vec![0.0; 2 * stft.bins()];
    let mut total = 0.0;
    for frame in 0..stft.frames() {
        stft.analyse(frame, sound, &mut coefficients);
        let (re, im) = coefficients.split_at(stft.bins());
        total += vector::sum(re, im, |re, im| rough_log2(1.0 + scale * (re * re + im * im)));
    }
    total
}
