use super::Pipeline;
use super::finish::{Destination, Meter};
use crate::audio::Clip;
use crate::restore::Progress;
use crate::settings::{Error, Settings};
use crate::solver::{Method, Status};

/// Denoises one clip, an iteration at a time: each call of [`next`](Iterator::next) takes a step, until
/// the settings say to stop.
///
/// It solves the whole clip at once, in about a hundred bytes a sample. For a long recording, use
/// [`denoise`](super::denoise).
pub struct Denoiser(pub(crate) Pipeline, Settings);

impl Denoiser {
    /// Sets up the model and the method. Any repair is done here, unless that is all there is to do.
    pub fn new(noisy: &Clip, settings: &Settings) -> Result<Self, Error> {
        let mut pipeline = Pipeline::of_whole(noisy.clone(), settings);
        pipeline.reach_last_solver()?;
        pipeline.reach_output()?;
        Ok(Self(pipeline, settings.clone()))
    }

    /// Measures the ISNR of every iterate against `clean`.
    pub fn with_reference(mut self, clean: &Clip) -> Result<Self, Error> {
        self.0.set_reference(clean.clone()).map(|()| self)
    }

    /// Estimates the ISNR of every iterate, with no reference.
    #[must_use]
    pub fn with_estimate(mut self) -> Self {
        self.0.estimate_isnr();
        self
    }

    /// Computes the [`Diagnostics`](crate::solver::Diagnostics) of every iterate, which about triples
    /// the work.
    #[must_use]
    pub fn with_diagnostics(mut self) -> Self {
        self.0.set_diagnostics(true);
        self
    }

    /// The state after the latest iteration, or at the start.
    pub fn progress(&self) -> Progress {
        self.0.trace().next_back().unwrap_or_default()
    }

    /// Why the run has ended, or `None` while it has not.
    pub fn status(&self) -> Option<Status> {
        self.0.status()
    }

    /// The RMS of the noise that the model assumes, given or estimated, before the sensitivity.
    pub fn noise_level(&self) -> f64 {
        self.0.assumptions().map_or(0.0, |assumed| assumed.noise_level)
    }

    /// Whether the paper's condition for strong convexity, and so for a linear rate, holds.
    pub fn is_strongly_convex(&self) -> bool {
        self.0.assumptions().is_some_and(|assumed| assumed.strongly_convex)
    }

    /// The denoised audio as it stands, with any loudness and even voices that the settings ask for. After
    /// [`Status::NotFinite`], the solver has no part in it.
    pub fn output(&self) -> Clip {
        let (result, mut meter) = (self.0.output(), Meter::new(&self.1, Destination::MEMORY));
        meter.measure(&result);
        meter.finisher().apply(result)
    }

    /// The method itself, whose iterates are in the model's units.
    pub(crate) fn method(&mut self) -> &mut dyn Method<f32> {
        self.0.method().expect("the last stage solves a model")
    }

    /// The share of the clip, from 0 to 1, in which the voice model is used.
    pub fn voice_share(&self) -> f64 {
        self.0.assumptions().map_or(0.0, |assumed| assumed.voice_share)
    }
}

impl Iterator for Denoiser {
    type Item = Progress;

    fn next(&mut self) -> Option<Progress> {
        // Only starting a stage can fail, and all that can have started.
        (self.0.step() == Ok(true)).then(|| self.progress())
    }
}
