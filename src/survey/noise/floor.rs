//! The lowest level at which each bin dwells.
//!
//! Averaged over a patch of 3 frames by 5 bins, the power of steady noise stays close to its mean, and
//! sound only adds to it. So patches pile up at the noise's level, with none far below. The floor is the
//! mean of the patches near the floor: a fixed point, found from beneath.

use multiversion::multiversion;

use super::curve::pooled;
use super::spectrogram::Spectrogram;

/// A patch of Gaussian noise is below this multiple of its mean nine times in ten.
const QUIET: f32 = 1.5;
/// The mean of such patches, as a share of the mean of all.
const QUIET_MEAN: f32 = 0.9;
/// The search starts from the level that this share of patches lie below, which passes over a fade.
const START_SHARE: f32 = 0.05;
/// That level for Gaussian noise, as a share of its mean.
const START_LEVEL: f32 = 0.55;
const ROUNDS: usize = 4;
/// A few frames prove nothing, so this many that are not quiet are counted in beforehand.
const DOUBT: f32 = 4.0;
/// Patches up to this many times louder than the quiet ones are near the floor.
const NEAR: f32 = 4.0;
/// Sharpness is pooled over this many bins, and this share of the frequency more.
const POOL: [f32; 2] = [1.5, 0.1];
/// A patch has 3 frames of 5 bins.
const PATCH: f32 = 15.0;

pub(super) struct Floor {
    pub level: Vec<f32>,
    /// The number of frames in which each bin is quiet.
    pub quiet: Vec<f32>,
    /// The share of quiet patches among those up to 6 dB louder: about 0.9 at a floor of noise, and
    /// under 0.4 where the floor is only the low tail of music.
    pub sharpness: Vec<f32>,
}

impl Floor {
    pub fn new(spectrogram: &Spectrogram) -> Self {
        let bins = spectrogram.bins;
        let mut level = low_quantile(spectrogram);
        let (mut quiet, mut near) = (vec![0.0; bins], vec![0.0; bins]);
        for _ in 0..ROUNDS {
            // The level so far counts as one frame, so a bin that is never quiet keeps it.
            let mut sum = level.clone();
            quiet.fill(0.0);
            near.fill(0.0);
            for_each_frame(spectrogram, &level, |power, patches| {
                count(power, patches, &mut sum, &mut quiet, &mut near);
            });
            level = sum.iter().zip(&quiet).map(|(sum, count)| sum / (count + 1.0)).collect();
        }

        let [quiet_nearby, near] =
            [&quiet, &near].map(|n| pooled(n, |bin| POOL[0] + POOL[1] * bin as f32));
        let sharpness = quiet_nearby.iter().zip(near).map(|(q, near)| q / (near + DOUBT)).collect();
        Self { level, quiet, sharpness }
    }
}

/// Adds one frame to the `sum` of the quiet powers, and to the counts of patches.
#[multiversion(targets("x86_64+avx2"))]
fn count(power: &[f32], patches: &[f32], sum: &mut [f32], quiet: &mut [f32], near: &mut [f32]) {
    let bins = power.len();
    let (sum, quiet, near) = (&mut sum[..bins], &mut quiet[..bins], &mut near[..bins]);
    for (bin, (&power, &patch)) in power.iter().zip(&patches[..bins]).enumerate() {
        let is_quiet = if patch < QUIET { 1.0 } else { 0.0 };
        sum[bin] += is_quiet * power * QUIET_MEAN.recip();
        quiet[bin] += is_quiet;
        near[bin] += if patch < NEAR * QUIET { 1.0 } else { 0.0 };
    }
}

/// Calls `visit` with the powers of each frame, and the mean of `power / level` over each one's patch.
#[multiversion(targets("x86_64+avx2"))]
fn for_each_frame(spectrogram: &Spectrogram, level: &[f32], mut visit: impl FnMut(&[f32], &[f32])) {
    let (bins, last) = (spectrogram.bins, spectrogram.frames() - 1);
    let row = |frame: usize| &spectrogram.power[frame * bins..][..bins];
    let weights: Vec<f32> = level.iter().map(|level| 1.0 / (PATCH * level)).collect();
    let (mut columns, mut patches) = (vec![0.0; bins + 4], vec![0.0; bins]);
    for frame in 0..=last {
        let (before, now, after) =
            (row(frame.abs_diff(1)), row(frame), row(last - last.abs_diff(frame + 1)));
        let terms = before.iter().zip(now).zip(after).zip(&weights);
        for (column, (((a, b), c), weight)) in columns[2..].iter_mut().zip(terms) {
            *column = (a + b + c) * weight;
        }
        (columns[0], columns[1]) = (columns[4], columns[3]);
        (columns[bins + 2], columns[bins + 3]) = (columns[bins], columns[bins - 1]);
        for (patch, c) in patches.iter_mut().zip(columns.windows(5)) {
            *patch = c[0] + c[1] + c[2] + c[3] + c[4];
        }
        visit(now, &patches);
    }
}

/// Each bin's level, were it noise, from a low quantile of its patches. Bisection finds that in all bins
/// at once, with no sorting.
#[multiversion(targets("x86_64+avx2"))]
fn low_quantile(spectrogram: &Spectrogram) -> Vec<f32> {
    let bins = spectrogram.bins;
    let mut patches = Vec::with_capacity(spectrogram.power.len());
    for_each_frame(spectrogram, &vec![1.0; bins], |_, row| patches.extend_from_slice(row));
    let wanted = START_SHARE * spectrogram.frames() as f32;
    // The guess moves by ever smaller factors, which together span 2⁻⁸⁴ to 2⁴⁴.
    let (mut guess, mut factor) = (vec![2_f32.powi(-20); bins], 2_f32.powi(32));
    for _ in 0..9 {
        let mut below = vec![0.0; bins];
        for row in patches.chunks(bins) {
            for ((below, patch), guess) in below.iter_mut().zip(row).zip(&guess) {
                *below += if patch < guess { 1.0 } else { 0.0 };
            }
        }
        for (guess, below) in guess.iter_mut().zip(below) {
            *guess *= if below < wanted { factor } else { factor.recip() };
        }
        factor = factor.sqrt();
    }
    guess.iter().map(|guess| guess / START_LEVEL).collect()
}
