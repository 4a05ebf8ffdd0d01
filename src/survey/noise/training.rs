//! What `scripts/training/noise.py` learns from: the features of a noisy clip, and all that it takes to
//! work out the error that any answer of the net would leave.

use std::cell::RefCell;

use super::blind::channel_noise;
use super::curve::decibels;
use super::estimator::{Evidence, NoiseEstimator, SteadyNoise};
use super::features::{FEATURES, Features};
use super::quiet::QuietMoments;
use super::spectrogram::window_for;
use crate::audio::Clip;
use crate::stft::{Stft, window};
use crate::vector::{self, clip};

/// Coefficients are sorted by the level around them, in steps of 1 dB up to this far from their band's
/// reference.
const REACH: usize = 50;
const LEVELS: usize = 2 * REACH + 1;
/// After the features, a row has the band's sums by level: of `|u|²`, and of `Re(u n̄)`. Then come the
/// sum of `|n|²`, the same over the power of the reference, and the number of coefficients.
const ROW: usize = FEATURES + 2 * LEVELS + 3;

/// Notes what the net would be asked, and answers with the references.
#[derive(Default)]
struct Recorder(RefCell<Vec<Features>>);

impl NoiseEstimator for Recorder {
    fn estimate(&self, evidence: &Evidence) -> SteadyNoise {
        let features = Features::new(evidence);
        let bands = features.bands.iter().zip(&features.references);
        let power =
            bands.flat_map(|(bins, level)| bins.clone().map(|_| 10_f32.powf(*level / 10.0)));
        let answer = SteadyNoise { power: power.collect(), confidence: 0.0 };
        self.0.borrow_mut().push(features);
        answer
    }
}

/// A table with a row for each band, for each regime of the mono clip `noisy`, of which `noise` is a
/// part. The survey of its recording has read `excerpts`.
pub fn noise_examples(noisy: &Clip, noise: &Clip, excerpts: &[Clip]) -> Vec<Vec<f32>> {
    let (recorder, quiet) = (Recorder::default(), QuietMoments::of(excerpts).channels);
    let found = channel_noise(&recorder, noisy, 0, &(0..noisy.frames()), quiet[0].as_ref());
    let mut asked = recorder.0.into_inner();
    let features = found.regimes.iter().map(|regime| asked.pop_if(|_| regime.confidence == 0.0));
    let mut examples: Vec<_> =
        features.map(|one| one.map(|one| (blank_table(&one), one))).collect();

    let size = window_for(noisy.rate());
    let mut stft = Stft::new(&window::sine(size), size / 2, 1.0, noisy.frames(), 1);
    let (bins, frames) = (stft.bins(), stft.frames());
    let [u, n] = [noisy, noise].map(|clip| {
        let signal = clip.scaled(f64::from(noisy.peak()).recip());
        let mut all = vec![0.0; 2 * bins * frames];
        all.chunks_mut(2 * bins).enumerate().for_each(|(t, out)| stft.analyse(t, &signal, out));
        all
    });
    let [power, cross, own] = [(&u, &u), (&u, &n), (&n, &n)].map(|(a, b)| {
        let mut all = vec![0.0; bins * frames];
        for ((out, a), b) in all.chunks_mut(bins).zip(a.chunks(2 * bins)).zip(b.chunks(2 * bins)) {
            vector::combine(out, &a[..bins], &b[..bins], |a, b| a * b);
            vector::fold_in(out, &a[bins..], &b[bins..], |sum, a, b| sum + a * b);
        }
        all
    });

    let (mut columns, mut around) = (vec![0.0; bins + 2], vec![0.0; bins]);
    for frame in 0..frames {
        let (regime, gain) = found.under(stft.span(frame).1);
        let Some((table, features)) = &mut examples[regime] else { continue };
        // The neighbourhood of Studio's pilot.
        columns.fill(0.0);
        for (step, weight) in [1.0, 4.0, 6.0, 4.0, 1.0].into_iter().enumerate() {
            let near = &power[(frame + step).saturating_sub(2).min(frames - 1) * bins..][..bins];
            vector::blend(&mut columns[1..=bins], near, |sum, power| sum + weight * power);
        }
        (columns[0], columns[bins + 1]) = (columns[2], columns[bins - 1]);
        for (level, near) in around.iter_mut().zip(columns.windows(3)) {
            *level = decibels((near[0] + 2.0 * near[1] + near[2]) / (64.0 * gain));
        }
        let bands = features.bands.iter().zip(&features.references);
        for (row, (band, reference)) in table.chunks_mut(ROW).zip(bands) {
            let (by_level, sums) = row[FEATURES..].split_at_mut(2 * LEVELS);
            let mut noise = 0.0;
            for bin in band.clone() {
                let level = clip(around[bin] - reference, REACH as f32) + REACH as f32 + 0.5;
                by_level[level as usize] += power[frame * bins + bin];
                by_level[level as usize + LEVELS] += cross[frame * bins + bin];
                noise += own[frame * bins + bin];
            }
            sums[0] += noise;
            sums[1] += noise / (gain * 10_f32.powf(reference / 10.0));
            sums[2] += band.len() as f32;
        }
    }
    examples.into_iter().flatten().map(|(table, _)| table).collect()
}

fn blank_table(features: &Features) -> Vec<f32> {
    let rows = features.rows.chunks(FEATURES);
    rows.flat_map(|row| row.iter().copied().chain([0.0; ROW - FEATURES])).collect()
}
