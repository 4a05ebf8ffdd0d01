//! Mains hum: steady lines at multiples of 50 or 60 Hz. No note of the usual tuning has two partials
//! among the first few of them.

use super::curve::without_peaks;
use super::floor::Floor;
use super::spectrogram::Spectrogram;
use super::trust::LINE_REACH;

const HARMONICS: usize = 60;
/// A line stands at least this many times above the floor beside it.
const PROMINENCE: f32 = 3.0;
/// A lone line this low is next to inaudible, unless it has this share of the recording's power.
const LONE_SHARE: f32 = 0.01;

/// Puts the lines of any hum back into `noise`. `total` is the recording's power over all bins.
pub(super) fn add_lines(noise: &mut [f32], spectrogram: &Spectrogram, floor: &Floor, total: f32) {
    let broad = without_peaks(&floor.level, LINE_REACH);
    let lobe = |bin: usize| bin - 2..bin + 3;
    for mains in [50.0, 60.0] {
        let line = |k: usize| Some((k, line_at(k as f32 * mains, spectrogram, floor, &broad)?));
        let lines: Vec<(usize, usize)> = (1..=HARMONICS).filter_map(line).collect();
        let is_hum = match lines[..] {
            [(..=3, _), (..=8, _), ..] => true,
            [(..=2, bin), ..] => floor.level[lobe(bin)].iter().sum::<f32>() > LONE_SHARE * total,
            _ => false,
        };
        if is_hum {
            for bin in lines.iter().flat_map(|&(_, bin)| lobe(bin)) {
                noise[bin] = noise[bin].max(floor.level[bin]);
            }
        }
    }
}

/// The bin of a steady line at `hertz`, if there is one.
fn line_at(hertz: f32, spectrogram: &Spectrogram, floor: &Floor, broad: &[f32]) -> Option<usize> {
    let bin = spectrogram.bin(hertz);
    if bin + 2 >= spectrogram.bins || floor.level[bin] < PROMINENCE * broad[bin] {
        return None;
    }
    // The top of a Hann window's lobe is a parabola in decibels.
    let [left, top, right] = [bin - 1, bin, bin + 1].map(|bin| floor.level[bin].ln());
    let bend = 2.0 * top - left - right;
    let found = (bin as f32 + (right - left) / (2.0 * bend)) * spectrogram.spacing();
    // The parabola errs by a little of a bin, and the mains by up to a fifth of a percent.
    let in_tune =
        bend > 0.0 && (found - hertz).abs() < 0.08 * spectrogram.spacing() + 0.002 * hertz;
    let steady = floor.quiet[bin] > 0.1 * spectrogram.frames() as f32;
    (in_tune && steady).then_some(bin)
}
