//! Which window suits a region of sound.

use std::ops::Range;

use crate::audio::order;
use crate::stft::{Stft, window};
use crate::vector::{self, rough_log2};

/// The lengths to choose from, in seconds: from speech to held notes.
const SECONDS: [f64; 5] = [0.023, 0.046, 0.093, 0.186, 0.372];
/// A window must be this many times as long as a gap, to have sound on both sides of it.
const OVER_GAP: f64 = 2.5;

/// The `λ` at which windows are compared. Only partials above it count, and those decide a repair.
const LEVEL: f32 = 0.4;
/// The density counts what lies above this level, 40 dB under the sound, in the frame at this quantile.
const FLOOR: f32 = 0.01;
const EMPTIER: f32 = 0.25;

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
    let cost = |&size: &usize| costs(&sound, size, LEVEL).into_iter().map(f64::from).sum();
    let mut costs: Vec<f64> = sizes.iter().map(cost).collect();
    let mut take_best = || {
        let best = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
        costs.remove(best);
        Some(sizes.remove(best))
    };
    std::iter::from_fn(&mut take_best).collect()
}

/// How full the spectrum of a `signal` of unit power is, even in its emptier frames: the mean over the
/// coefficients of the bits that each has above a [`FLOOR`].
pub(super) fn density(signal: &[f32], rate: u32) -> f64 {
    let size = window::len_for(SECONDS[0], rate);
    let mut frames = costs(signal, size, FLOOR);
    f64::from(order::quantile(&mut frames, EMPTIER)) / (size / 2) as f64
}

/// `Σ log(1 + |c|²/λ²)` over the coefficients of each frame, which is close to repair's own penalty.
fn costs(sound: &[f32], size: usize, level: f32) -> Vec<f32> {
    let scale = level.powi(-2);
    let mut stft = Stft::new(&window::hann(size), size / 2, 1.0, sound.len(), 1);
    let mut coefficients = vec![0.0; 2 * stft.bins()];
    (0..stft.frames())
        .map(|frame| {
            stft.analyse(frame, sound, &mut coefficients);
            let (re, im) = coefficients.split_at(stft.bins());
            vector::sum(re, im, |re, im| rough_log2(1.0 + scale * (re * re + im * im))) as f32
        })
        .collect()
}
