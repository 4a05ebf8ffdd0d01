//! Where the noise starts, stops or changes colour.
//!
//! Over a stretch of one noise, the frames of a band pile up at its floor. Over two noises, only those of
//! the quieter do. So the cuts are those that put the most frames into piles, less a price for each cut.

use std::ops::Range;

use super::curve::moving_mean;
use super::wide_bands::Band;

/// A stretch that is shorter than this is more likely a sound than a noise.
const SHORTEST_SECONDS: f32 = 1.5;
/// A cut must add this many seconds to the piles of all bands together.
const PRICE_SECONDS: f32 = 4.0;
/// Cuts are first tried this many frames apart, and then moved to the best frame.
const STRIDE: usize = 8;
/// The most strides that are weighed as one stretch. Longer ones are joined afterwards.
const LONGEST: usize = 60;
/// Levels are counted in this many steps of `STEP` dB, downwards from a little above the peak.
const STEPS: usize = 384;
const STEP: f32 = 0.5;
const TOP: f32 = 10.0;
/// A pile begins at the level that this share of frames lie below, which passes over a dropout.
const BOTTOM_SHARE: f32 = 0.04;
/// It is this many of its band's deviations deep, and this many dB more, since real noise wavers.
const DEPTH_DEVIATIONS: f32 = 2.2;
const DEPTH: f32 = 1.0;
/// Two floors differ if they are this many dB apart.
const DIFFERENCE: f32 = 3.0;
/// A held note can look like a new floor in a few bands for a second. A new noise does so for this long
/// in the mean band.
const BROAD_SECONDS: f32 = 0.35;

