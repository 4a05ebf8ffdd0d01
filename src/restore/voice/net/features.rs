//! The 42 numbers that RNNoise was trained on. Every constant here is part of that training.

use std::f32::consts::PI;

use super::spectrum::Measures;
use super::{BANDS, Bands, FEATURES};

/// The cepstra that are remembered.
const DEPTH: usize = 8;
/// The cepstral coefficients whose changes count too.
const LEADING: usize = 6;
/// A frame with less power than this is silent.
const SILENCE: f32 = 0.04;

pub(super) struct Features {
    /// The orthonormal cosine transform, by band and then by coefficient.
    cosines: Vec<f32>,
    /// The newest first.
    cepstra: Vec<Bands>,
    /// For each cepstrum, its squared distance from the one so many frames before it.
    distances: Vec<[f32; DEPTH]>,
}

impl Features {
    pub fn new() -> Self {
        let cosine = |band: usize, k: usize| {
            let weight = if k == 0 { 1.0 } else { 2.0 } / BANDS as f32;
            ((band as f32 + 0.5) * k as f32 * PI / BANDS as f32).cos() * weight.sqrt()
        };
        Self {
            cosines: (0..BANDS * BANDS).map(|i| cosine(i / BANDS, i % BANDS)).collect(),
            cepstra: vec![[0.0; BANDS]; DEPTH],
            distances: vec![[0.0; DEPTH]; DEPTH],
        }
    }

    /// Of the next frame, unless it is silent.
    pub fn next(&mut self, frame: &Measures) -> Option<[f32; FEATURES]> {
        if frame.powers.iter().sum::<f32>() < SILENCE {
            return None;
        }
        // Each band is masked by those below it.
        let (mut highest, mut trail) = (-2.0_f32, -2.0_f32);
        let levels = frame.powers.map(|power| {
            trail = (power + 0.01).log10().max(highest - 7.0).max(trail - 1.5);
            highest = highest.max(trail);
            trail
        });
        let mut cepstrum = self.transform(&levels);
        cepstrum[0] -= 12.0;
        cepstrum[1] -= 4.0;
        self.cepstra.copy_within(..DEPTH - 1, 1);
        self.cepstra[0] = cepstrum;

        let mut features = [0.0; FEATURES];
        features[..BANDS].copy_from_slice(&cepstrum);
        let periodicity = self.transform(&frame.periodicity);
        for k in 0..LEADING {
            let [now, last, before] = [0, 1, 2].map(|age| self.cepstra[age][k]);
            features[k] = now + last + before;
            features[BANDS + k] = now - before;
            features[BANDS + LEADING + k] = now - 2.0 * last + before;
            features[BANDS + 2 * LEADING + k] = periodicity[k] - [1.3, 0.9, 0.0][k.min(2)];
        }
        features[FEATURES - 2] = 480.0 * frame.period - 3.0;
        features[FEATURES - 1] = self.variability() - 2.1;
        Some(features)
    }

    #[inline(never)]
    fn transform(&self, values: &Bands) -> Bands {
        let mut sums = [0.0; BANDS];
        for (cosines, value) in self.cosines.chunks(BANDS).zip(values) {
            sums.iter_mut().zip(cosines).for_each(|(sum, cosine)| *sum += cosine * value);
        }
        sums
    }

    /// The mean squared distance from each cepstrum to the nearest other.
    fn variability(&mut self) -> f32 {
        let newest = self.cepstra[0];
        self.distances.copy_within(..DEPTH - 1, 1);
        for (distance, old) in self.distances[0].iter_mut().zip(&self.cepstra) {
            *distance = old.iter().zip(newest).map(|(a, b)| (a - b).powi(2)).sum();
        }
        let depth = self.distances.len();
        let nearest = |i: usize| {
            let others = (0..depth).filter(|&j| j != i);
            others.map(|j| self.distances[i.min(j)][i.abs_diff(j)]).fold(f32::MAX, f32::min)
        };
        (0..depth).map(nearest).sum::<f32>() / DEPTH as f32
    }
}
