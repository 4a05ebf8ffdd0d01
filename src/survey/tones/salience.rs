//! How far each bin stands above those around it.

use std::f32::consts::LN_2;

use super::frames::ToneFrames;
use super::lobe::REACH;

/// Power this far below the recording's is rounding error.
const FAINTEST: f32 = 1e-12;

/// Over the channels of a frame, each bin's log power, and by how much that exceeds its mean over
/// `reach` bins on either side. In noise, the excess has a mean of 0 and seldom passes 2.
pub(super) fn of(frames: &ToneFrames, frame: usize, reach: usize) -> (Vec<f32>, Vec<f32>) {
    let mut logs = vec![FAINTEST; frames.size / 2];
    for channel in 0..frames.channels() {
        let row = &frames.row(frame, channel)[REACH..];
        logs.iter_mut().zip(row).for_each(|(power, value)| *power += value.norm_sqr());
    }
    logs.iter_mut().for_each(|power| *power = ln(*power));

    let reach = reach.min((logs.len() - 1) / 2);
    let (len, span) = (logs.len(), 2 * reach + 1);
    let mut excess = logs.clone();
    let mut sum: f32 = logs[..span].iter().sum();
    let share = 1.0 / span as f32;
    excess[..=reach].iter_mut().for_each(|v| *v -= sum * share);
    for (v, (old, new)) in excess[reach + 1..].iter_mut().zip(logs.iter().zip(&logs[span..])) {
        sum += new - old;
        *v -= sum * share;
    }
    excess[len - reach..].iter_mut().for_each(|v| *v -= sum * share);
    (logs, excess)
}

/// How many bins from the middle of three log powers their peak lies.
pub(super) fn vertex(left: f32, top: f32, right: f32) -> f32 {
    let bend = 2.0 * top - left - right;
    if bend > 0.0 { ((right - left) / (2.0 * bend)).clamp(-1.0, 1.0) } else { 0.0 }
}

/// The logarithm of a positive number to within 0.01, from its bits, which vectorises.
pub(super) fn ln(x: f32) -> f32 {
    let fraction = f32::from_bits(x.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    (exponent as f32 + fraction * (1.3466 - 0.3466 * fraction)) * LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_logarithm_is_close() {
        for x in (-300..300).map(|n| 1.234_f32.powi(n)) {
            assert!((ln(x) - x.ln()).abs() < 0.01, "{x}");
        }
    }
}
