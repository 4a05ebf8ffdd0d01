//! A clip as the model takes it: centred, in the units of its noise, with its channels in groups.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::scaled_noise::ScaledNoise;
use super::{channels, image};
use crate::audio::spectrum::Spectrum;
use crate::audio::{Clip, samples};
use crate::restore::Task;
use crate::settings::{NoiseProfile, Parameter};
use crate::survey::noise::{ChannelNoise, Estimate};
use crate::survey::offset;
use crate::survey::tones::{Tone, subtract};

/// The model's unit is the RMS of the noise, but no less than this share of the peak, so that powers
/// stay within an `f32`.
const SMALLEST_UNIT: f64 = 1e-5;
/// An echo is noise too, of about this share of the peak. The solver's tolerance and freeze count on that.
const UNIT_OF_ECHO: f64 = 0.02;

/// All that a [`Recording`] takes from the settings.
#[derive(Clone, PartialEq)]
pub(super) struct NoiseConfig {
    noise: NoiseSource,
    /// The tones that are to stay.
    wanted: Vec<Tone>,
}

#[derive(Clone, PartialEq)]
enum NoiseSource {
    /// White noise of this RMS.
    Declared(f64),
    Profile(NoiseProfile),
    Blind,
}

impl NoiseConfig {
    pub fn of(Task { settings, survey, .. }: &Task) -> Self {
        let declared =
            if settings.keep_noise { Some(0.0) } else { settings.get(Parameter::NoiseLevel) };
        let profile = || settings.profile.clone().map(NoiseSource::Profile);
        let noise =
            declared.map(NoiseSource::Declared).or_else(profile).unwrap_or(NoiseSource::Blind);
        Self { noise, wanted: survey.tones(false, settings) }
    }
}

impl NoiseSource {
    /// The noise of `clip`, from which an offset or tones may have been `subtracted`.
    fn estimate(&self, clip: &Clip, subtracted: bool, task: &Task) -> Estimate {
        let (inner, rate) = (task.inner.clone(), clip.rate());
        match self {
            Self::Declared(rms) => {
                let white = ChannelNoise::steady(Spectrum::white(*rms, rate));
                Estimate::new(vec![white; clip.channels()], inner, rate)
            }
            Self::Profile(profile) => {
                Estimate::from_profile(profile, clip, inner, subtracted, &task.survey.quiet)
            }
            Self::Blind => Estimate::blind(clip, inner, &task.survey.quiet),
        }
    }
}

pub(super) struct Recording {
    /// The inner frames in the model's units, less what is set aside to stay as it is: any offset, wanted
    /// tones, and what other channels predict.
    pub u: Arc<[f32]>,
    pub noise: ScaledNoise,
}

impl Recording {
    pub fn new(clip: &Clip, config: &NoiseConfig, task: &Task) -> Self {
        let mut clip = offset::centred(clip);
        // The harmonics of a low drone lie so close that they would pass for a floor.
        if !config.wanted.is_empty() {
            clip = Cow::Owned(subtract(&clip, &config.wanted));
        }
        let subtracted = matches!(clip, Cow::Owned(_)) || task.survey.has_lines();
        let estimate = Arc::new(config.noise.estimate(&clip, subtracted, task));
        let inner = clip.excerpt(task.inner.clone());
        let smallest = if task.tail.is_some() { UNIT_OF_ECHO } else { SMALLEST_UNIT };
        let unit = estimate.rms().max(f64::from(inner.peak()) * smallest);
        let gain = if unit > 0.0 { unit.recip() } else { 1.0 };
        let mut u = inner.scaled(gain);
        let groups = (0..clip.channels()).map(|channel| vec![channel]).collect();
        let mut noise = ScaledNoise { estimate, gain, groups };
        noise.groups = channels::group(&u, &noise);
        image::subtract_predictable(&mut u, &noise);
        Self { u, noise }
    }

    /// Some of its frames, counted from the first inner one.
    pub fn part(&self, frames: Range<usize>) -> Self {
        let ScaledNoise { estimate, gain, groups } = &self.noise;
        let Estimate { channels, inner, .. } = &**estimate;
        let u = samples::excerpt(&self.u, channels.len(), frames.clone()).into();
        let inner = inner.start + frames.start..inner.start + frames.end;
        let estimate = Estimate { channels: channels.clone(), inner, ..**estimate }.into();
        Self { u, noise: ScaledNoise { estimate, gain: *gain, groups: groups.clone() } }
    }
}
