//! The noise net, which `scripts/training/noise.py` trains and `docs/study/studio.md` describes.

use std::sync::LazyLock;

use super::curve::{mean, ramp};
use super::estimator::{Evidence, NoiseEstimator, SteadyNoise};
use super::features::{FEATURES, Features};
use crate::net::ConvNet;

/// Rises whenever the features or the outputs change their meaning.
const VERSION: u8 = 1;
/// For each band: the noise in dB over the band's reference, and a vote on the log-odds of a clear gain.
const OUTPUTS: usize = 2;
/// Up to the first probability of a clear gain, nothing is removed, so a clean recording stays as
/// it is. From the second, the net's answer counts in full. Below that, its answers gain nothing on average.
const WORTHWHILE: [f32; 2] = [0.08, 0.3];

static NET: LazyLock<ConvNet> = LazyLock::new(|| {
    ConvNet::read(include_bytes!("network.bin"), VERSION, FEATURES, OUTPUTS)
        .expect("the built-in weights fit the features")
});

pub(super) struct NoiseNet;

impl NoiseEstimator for NoiseNet {
    fn estimate(&self, evidence: &Evidence) -> SteadyNoise {
        let Features { rows, bands, references } = Features::new(evidence);
        let answers = NET.apply(&rows);
        let (levels, votes): (Vec<f32>, Vec<f32>) = (answers.chunks(OUTPUTS).zip(references))
            .map(|(answer, reference)| (reference + answer[0], answer[1]))
            .unzip();
        let confidence = (1.0 + (-mean(&votes)).exp()).recip();
        let believed = ramp(confidence, WORTHWHILE[0], WORTHWHILE[1]);

        // Straight lines in dB join the bands' middles.
        let middle = |band: usize| (bands[band].start + bands[band].end - 1) as f32 / 2.0;
        let mut power = Vec::with_capacity(evidence.spectrogram.bins);
        for (band, bins) in bands.iter().enumerate() {
            power.extend(bins.clone().map(|bin| {
                let below = if (bin as f32) < middle(band) { band.max(1) - 1 } else { band };
                let below = below.min(bands.len() - 2);
                let share = (bin as f32 - middle(below)) / (middle(below + 1) - middle(below));
                let rise = share.clamp(0.0, 1.0) * (levels[below + 1] - levels[below]);
                believed * 10_f32.powf((levels[below] + rise) / 10.0)
            }));
        }
        SteadyNoise { power, confidence }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_inference_is_the_trainers() {
        assert!(super::NET.error_on(include_bytes!("network.check")) < 1e-3);
    }
}
