//! Estimates the noise in a recording, from a sample of it or blindly.

mod curve;
mod drift;
mod floor;
mod holes;
mod hum;
mod pauses;
mod spectrogram;
mod trust;
mod white;

use crate::audio::Clip;
use crate::audio::spectrum::Spectrum;
pub(crate) use drift::Drift;
use floor::Floor;
use spectrogram::Spectrogram;
pub(crate) use white::white_level;

/// The window is long enough to part the harmonics of hum, and short enough to fit between words.
const WINDOW_SECONDS: f64 = 0.09;
/// With fewer frames, a note cannot be told from noise.
const FEWEST_FRAMES: usize = 6;

/// Noise whose spectrum keeps its shape while its level drifts.
pub(crate) struct Estimate {
    pub spectrum: Spectrum,
    pub(crate) drift: Drift,
}

impl Estimate {
    pub(crate) fn steady(spectrum: Spectrum) -> Self {
        Self { spectrum, drift: Drift::default() }
    }

    /// Finds the noise under whatever else `clip` holds. Where in doubt, it finds less.
    pub(crate) fn blind(clip: &Clip) -> Self {
        let mut spectrogram = Spectrogram::new(clip, window(clip));
        let drift = Drift::take_out(&mut spectrogram);
        if spectrogram.frames() < FEWEST_FRAMES {
            return Self::steady(Spectrum::white(0.0, clip.rate()));
        }
        let total = spectrogram.mean(|_| true).iter().sum();
        let floor = Floor::new(&spectrogram);
        let mut noise = trust::believable(&floor);
        holes::fill(&mut noise, &spectrogram);
        pauses::raise(&mut noise, &spectrogram, &floor);
        trust::spare_faint_bass(&mut noise, &spectrogram, total);
        hum::add_lines(&mut noise, &spectrogram, &floor, total);
        Self { spectrum: spectrogram.spectrum(&noise), drift }
    }
}

fn window(clip: &Clip) -> usize {
    crate::stft::window::len_for(WINDOW_SECONDS, clip.rate())
}

/// The spectrum of a clip of noise alone, unless it is silent or too short.
pub(crate) fn from_sample(clip: &Clip) -> Option<Spectrum> {
    let sizes = (0..4).map(|halvings| window(clip) >> halvings);
    let spectrogram = sizes.map(|size| Spectrogram::new(clip, size)).find(|s| s.frames() > 0)?;
    let frames = spectrogram.frames() as f32;
    Some(spectrogram.spectrum(&curve::without_scatter(&spectrogram.mean(|_| true), |_| frames)))
}
