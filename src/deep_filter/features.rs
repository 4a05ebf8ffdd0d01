//! What the model is told of each frame. Its makers' training fixes every number here.

use num_complex::Complex32;

pub(super) const BANDS: usize = 32;
/// The lowest so many bins are given whole, and get a filter each.
pub(super) const FILTERED_BINS: usize = 96;
/// The bins up to 24 kHz, and their distance in hertz.
const BINS: usize = 481;
const SPACING: f32 = 50.0;
const NARROWEST_BAND: usize = 2;
/// What a frame leaves of the running means, which so span about a second.
const KEPT: f32 = 0.99;

/// The bins in each band. Their edges lie evenly on the scale of equivalent rectangular bandwidths.
pub(super) fn band_widths() -> [usize; BANDS] {
    const CORNER: f32 = 24.7 * 9.265;
    let top = ((BINS - 1) as f32 * SPACING / CORNER).ln_1p();
    let mut start = 0;
    std::array::from_fn(|band| {
        let edge = (CORNER * (top * (band + 1) as f32 / BANDS as f32).exp_m1() / SPACING).round();
        let end =
            if band + 1 == BANDS { BINS } else { (edge as usize).max(start + NARROWEST_BAND) };
        end - std::mem::replace(&mut start, end)
    })
}

pub(super) struct Features {
    /// By frame and band: the level over its running mean, in units of 40 dB.
    pub levels: Vec<f32>,
    /// By part, frame and bin: the coefficient over the root of its running mean magnitude.
    pub bins: [Vec<f32>; 2],
}

impl Features {
    /// A spectrum may have more bins than the model knows, or fewer.
    pub fn of(spectra: &[Vec<Complex32>], widths: &[usize; BANDS]) -> Self {
        let line = |from: f32, to: f32, len: usize| -> Vec<f32> {
            (0..len).map(|i| from + (to - from) * i as f32 / (len - 1) as f32).collect()
        };
        let mut mean_levels = line(-60.0, -90.0, BANDS);
        let mut mean_sizes = line(1e-3, 1e-4, FILTERED_BINS);
        let (mut levels, mut re, mut im) = (Vec::new(), Vec::new(), Vec::new());
        for spectrum in spectra {
            let mut powers = spectrum.iter().map(Complex32::norm_sqr);
            for (&width, mean) in widths.iter().zip(&mut mean_levels) {
                let level = 10.0
                    * (powers.by_ref().take(width).sum::<f32>() / width as f32 + 1e-10).log10();
                *mean = level + KEPT * (*mean - level);
                levels.push((level - *mean) / 40.0);
            }
            for (index, mean) in mean_sizes.iter_mut().enumerate() {
                let bin = spectrum.get(index).copied().unwrap_or_default();
                // The floor is ours. It keeps a long silence from dividing by 0.
                *mean = ((1.0 - KEPT) * bin.norm_sqr().sqrt() + KEPT * *mean).max(1e-12);
                re.push(bin.re / mean.sqrt());
                im.push(bin.im / mean.sqrt());
            }
        }
        Self { levels, bins: [re, im] }
    }
}
