use super::Error;
use crate::denoise::{Clip, Denoiser, Model, Noise, Parameter, Settings};

/// A test signal as in the paper: one clean channel, plus white noise of a known level.
pub struct Trial {
    clean: Clip,
    noisy: Clip,
    level: f64,
}

impl Trial {
    /// Mixes `excerpt` down to one channel and adds seeded noise, `snr` dB below it.
    pub fn new(excerpt: &Clip, snr: f64, seed: u32) -> Result<Self, Error> {
        let mut mix = vec![0.0; excerpt.frames()];
        for channel in 0..excerpt.channels() {
            for (sum, sample) in mix.iter_mut().zip(excerpt.channel(channel)) {
                *sum += sample / excerpt.channels() as f32;
            }
        }
        let mut clean = Clip::new(mix, 1, excerpt.rate())?;
        let rms = clean.rms();
        if rms == 0.0 {
            return Err(Error::Silent);
        }
        // No result depends on the gain, and this one keeps the level within its setting's range.
        clean = clean.with_samples(
            clean.samples().iter().map(|&v| (f64::from(v) / rms / 10.0) as f32).collect(),
        );
        let level = 10_f64.powf(-snr / 20.0) / 10.0;
        let noisy = Noise::White.added_to(&clean, level, seed)?;
        Ok(Self { clean, noisy, level })
    }

    pub(super) fn clean(&self) -> &Clip {
        &self.clean
    }

    /// A run of the paper's model that is told the noise level and measures its ISNR.
    pub fn denoiser(&self, settings: &Settings) -> Result<Denoiser, Error> {
        let mut settings = settings.clone().with(Parameter::NoiseLevel, self.level)?;
        settings.model = Model::Paper;
        Ok(Denoiser::new(&self.noisy, &settings)?.with_reference(&self.clean)?)
    }
}
