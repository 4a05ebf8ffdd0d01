//! How much of the floor to believe. Every bin has one, but in dense music it is music.

use super::curve::{geometric_mean, moving_max, ramp, without_peaks, without_scatter};
use super::floor::Floor;
use super::spectrogram::Spectrogram;

/// A note that lasts the whole clip has a sharp floor too, but spans no more than this to each side.
pub(super) const LINE_REACH: usize = 4;
/// Noise is taken to rise towards the bass by this power of the frequency: half as fast as pink noise.
const SLOPE: f32 = 0.5;
/// The ripple of a spectrum stays within this factor of its valleys.
pub(super) const RIPPLE: f32 = 2.0;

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

/// The floor where it is sharp, less its lines. Elsewhere, the level believed at the frequencies above,
/// carried down with the slight rise that most noise has.
pub(super) fn believable(floor: &Floor) -> Vec<f32> {
    let level = without_scatter(&floor.level, |bin| floor.quiet[bin] + 1.0);
    let (broad, peaks) = (without_lines(&level), moving_max(&level, 2 * LINE_REACH));
    let mut noise = vec![0.0; level.len()];
    let mut carried = broad[level.len() - 1].ln();
    for bin in (0..level.len()).rev() {
        let sharpness = floor.sharpness[bin];
        // Beside a held note 20 dB above it, the floor may be no more than the note's skirt.
        let skirt = ramp(peaks[bin] / broad[bin], 30.0, 100.0);
        let trust = ramp(sharpness, 0.35, 0.52) * (1.0 - skirt);
        // What blunts a floor is faint sound, which also lifts it.
        let purity = (sharpness / 0.8).clamp(0.5, 1.0);
        let (own, broad) = ((purity * level[bin].min(RIPPLE * broad[bin])).ln(), broad[bin].ln());
        carried += SLOPE / (bin + 2) as f32;
        noise[bin] = (trust * own + (1.0 - trust) * own.min(carried)).exp();
        // Even a doubtful floor bounds the noise from above.
        let pull = if broad > carried { trust } else { trust.max(0.3) };
        carried += pull * (broad - carried) / (1.5 + 0.05 * bin as f32);
    }
    noise
}

/// Most good recordings hold some rumble, too faint to hear at frequencies so low. Unless it is a large
/// part of the whole, the noise below 90 Hz is held to 6 dB above that of the next octave.
pub(super) fn spare_faint_bass(noise: &mut [f32], spectrogram: &Spectrogram, total: f32) {
    let (bass, above) = noise[..spectrogram.bin(200.0)].split_at_mut(spectrogram.bin(90.0));
    let cap = 4.0 * geometric_mean(above, above.len())[0];
    let share = 10.0 * (bass.iter().sum::<f32>() / total).log10();
    let loud = ramp(share, -18.0, -12.0);
    for power in bass.iter_mut().filter(|power| **power > cap) {
        *power = cap * (*power / cap).powf(loud);
    }
}
