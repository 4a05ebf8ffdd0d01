//! How the guide's terms revise Studio's weights.

use super::Voice;
use super::bands::Triangles;
use super::guide::{self, TERMS};
use super::levels::{BANDS, PEAKS};
use crate::solver::vector::{clip, rough_exp2, rough_log2};
use crate::survey::speech::Track;

/// No SNR lies beyond so many doublings, which keeps it within an `f32`.
const WIDEST: f32 = 40.0;
/// Under this many hertz there is no voice, so nothing that Studio would remove is put back.
const LOWEST_VOICE: usize = 90;

/// What the nets say of one group of channels. Frame `i` is centred on sample `i · hop` of the clip.
pub(super) struct Advice {
    pub terms: [Track; TERMS],
    /// Each band's power over its steady noise, in doublings.
    pub snr: Track,
    /// How far the advice is taken, from 0 to 1.
    pub trust: Track,
    pub hop: usize,
}

/// A [`Voice`] in the bins of one transform.
pub(crate) struct Adviser<'a> {
    voice: &'a Voice,
    triangles: Triangles<BANDS>,
    /// The terms and then the band's SNR, by bin.
    spread: [Vec<f32>; TERMS + 1],
    /// The factor on the noise's power.
    sensitivity: f32,
}

impl<'a> Adviser<'a> {
    pub fn new(voice: &'a Voice, bins: usize, sensitivity: f32) -> Self {
        let triangles = Triangles::new(&PEAKS, bins, voice.rate);
        let spread = std::array::from_fn(|_| vec![0.0; triangles.reach()]);
        Self { voice, triangles, spread, sensitivity }
    }

    /// Revises the `sound` that Studio expects in each bin of a group's frame, in which it `found` some
    /// power. Both are over the noise. Frames overlap by half, from the first inner sample. Bins above the
    /// net's last band stay as they are.
    pub fn revise(&mut self, group: usize, frame: usize, found: &[f32], sound: &mut [f32]) {
        let Some(advice) = &self.voice.advice[group] else { return };
        let place = (self.voice.inner.start + frame * (sound.len() - 1)) as f32 / advice.hop as f32;
        let (mut trust, mut row) = ([0.0], [0.0; BANDS]);
        advice.trust.between(place, &mut trust);
        let [trust] = trust;
        if trust <= 0.0 {
            return;
        }
        for (track, bins) in advice.terms.iter().chain([&advice.snr]).zip(&mut self.spread) {
            track.between(place, &mut row);
            self.triangles.spread(&row, bins);
        }
        let (len, bass) = (
            self.triangles.reach(),
            2 * LOWEST_VOICE * (sound.len() - 1) / self.voice.rate as usize,
        );
        let [constant, a, b, c, band] = self.spread.each_ref().map(|bins| &bins[..len]);
        let (sound, found, sensitivity) = (&mut sound[..len], &found[..len], self.sensitivity);
        for i in 0..len {
            // The guide knows nothing of the sensitivity, which scales its noise as it does Studio's.
            let [x, y, z] =
                guide::evidence(sound[i] * sensitivity, found[i] * sensitivity, band[i]);
            let advised = constant[i] + a[i] * x + b[i] * y + c[i] * z - rough_log2(sensitivity);
            let advised = rough_exp2(clip(advised, WIDEST));
            let advised = if i <= bass && advised > sound[i] { sound[i] } else { advised };
            // The gains are blended, as the shares that they remove.
            let removed = trust / (1.0 + advised) + (1.0 - trust) / (1.0 + sound[i]);
            let kept =
                trust * advised / (1.0 + advised) + (1.0 - trust) * sound[i] / (1.0 + sound[i]);
            sound[i] = kept / removed;
        }
    }
}
