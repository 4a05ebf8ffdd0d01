//! What the guide sees of a mono clip, laid out for its training.

use super::bands::Triangles;
use super::cues::Cues;
use super::guide;
use super::heard::Heard;
use super::levels::{BANDS, Levels, PEAKS};
use super::model::Model;
use crate::audio::Clip;
use crate::survey::noise::Estimate;
use crate::survey::speech::Mix;

pub(crate) struct Lesson {
    cues: Cues,
    triangles: Triangles<BANDS>,
}

impl Lesson {
    /// `None` if the clip is silent.
    pub fn new(clip: &Clip, estimate: &Estimate) -> Option<Self> {
        let heard = Heard::new(&Model::get()?.network, &Mix::new(clip, &[0])?);
        let levels = Levels::new(clip, &[0], estimate);
        Some(Self {
            cues: Cues::new(&heard, &levels),
            triangles: Triangles::new(&PEAKS, levels.hop + 1, clip.rate()),
        })
    }

    /// A frame's cues by band, and then its evidence by bin.
    pub fn row(&self, frame: usize, sound: &[f32], found: &[f32]) -> Vec<f32> {
        let (mut bands, mut bins) = ([0.0; BANDS], vec![0.0; sound.len()]);
        self.cues.snr.between(frame as f32, &mut bands);
        self.triangles.spread(&bands, &mut bins);
        let evidence = (0..sound.len()).flat_map(|i| guide::evidence(sound[i], found[i], bins[i]));
        self.cues.at(frame).into_iter().flatten().chain(evidence).collect()
    }
}
