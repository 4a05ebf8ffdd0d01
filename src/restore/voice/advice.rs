//! How the guide's terms revise Studio's weights.

use multiversion::multiversion;

use super::Voice;
use super::bands::Triangles;
use super::guide::{self, TERMS};
use super::levels::{BANDS, PEAKS};
use crate::survey::speech::Track;
use crate::vector::{clip, rough_exp2, rough_log2};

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
    /// The sample of the clip at which the transform begins.
    first: usize,
    triangles: Triangles<BANDS>,
    /// The terms and then the band's SNR, by bin.
    spread: [Vec<f32>; TERMS + 1],
    /// The factor on the noise's power.
    sensitivity: f32,
}

impl<'a> Adviser<'a> {
    pub fn new(voice: &'a Voice, first: usize, bins: usize, sensitivity: f32) -> Self {
        let triangles = Triangles::new(&PEAKS, bins, voice.rate);
        let spread = std::array::from_fn(|_| vec![0.0; triangles.reach()]);
        Self { voice, first, triangles, spread, sensitivity }
    }

    /// Revises the `sound` that Studio expects in a frame, in which it `found` some power. Both are over
    /// the noise, by group and bin. Frames overlap by half. Bins above the net's last band stay as they are.
    pub fn revise(&mut self, frame: usize, found: &[f32], sound: &mut [f32]) {
        let bins = sound.len() / self.voice.advice.len();
        for (group, (found, sound)) in found.chunks(bins).zip(sound.chunks_mut(bins)).enumerate() {
            self.revise_group(group, frame, found, sound);
        }
    }

    fn revise_group(&mut self, group: usize, frame: usize, found: &[f32], sound: &mut [f32]) {
        let Some(advice) = &self.voice.advice[group] else { return };
        let place = (self.first + frame * (sound.len() - 1)) as f32 / advice.hop as f32;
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
        follow(&self.spread, [trust, self.sensitivity], bass, &found[..len], &mut sound[..len]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn follow(
    spread: &[Vec<f32>; TERMS + 1],
    shares: [f32; 2],
    bass: usize,
    found: &[f32],
    sound: &mut [f32],
) {
    let ([trust, sensitivity], len) = (shares, sound.len());
    let [constant, a, b, c, band] = spread;
    let (constant, a, b, c) = (&constant[..len], &a[..len], &b[..len], &c[..len]);
    let (band, found) = (&band[..len], &found[..len]);
    for i in 0..len {
        // The guide knows nothing of the sensitivity, which scales its noise as it does Studio's.
        let [x, y, z] = guide::evidence(sound[i] * sensitivity, found[i] * sensitivity, band[i]);
        let advised = constant[i] + a[i] * x + b[i] * y + c[i] * z - rough_log2(sensitivity);
        let advised = rough_exp2(clip(advised, WIDEST));
        let advised = if i <= bass && advised > sound[i] { sound[i] } else { advised };
        // The gains are blended, as the shares that they remove.
        let removed = trust / (1.0 + advised) + (1.0 - trust) / (1.0 + sound[i]);
        let kept = trust * advised / (1.0 + advised) + (1.0 - trust) * sound[i] / (1.0 + sound[i]);
        sound[i] = kept / removed;
    }
}
