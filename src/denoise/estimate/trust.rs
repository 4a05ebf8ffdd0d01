//! How much of the floor to believe. Every bin has one, but in dense music it is music.

use super::curve::{geometric_mean, ramp, without_peaks, without_scatter};
use super::floor::Floor;
use super::spectrogram::Spectrogram;

/// A note that lasts the whole clip has a sharp floor too, but spans no more than this to each side.
pub(super) const LINE_REACH: usize = 4;
/// A line stands at least this many times above the spectrum beside it.
pub(super) const PROMINENCE: f32 = 3.0;
/// In hertz.
const LOWEST_NOTE: f32 = 40.0;
/// Noise is taken to rise towards the bass by this power of the frequency: half as fast as pink noise.
const SLOPE: f32 = 0.5;
/// The ripple of a spectrum stays within this factor of its valleys.
pub(super) const RIPPLE: f32 = 1.6;

/// A spectrum less its lines. A peak below the lowest notes is rumble, and stays.
pub(super) fn without_lines(power: &[f32], spectrogram: &Spectrogram) -> Vec<f32> {
    let mut broad = without_peaks(power, LINE_REACH);
    let rumble = ..=spectrogram.bin(LOWEST_NOTE);
    broad[rumble].copy_from_slice(&power[rumble]);
    broad
}

/// The floor where it is sharp, less its lines. Elsewhere, the level believed at the frequencies above,
/// carried down with the slight rise that most noise has.
pub(super) fn believable(floor: &Floor, spectrogram: &Spectrogram) -> Vec<f32> {
    let level = without_scatter(&floor.level, |bin| floor.quiet[bin] + 1.0);
    let broad = without_lines(&level, spectrogram);
    let mut noise = vec![0.0; level.len()];
    let mut carried = broad[level.len() - 1].ln();
    for bin in (0..level.len()).rev() {
        let trust = ramp(floor.sharpness[bin], 0.38, 0.55);
        let (own, broad) = (level[bin].min(RIPPLE * broad[bin]).ln(), broad[bin].ln());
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
