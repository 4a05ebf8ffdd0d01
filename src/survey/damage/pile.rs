//! The pile that clipping leaves at one end of a signal's histogram.
//!
//! A round peak spends 2.4 times as long in a band at its top as in the next band of the same width. So no
//! smooth signal has many more samples than that in the first, not even a steady tone.

const BINS: usize = 4096;
/// Adding this leaves the nearest whole number in the low bits. A cast saturates, which is slow.
const ROUNDER: f64 = (1_u64 << 52) as f64;
/// How many times more samples the top band must hold than the lower one.
const CONTRAST: f64 = 4.0;
/// The pile must exceed that by so many standard deviations of its count.
const DEVIATIONS: f64 = 2.0;
/// A codec or a resampler spreads a ceiling over at most this share of its height.
const WIDEST: f64 = 0.13;
/// Ripple and clicks may put this share of the pile above it.
const ABOVE: f64 = 0.25;

/// The counts of the samples on either side of 0, by their magnitude up to the peak.
pub(super) struct Histogram {
    counts: Vec<u32>,
    /// Bins in a unit of amplitude.
    scale: f64,
}

impl Histogram {
    pub fn new(signal: &[f32], peak: f32) -> Self {
        let scale = (BINS as f64 - 0.5) / f64::from(peak);
        let mut counts = vec![0; 2 * BINS];
        for &v in signal {
            let place = f64::from(v) * scale + (BINS as f64 - 0.5);
            counts[(place + ROUNDER).to_bits() as usize % (2 * BINS)] += 1;
        }
        Self { counts, scale }
    }

    /// A function that counts the samples on the side of `sign` that lie below a magnitude.
    pub fn counter(&self, sign: f32) -> impl Fn(f64) -> f64 {
        let mut below = vec![0.0; BINS + 1];
        for i in 0..BINS {
            below[i + 1] = below[i] + f64::from(self.bin(sign, i));
        }
        move |magnitude| {
            let place = (magnitude * self.scale).min(BINS as f64);
            let i = (place as usize).min(BINS - 1);
            below[i] + (place - i as f64) * (below[i + 1] - below[i])
        }
    }

    fn bin(&self, sign: f32, i: usize) -> u32 {
        self.counts[if sign > 0.0 { BINS + i } else { BINS - 1 - i }]
    }

    /// The magnitudes between which the pile lies on the side of `sign`, if there is one.
    pub fn pile(&self, sign: f32) -> Option<[f32; 2]> {
        let bin = |i: usize| self.bin(sign, i);
        // The samples and the occupied bins below each bin.
        let mut below = vec![[0_u32; 2]; BINS + 1];
        for i in 0..BINS {
            below[i + 1] = [below[i][0] + bin(i), below[i][1] + u32::from(bin(i) > 0)];
        }
        let count = |from: usize, to: usize| f64::from(below[to][0] - below[from][0]);

        let mut best = (0.0, 0, 0, 0.0);
        for top in (1..=BINS).rev().filter(|&top| bin(top - 1) > 0) {
            let above = count(top, BINS);
            if above > ABOVE * count(top - (WIDEST * top as f64) as usize, top) + 8.0 {
                continue;
            }
            let widths = std::iter::successors(Some(1), |width| Some(width + 1 + width / 3));
            for width in widths.take_while(|&width| width as f64 <= WIDEST * top as f64) {
                let (foot, base) = (top - width, top - 2 * width);
                let (pile, lower) = (count(foot, top), count(base, foot));
                let excess = pile - CONTRAST * lower - DEVIATIONS * pile.sqrt();
                // A lower band between two steps of a coarse quantiser is empty for another reason.
                let is_filled = below[foot][1] - below[base][1] >= 2;
                if excess > best.0 && is_filled && above <= ABOVE * pile {
                    best = (excess, foot, top, lower / width as f64);
                }
            }
        }
        let (_, foot, top, density) = best;
        let foot = (foot..top).find(|&i| f64::from(bin(i)) > 2.0 * density + 1.0)?;
        Some([foot, top].map(|edge| (edge as f64 / self.scale) as f32))
    }
}
