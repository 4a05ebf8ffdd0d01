use super::quiet::Quiet;
use super::spectrogram::Spectrogram;

/// With fewer frames, a note cannot be told from noise.
pub(super) const FEWEST_FRAMES: usize = 6;

/// Finds steady noise under whatever else a stretch of one channel holds.
pub(super) trait NoiseEstimator {
    fn estimate(&self, evidence: &Evidence) -> SteadyNoise;
}

/// What is known of one stretch of one channel.
pub(super) struct Evidence<'a> {
    /// At least [`FEWEST_FRAMES`], each divided by its gain so that the noise is steady.
    pub spectrogram: &'a Spectrogram,
    /// By frame, the factor by which a gate or a drift had changed the noise's power.
    pub gains: &'a [f32],
    /// The samples of the whole channel.
    pub signal: &'a [f32],
    /// Whether the channel has other stretches, in which the noise seems to differ.
    pub is_part: bool,
    /// From anywhere in the recording, if that has been surveyed.
    pub quiet: Option<&'a Quiet>,
}

pub(super) struct SteadyNoise {
    /// By bin, in the spectrogram's units. Where the evidence is weak, it is low.
    pub power: Vec<f32>,
    /// The probability that removing this noise is a clear gain.
    pub confidence: f32,
}
