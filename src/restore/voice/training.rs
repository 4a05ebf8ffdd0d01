//! What the guide sees of a mono clip, laid out for its training.

use super::bands::Triangles;
use super::built_in::BuiltIn;
use super::features::GuideFeatures;
use super::guide;
use super::levels::{BANDS, Levels, PEAKS};
use super::tracks::RnnoiseTracks;
use crate::audio::Clip;
use crate::survey::noise::Estimate;
use crate::survey::speech::Mono;

pub(crate) struct GuideInputs {
    features: GuideFeatures,
    triangles: Triangles<BANDS>,
}

impl GuideInputs {
    /// `None` if the clip is silent.
    pub fn new(clip: &Clip, estimate: &Estimate) -> Option<Self> {
        let mono = Mono::new(clip, &[0])?;
        let plain = mono.pitch.clarity.map(|_| 1.0);
        let rnnoise = RnnoiseTracks::new(&BuiltIn::get()?.network, &mono, &plain);
        let levels = Levels::new(clip, &[0], estimate);
        Some(Self {
            features: GuideFeatures::new(&rnnoise, &levels),
            triangles: Triangles::new(&PEAKS, levels.hop + 1, clip.rate()),
        })
    }

    /// A frame's features by band, and then its evidence by bin.
    pub fn row(&self, frame: usize, sound: &[f32], found: &[f32]) -> Vec<f32> {
        let (mut bands, mut bins) = ([0.0; BANDS], vec![0.0; sound.len()]);
        self.features.snr.between(frame as f32, &mut bands);
        self.triangles.spread(&bands, &mut bins);
        let evidence = (0..sound.len()).flat_map(|i| guide::evidence(sound[i], found[i], bins[i]));
        self.features.at(frame).into_iter().flatten().chain(evidence).collect()
    }
}