/// The stretches of one noise, which together cover all frames.
pub(super) fn regimes(bands: &[Band], frames: usize, frame_seconds: f32) -> Vec<Range<usize>> {
    let shortest = ((SHORTEST_SECONDS / frame_seconds) as usize).div_ceil(STRIDE);
    let strides = frames / STRIDE;
    if strides < 2 * shortest || bands.is_empty() {
        return std::iter::once(0..frames).collect();
    }
    let tallies: Vec<Tally> = bands.iter().map(Tally::new).collect();
    let mut cuts = best_cuts(&tallies, strides, shortest, PRICE_SECONDS / frame_seconds);
    let piles = |cuts: &[usize], at: usize| -> Vec<_> {
        tallies.iter().map(|tally| [at - 1, at].map(|k| tally.pile(cuts[k]..cuts[k + 1]))).collect()
    };
    let weakest = |cuts: &[usize]| {
        let all = (1..cuts.len() - 1).map(|at| (at, evidence(&piles(cuts, at), frame_seconds)));
        all.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    while let Some((at, ..1.0)) = weakest(&cuts) {
        cuts.remove(at);
    }

    let mut edges = vec![0];
    for at in 1..cuts.len() - 1 {
        // A fade at either end is shorter than a stretch, and takes only its own frames with it.
        let [before, here, after] = [at - 1, at, at + 1].map(|k| cuts[k] * STRIDE);
        let first = if at == 1 { 1 } else { before.midpoint(here) + 1 };
        let last = if at == cuts.len() - 2 { frames - 1 } else { here.midpoint(after) };
        let near = first.max(here - shortest * STRIDE)..last.min(here + shortest * STRIDE);
        edges.push(best_frame(&tallies, &piles(&cuts, at), near));
    }
    edges.push(frames);
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The strides at which to cut, with the first and the last, by dynamic programming.
fn best_cuts(tallies: &[Tally], strides: usize, shortest: usize, price: f32) -> Vec<usize> {
    let mut best = vec![(f32::NEG_INFINITY, 0); strides + 1];
    best[0].0 = 0.0;
    for end in shortest..=strides {
        for start in end.saturating_sub(LONGEST.max(2 * shortest))..=end - shortest {
            if best[start].0.is_finite() {
                let piled: f32 = tallies.iter().map(|tally| tally.pile(start..end).excess).sum();
                if best[start].0 + piled - price > best[end].0 {
                    best[end] = (best[start].0 + piled - price, start);
                }
            }
        }
    }
    let back = std::iter::successors(Some(strides), |&end| (end > 0).then(|| best[end].1));
    let mut cuts: Vec<usize> = back.collect();
    cuts.reverse();
    cuts
}

/// How well the piles on both sides of a cut bear it out, where 1 is enough.
fn evidence(piles: &[[Pile; 2]], frame_seconds: f32) -> f32 {
    let louder =
        |[a, b]: &[Pile; 2]| if b.levels.start > a.levels.start { b.excess } else { a.excess };
    let frames: f32 = piles.iter().filter(|[a, b]| a.differs_from(b)).map(louder).sum();
    frames * frame_seconds / (BROAD_SECONDS * piles.len() as f32)
}

/// The frame of `near` that best parts those on the first noise's floor from those on the second's.
fn best_frame(tallies: &[Tally], piles: &[[Pile; 2]], near: Range<usize>) -> usize {
    let for_first = |frame: usize| -> f32 {
        let telling = tallies.iter().zip(piles).filter(|(_, [a, b])| a.differs_from(b));
        telling
            .map(|(tally, [a, b])| a.support(tally.levels[frame]) - b.support(tally.levels[frame]))
            .sum()
    };
    let (mut sum, mut best) = (0.0, (0.0, near.start, near.start));
    for frame in near {
        sum += for_first(frame);
        if sum > best.0 {
            best = (sum, frame + 1, frame + 1);
        } else if sum == best.0 {
            best.2 = frame + 1;
        }
    }
    // Where sound hides the change, it is put in the middle.
    best.1.midpoint(best.2)
}

/// How many of a band's flat frames lie below each level, before each stride.
struct Tally {
    levels: Vec<f32>,
    /// The counts wrap round, which their differences survive.
    below: Vec<[u16; STEPS]>,
    /// Of a pile, in steps.
    depth: usize,
}

/// The lowest frames of a band over a stretch.
struct Pile {
    levels: Range<f32>,
    /// By how many frames it is fuller than the levels just above. Music's low tail is emptier.
    excess: f32,
}

impl Tally {
    fn new(band: &Band) -> Self {
        let levels = moving_mean(&band.levels, 1);
        let mut below = vec![[0_u16; STEPS]];
        for (levels, flat) in levels.chunks_exact(STRIDE).zip(band.is_flat.chunks(STRIDE)) {
            let mut counts = below[below.len() - 1];
            for (level, _) in levels.iter().zip(flat).filter(|&(_, &flat)| flat) {
                let step = ((level - TOP) / STEP + STEPS as f32) as usize;
                for count in &mut counts[step.min(STEPS - 2) + 1..] {
                    *count = count.wrapping_add(1);
                }
            }
            below.push(counts);
        }
        Self {
            levels,
            below,
            depth: ((DEPTH + DEPTH_DEVIATIONS * band.scatter) / STEP).round() as usize,
        }
    }

    fn pile(&self, strides: Range<usize>) -> Pile {
        let (before, after) = (&self.below[strides.start], &self.below[strides.end]);
        let below =
            |step: usize| after[step.min(STEPS - 1)].wrapping_sub(before[step.min(STEPS - 1)]);
        let passed = (BOTTOM_SHARE * (strides.len() * STRIDE) as f32) as u16;
        let mut bottom = 0;
        for bit in (0..=STEPS.ilog2()).rev() {
            bottom += usize::from(below(bottom + (1 << bit)) <= passed) << bit;
        }
        let [under, piled, above] = [0, 1, 3].map(|k| f32::from(below(bottom + k * self.depth)));
        let level = |step: usize| TOP + (step as f32 - STEPS as f32) * STEP;
        Pile {
            levels: level(bottom)..level(bottom + self.depth),
            excess: ((piled - under) - (above - piled)).max(0.0),
        }
    }
}

impl Pile {
    fn differs_from(&self, other: &Self) -> bool {
        (self.levels.start - other.levels.start).abs() >= DIFFERENCE
    }

    fn support(&self, level: f32) -> f32 {
        if level < self.levels.start - DIFFERENCE / 2.0 {
            -1.0
        } else {
            f32::from(self.excess > 0.0 && level < self.levels.end)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{RATE, shaped_hiss, spectrogram_of};
    use super::super::wide_bands::split;
    use super::*;

    fn cuts(gain: impl Fn(f32) -> f32) -> Vec<f32> {
        let spectrogram = spectrogram_of(shaped_hiss(24.0, gain));
        let found =
            regimes(&split(&spectrogram), spectrogram.frames(), spectrogram.frame_seconds());
        found[1..]
            .iter()
            .map(|frames| spectrogram.centres[frames.start] as f32 / RATE as f32)
            .collect()
    }

    #[test]
    fn steps_are_found_to_a_tenth_of_a_second_and_bursts_are_not() {
        let found = cuts(|time| if (3.33..21.7).contains(&time) { 1.0 } else { 0.5 });
        assert!(
            found.len() == 2 && (found[0] - 3.33).abs() < 0.1 && (found[1] - 21.7).abs() < 0.1,
            "{found:?}"
        );
        assert_eq!(cuts(|_| 1.0), [0.0; 0]);
        assert_eq!(cuts(|time| if time % 2.0 < 0.6 { 9.0 } else { 1.0 }), [0.0; 0]);
    }
}
