//! Overlapping triangular bands over the bins of a transform.

use std::ops::Range;

/// `N` bands. Each peaks at its own frequency, and falls to 0 at those of its neighbours.
pub(crate) struct Triangles<const N: usize> {
    /// The bins from each peak up to the next. Those above the last peak belong to no band.
    slopes: Vec<Range<usize>>,
    /// For each of those bins, how far it is towards the next peak.
    rise: Vec<f32>,
}

impl<const N: usize> Triangles<N> {
    /// For `bins` frequencies from 0 to half of `rate`.
    pub fn new(peaks: &[f32; N], bins: usize, rate: u32) -> Self {
        let spacing = rate as f32 / 2.0 / (bins - 1) as f32;
        let bin = |hertz: f32| ((hertz / spacing).ceil() as usize).min(bins);
        let (mut slopes, mut rise) = (Vec::new(), Vec::new());
        for pair in peaks.windows(2) {
            let slope = bin(pair[0])..bin(pair[1]);
            rise.extend(
                slope.clone().map(|i| (i as f32 * spacing - pair[0]) / (pair[1] - pair[0])),
            );
            slopes.push(slope);
        }
        Self { slopes, rise }
    }

    /// The number of bins that lie in a band.
    pub fn reach(&self) -> usize {
        self.rise.len()
    }

    /// The weighted sum of `values` in each band.
    pub fn gather(&self, values: &[f32]) -> [f32; N] {
        let mut sums = [0.0; N];
        for (band, slope) in self.slopes.iter().enumerate() {
            let (values, rise) = (&values[slope.clone()], &self.rise[slope.clone()]);
            // Most slopes are too short for the long sums in `vector` to pay.
            let ((runs, rest), (rises, last_rises)) =
                (values.as_chunks::<4>(), rise.as_chunks::<4>());
            let (mut all, mut upper) = ([0.0; 4], [0.0; 4]);
            for (run, rise) in runs.iter().zip(rises) {
                for i in 0..4 {
                    all[i] += run[i];
                    upper[i] += run[i] * rise[i];
                }
            }
            for (value, rise) in rest.iter().zip(last_rises) {
                all[0] += value;
                upper[0] += value * rise;
            }
            let [all, upper]: [f32; 2] = [all.iter().sum(), upper.iter().sum()];
            sums[band] += all - upper;
            sums[band + 1] += upper;
        }
        sums
    }

    /// Interpolates one value for each band over the first [`reach`](Self::reach) bins.
    pub fn spread(&self, values: &[f32; N], out: &mut [f32]) {
        for (slope, pair) in self.slopes.iter().zip(values.windows(2)) {
            let (low, step) = (pair[0], pair[1] - pair[0]);
            for (out, rise) in out[slope.clone()].iter_mut().zip(&self.rise[slope.clone()]) {
                *out = low + step * rise;
            }
        }
    }
}
