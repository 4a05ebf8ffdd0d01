//! How the guide's terms revise Studio's weights.

use multiversion::multiversion;

use super::bands::Triangles;
use super::guide::{self, TERMS};
use super::levels::{BANDS, PEAKS};
use super::prior::{Advice, Cells, Reviser};
use crate::survey::speech::Track;
use crate::vector::{clip, rough_exp2, rough_log2};

/// No SNR lies beyond so many doublings, which keeps it within an `f32`.
const WIDEST: f32 = 40.0;
/// Under this many hertz there is no voice, so nothing that Studio would remove is put back.
const LOWEST_VOICE: usize = 90;

/// Frame `i` is centred on sample `i · hop` of the clip.
pub(super) struct GuideAdvice {
    pub terms: [Track; TERMS],
    /// Each band's power over its steady noise, in doublings.
    pub snr: Track,
    /// How far the advice is taken, from 0 to 1.
    pub trust: Track,
    pub hop: usize,
    pub rate: u32,
}

impl Advice for GuideAdvice {
    /// Bins above the last band stay as they are.
    fn reviser(&self, first: usize, bins: usize, sensitivity: f32) -> Reviser<'_> {
        let triangles = Triangles::new(&PEAKS, bins, self.rate);
        let (len, bass) = (triangles.reach(), 2 * LOWEST_VOICE * (bins - 1) / self.rate as usize);
        // The terms and then the band's SNR, by bin.
        let mut spread: [Vec<f32>; TERMS + 1] = std::array::from_fn(|_| vec![0.0; len]);
        Box::new(move |frame, Cells { found, sound, .. }| {
            let place = (first + frame * (bins - 1)) as f32 / self.hop as f32;
            let (mut trust, mut row) = ([0.0], [0.0; BANDS]);
            self.trust.between(place, &mut trust);
            if trust[0] <= 0.0 {
                return;
            }
            for (track, bins) in self.terms.iter().chain([&self.snr]).zip(&mut spread) {
                track.between(place, &mut row);
                triangles.spread(&row, bins);
            }
            follow(&spread, [trust[0], sensitivity], bass, &found[..len], &mut sound[..len]);
        })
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
