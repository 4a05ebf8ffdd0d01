//! Trained priors for speech, which inform Studio's weights. `docs/study/voice-model.md` describes them.
//!
//! [`prior`] is the interface, and [`built_in`] the one prior that there is. Under `auto`, a prior is asked
//! only about plain speech.

mod advice;
mod bands;
mod built_in;
mod features;
mod guide;
mod levels;
mod need;
mod net;
mod prior;
mod tracks;
mod training;

use std::ops::Range;

use super::Task;
use crate::audio::Clip;
use crate::settings::Content;
use crate::survey::noise::Estimate;
use crate::survey::offset;
use crate::survey::speech::{Mono, plain_speech};
use built_in::BuiltIn;
#[cfg(feature = "web")]
pub(crate) use built_in::load;
pub(super) use levels::window_for;
pub(super) use prior::Reviser;
use prior::{Advice, Speech, VoicePrior};
pub(super) use training::GuideInputs;

/// The prior that a task comes down to.
#[derive(Clone, Copy)]
pub(super) struct PriorChoice {
    prior: &'static dyn VoicePrior,
    /// Whether the user has said that the recording is a voice.
    is_declared: bool,
}

impl PriorChoice {
    /// `None` unless a prior is wanted, and loaded.
    pub fn of(Task { settings, survey, .. }: &Task) -> Option<Self> {
        let prior = survey.wants_voice(settings).then(BuiltIn::get)??;
        Some(Self { prior, is_declared: settings.content == Content::Voice })
    }

    fn advise(self, clip: &Clip, channels: &[usize], noise: &Estimate) -> Option<Box<dyn Advice>> {
        let mono = &Mono::new(clip, channels)?;
        let plain =
            &if self.is_declared { mono.pitch.clarity.map(|_| 1.0) } else { plain_speech(mono) };
        if plain.is_zero() {
            return None;
        }
        self.prior.advise(&Speech {
            clip,
            channels,
            mono,
            noise,
            plain,
            is_declared: self.is_declared,
        })
    }
}

impl PartialEq for PriorChoice {
    fn eq(&self, other: &Self) -> bool {
        (self.prior.id(), self.is_declared) == (other.prior.id(), other.is_declared)
    }
}

/// What a prior says of a clip.
pub(super) struct Voice {
    /// For each group of channels, unless the prior is left out of it.
    advice: Vec<Option<Box<dyn Advice>>>,
    inner: Range<usize>,
}

impl Voice {
    /// The channels of each group carry the same sound, so the prior takes them as one.
    pub fn new(
        clip: &Clip,
        groups: &[Vec<usize>],
        noise: &Estimate,
        choice: Option<PriorChoice>,
    ) -> Self {
        let asked = choice.map(|choice| (choice, offset::centred(clip)));
        let advise = |channels: &Vec<usize>| {
            asked.as_ref().and_then(|(choice, centred)| choice.advise(centred, channels, noise))
        };
        Self { advice: groups.iter().map(advise).collect(), inner: noise.inner.clone() }
    }

    /// The window that the prior suits, if it is used in most of the clip.
    pub fn window(&self) -> Option<usize> {
        let mostly = self.advice.iter().flatten().find(|one| one.share(self.inner.clone()) > 0.5);
        mostly.map(|advice| advice.window())
    }

    /// The share of the inner frames in which the prior is used, in the group where that is greatest.
    pub fn share(&self) -> f64 {
        self.advice.iter().flatten().map(|one| one.share(self.inner.clone())).fold(0.0, f64::max)
    }

    /// Each group's, for a transform with so many `bins` that begins at sample `first` of the clip.
    pub fn revisers(
        &self,
        first: usize,
        bins: usize,
        sensitivity: f32,
    ) -> impl Iterator<Item = Option<Reviser<'_>>> {
        self.advice
            .iter()
            .map(move |advice| Some(advice.as_ref()?.reviser(first, bins, sensitivity)))
    }
}
