//! Power by frequency in hertz, so that it means the same at every rate and window length.

use std::f64::consts::PI;

/// A one-sided power spectral density, where a signal at full scale has a power of 1.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Spectrum {
    /// The hertz between two values. The first is at 0 Hz.
    pub spacing: f64,
    /// Power per hertz: at least two values.
    pub density: Vec<f64>,
}

/// The level that stands for no power at all, in dB.
pub(crate) const SILENT: f64 = -1000.0;

impl Spectrum {
    /// White noise of the given RMS.
    pub fn white(rms: f64, rate: u32) -> Self {
        let nyquist = f64::from(rate) / 2.0;
        Self { spacing: nyquist / 64.0, density: vec![rms * rms / nyquist; 65] }
    }

    /// From the bins of a transform in which white noise of RMS `unit` has a power of 1.
    pub fn from_bins(power: &[f32], unit: f64, rate: u32) -> Self {
        let nyquist = f64::from(rate) / 2.0;
        let density = power.iter().map(|&p| f64::from(p) * unit * unit / nyquist).collect();
        Self { spacing: nyquist / (power.len() - 1) as f64, density }
    }

    /// The weighted mean of at least one spectrum. Those with a weight must have the same frequencies.
    pub fn mean<'a>(parts: impl Iterator<Item = (&'a Self, f64)> + Clone) -> Self {
        let parts = parts.filter(|part| part.1 > 0.0);
        let total: f64 = parts.clone().map(|part| part.1).sum();
        let first = parts.clone().next().expect("a spectrum has a weight").0;
        let mut density = vec![0.0; first.density.len()];
        for (part, weight) in parts {
            density.iter_mut().zip(&part.density).for_each(|(sum, d)| *sum += weight / total * d);
        }
        Self { spacing: first.spacing, density }
    }

    /// The density in dB.
    pub fn levels(&self) -> Vec<f64> {
        self.density.iter().map(|d| (10.0 * d.log10()).max(SILENT)).collect()
    }

    /// The RMS of the part that a recording at `rate` can hold.
    pub fn rms(&self, rate: u32) -> f64 {
        let held = (f64::from(rate) / 2.0 / self.spacing).round() as usize;
        let steps = self.density.windows(2).take(held);
        (steps.map(|pair| pair[0] + pair[1]).sum::<f64>() * self.spacing / 2.0).sqrt()
    }

    /// The power that a window of `size` samples sees in each bin, where white noise has its variance.
    /// A short window blurs lines and slopes into the bins around them, and so does this. Above the
    /// last frequency nothing is known, and the power is 0.
    pub fn seen_by(&self, size: usize, rate: u32) -> Vec<f64> {
        let nyquist = f64::from(rate) / 2.0;
        let stride = f64::from(rate) / size as f64 / self.spacing;
        let kernel = leakage(stride);
        let reach = (kernel.len() / 2) as f64;
        let blurred = |centre: f64| -> f64 {
            let taps = kernel.iter().enumerate();
            taps.map(|(tap, weight)| {
                // Both ends of a spectrum are mirrors.
                let place = (centre + tap as f64 - reach).abs();
                weight * self.between(place.min(2.0 * nyquist / self.spacing - place))
            })
            .sum()
        };
        (0..=size / 2).map(|bin| nyquist * blurred(bin as f64 * stride)).collect()
    }

    /// The density at a place counted in steps of the spacing.
    fn between(&self, place: f64) -> f64 {
        let last = self.density.len() - 1;
        if place > last as f64 + 0.5 {
            return 0.0;
        }
        let below = (place as usize).min(last - 1);
        let share = (place - below as f64).min(1.0);
        self.density[below] * (1.0 - share) + self.density[below + 1] * share
    }
}

/// The power response of a sine window whose bins lie `stride` taps apart, summing to 1.
fn leakage(stride: f64) -> Vec<f64> {
    const BINS: f64 = 4.0;
    let reach = if stride < 1.5 { 0 } else { (BINS * stride) as i32 };
    let response = |tap: i32| {
        // The offset steps round the 0/0 at half a bin.
        let bins = f64::from(tap) / stride + 1e-6;
        ((PI * bins).cos() / (1.0 - 4.0 * bins * bins)).powi(2)
    };
    let total: f64 = (-reach..=reach).map(response).sum();
    (-reach..=reach).map(|tap| response(tap) / total).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_window_sees_the_same_power_at_the_same_frequency() {
        let mut line = Spectrum { spacing: 10.0, density: vec![0.0; 2001] };
        line.density[99..102].copy_from_slice(&[0.025, 0.05, 0.025]);
        assert!((line.rms(8000) - 1.0).abs() < 1e-9);
        for (rate, size) in [(8000, 128), (44_100, 512), (44_100, 8192), (96_000, 4096)] {
            let seen = line.seen_by(size, rate);
            let variance = seen.iter().sum::<f64>() / (size / 2) as f64;
            assert!((variance - 1.0).abs() < 0.03, "{variance} at {rate}, {size}");
            let peak = (0..seen.len()).max_by(|&a, &b| seen[a].total_cmp(&seen[b])).unwrap();
            assert_eq!(peak, (1000.0 * size as f64 / f64::from(rate)).round() as usize);
        }
    }

    #[test]
    fn white_stays_white_up_to_both_ends() {
        for size in [16, 512, 8192] {
            let seen = Spectrum::white(0.5, 48_000).seen_by(size, 48_000);
            assert!(seen.iter().all(|power| (power - 0.25).abs() < 1e-9));
        }
    }
}
