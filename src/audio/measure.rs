use super::Clip;

/// The improvement in signal-to-noise ratio, `10 log₁₀(‖clean − noisy‖² / ‖clean − result‖²)` in dB.
///
/// It is `None` if the clips do not line up, or if either of the others equals `clean`.
pub fn isnr(clean: &Clip, noisy: &Clip, result: &Clip) -> Option<f64> {
    let error = |other: &Clip| -> Option<f64> {
        let pairs = clean.samples().iter().zip(other.samples());
        let squares = pairs.map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2));
        clean.lines_up_with(other).then(|| squares.sum())
    };
    ratio_in_decibels(error(noisy)?, error(result)?)
}

/// The ratio of two energies in dB, if that is finite.
pub(crate) fn ratio_in_decibels(before: f64, after: f64) -> Option<f64> {
    Some(10.0 * (before / after).log10()).filter(|ratio| ratio.is_finite())
}

/// The amplitude ratio of a level in decibels.
pub(crate) fn from_decibels(level: f64) -> f64 {
    10_f64.powf(level / 20.0)
}
