//! How much of the floor to believe. Every bin has one, but in dense music it is music.

use super::curve::{moving_max, ramp, without_peaks, without_scatter};
use super::floor::Floor;

/// A note that lasts the whole clip has a sharp floor too, but spans no more than this to each side.
pub(super) const LINE_REACH: usize = 4;
/// The ripple of a spectrum stays within this factor of its valleys.
pub(super) const RIPPLE: f32 = 2.0;
/// A floor is doubted at the first sharpness, and believed from the second.
const SHARP: [f32; 2] = [0.35, 0.52];
/// Beside a held note of 30 to 100 times its power, the floor may be no more than the note's skirt.
const SKIRT: [f32; 2] = [30.0, 100.0];
/// What blunts a floor from the first sharpness is faint sound, which also lifts it, by up to the inverse
/// of the second.
const PURE: f32 = 0.7;
const LEAST_PURITY: f32 = 0.75;
/// Where it is hidden, noise is taken to rise towards the bass by the first power of the frequency, half
/// as fast as pink noise, and to fall towards the treble by the second, as brown noise does. Most real
/// noise lies above both guesses.
const RISE: f32 = 0.5;
const FALL: f32 = 2.0;
/// Even a doubtful floor bounds the noise from above, so it pulls the guess down by this share.
const BOUND: f32 = 0.3;
/// The guess follows the floor over this many bins, and this share of the frequency more.
const MEMORY: [f32; 2] = [1.5, 0.05];

/// A spectrum less its lines. What keeps rising towards 0 Hz is rumble, not a line, and stays.
pub(super) fn without_lines(power: &[f32]) -> Vec<f32> {
    let mut broad = without_peaks(power, LINE_REACH);
    let mut lowest = f32::INFINITY;
    for bin in 1..2 * LINE_REACH {
        lowest = lowest.min(power[bin]);
        broad[bin] = broad[bin].max(lowest);
    }
    broad[0] = broad[1];
    broad
}

/// The floor where it is sharp, less its lines. Elsewhere, what the sharp floors above and below imply.
pub(super) fn believable(floor: &Floor) -> Vec<f32> {
    let level = without_scatter(&floor.level, |bin| floor.quiet[bin] + 1.0);
    let (broad, peaks) = (without_lines(&level), moving_max(&level, 2 * LINE_REACH));
    let trust = |bin: usize| {
        let skirt = ramp(peaks[bin] / broad[bin], SKIRT[0], SKIRT[1]);
        ramp(floor.sharpness[bin], SHARP[0], SHARP[1]) * (1.0 - skirt)
    };
    let trust: Vec<f32> = (0..level.len()).map(trust).collect();
    let logs: Vec<f32> = broad.iter().map(|power| power.ln()).collect();
    let down = carry((0..logs.len()).rev(), logs[logs.len() - 1], RISE, &logs, &trust);
    let up = carry(0..logs.len(), logs[0].min(down[0]), -FALL, &logs, &trust);
    let noise = |bin: usize| {
        let purity = (floor.sharpness[bin] / PURE).clamp(LEAST_PURITY, 1.0);
        let own = (purity * level[bin].min(RIPPLE * broad[bin])).ln();
        (trust[bin] * own + (1.0 - trust[bin]) * own.min(down[bin].max(up[bin]))).exp()
    };
    (0..level.len()).map(noise).collect()
}

/// Follows the logarithm of the floor through `bins` as far as it is trusted, and elsewhere goes on by
/// `slope`, a power of the frequency.
fn carry(
    bins: impl Iterator<Item = usize>,
    start: f32,
    slope: f32,
    logs: &[f32],
    trust: &[f32],
) -> Vec<f32> {
    let (mut all, mut carried) = (vec![0.0; logs.len()], start);
    for bin in bins {
        carried += slope / (bin + 2) as f32;
        all[bin] = carried;
        let pull = if logs[bin] > carried { trust[bin] } else { trust[bin].max(BOUND) };
        carried += pull * (logs[bin] - carried) / (MEMORY[0] + MEMORY[1] * bin as f32);
    }
    all
}
