//! Trained priors for speech, which inform Studio's weights. `docs/study/voice-model.md` describes them.
//!
//! [`prior`] is the interface. Every build has the one that is [`built_in`], and the user may supply a
//! [`strong`] one too. Under `auto`, a prior is asked only about plain speech.

mod advice;
mod bands;
mod built_in;
mod features;
mod guide;
mod levels;
mod need;
mod net;
mod prior;
mod strong;
mod tracks;
mod training;

use std::ops::Range;

use super::Task;
use crate::audio::Clip;
use crate::settings::{Content, VoiceModel};
use crate::survey::noise::Estimate;
use crate::survey::offset;
use crate::survey::speech::{Mono, Track, plain_speech};
use crate::vector::greater;
use built_in::BuiltIn;
#[cfg(feature = "web")]
pub(crate) use built_in::load;
use levels::Levels;
pub(super) use levels::window_for;
use prior::{Advice, Speech, VoicePrior};
pub(super) use prior::{Cells, Reviser};
use tracks::RnnoiseTracks;
pub(super) use training::GuideInputs;

/// The priors that a task comes down to.
#[derive(Clone, PartialEq)]
pub(super) struct PriorChoice {
    strong: Option<VoiceModel>,
    /// Whether the user has said that the recording is a voice.
    is_declared: bool,
}

impl PriorChoice {
    /// `None` unless a prior is wanted, and the built-in one is loaded.
    pub fn of(Task { settings, survey, .. }: &Task) -> Option<Self> {
        survey.wants_voice(settings).then(BuiltIn::get)??;
        Some(Self {
            strong: settings.voice_model.clone(),
            is_declared: settings.content == Content::Voice,
        })
    }

    fn advise(
        &self,
        clip: &Clip,
        channels: &[usize],
        noise: &Estimate,
        task: &Task,
    ) -> Option<Opinions> {
        let (mono, built_in, is_declared) =
            (Mono::new(clip, channels)?, BuiltIn::get()?, self.is_declared);
        let plain = if is_declared { mono.pitch.clarity.map(|_| 1.0) } else { plain_speech(&mono) };
        if plain.is_zero() {
            return None;
        }
        let (rnnoise, levels) = (
            RnnoiseTracks::new(&built_in.network, &mono, &plain),
            Levels::new(clip, channels, noise),
        );
        let (plain, hop) = (levels.aligned(&plain, 0.0), levels.hop);
        let echo = |frame: usize| {
            task.tail.map_or(0.0, |tail| tail.presence_at(task.first + (frame * hop) as u64))
        };
        let echo = Track::new((0..plain.frames()).map(echo).collect(), 1);
        let speech =
            Speech { mono, inner: noise.inner.clone(), rnnoise, levels, plain, is_declared };

        let needs = need::needs(&speech, &echo);
        let is_needed = needs.each_ref().map(|need| mean_in(need, hop, &speech.inner) > 0.0);
        let priors = [Some(built_in as &dyn VoicePrior), self.strong.as_ref().map(|it| it as _)];
        let advice =
            [0, 1].map(|i| priors[i].filter(|_| is_needed[i])?.advise(&speech, needs[i].clone()));
        let taken = needs.into_iter().zip(&advice).filter(|it| it.1.is_some()).map(|it| it.0);
        let trust = taken.reduce(|a, b| a.zip(&b, greater));
        let share = trust.map_or(0.0, |trust| mean_in(&trust, hop, &speech.inner));
        Some(Opinions { advice, share, suits_strong_prior: is_needed[1] })
    }
}

/// The mean over some samples of a track whose frames are `hop` apart.
fn mean_in(track: &Track, hop: usize, samples: &Range<usize>) -> f64 {
    let values = &track.values()[samples.start / hop..=samples.end / hop];
    values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64
}

/// What the priors say of one group of channels.
#[derive(Default)]
struct Opinions {
    /// The built-in one's and the strong one's, unless it is left out.
    advice: [Option<Box<dyn Advice>>; 2],
    /// How far any advice is taken in the inner frames, as a mean from 0 to 1.
    share: f64,
    suits_strong_prior: bool,
}

/// What the priors say of a clip.
pub(super) struct Voice {
    groups: Vec<Opinions>,
    rate: u32,
}

impl Voice {
    /// The channels of each group carry the same sound, so a prior takes them as one.
    pub fn new(
        clip: &Clip,
        groups: &[Vec<usize>],
        noise: &Estimate,
        task: &Task,
        choice: Option<PriorChoice>,
    ) -> Self {
        let asked = choice.map(|choice| (choice, noise.view_of(offset::centred(clip))));
        let advise = |channels: &Vec<usize>| {
            let (choice, centred) = asked.as_ref()?;
            choice.advise(centred, channels, noise, task)
        };
        Self {
            groups: groups.iter().map(|group| advise(group).unwrap_or_default()).collect(),
            rate: clip.rate(),
        }
    }

    /// The window that the priors suit, if they are used in most of the clip.
    pub fn window(&self) -> Option<usize> {
        (self.share() > 0.5).then(|| window_for(self.rate))
    }

    /// The share of the inner frames in which a prior is used, in the group where that is greatest.
    pub fn share(&self) -> f64 {
        self.groups.iter().map(|group| group.share).fold(0.0, f64::max)
    }

    /// Whether the strong prior is used, or would be if there were one.
    pub fn suits_strong_prior(&self) -> bool {
        self.groups.iter().any(|group| group.suits_strong_prior)
    }

    /// Each group's, for a transform with so many `bins` that begins at sample `first` of the clip.
    pub fn revisers(
        &self,
        first: usize,
        bins: usize,
        sensitivity: f32,
    ) -> impl Iterator<Item = [Option<Reviser<'_>>; 2]> {
        self.groups.iter().map(move |group| {
            group
                .advice
                .each_ref()
                .map(|advice| Some(advice.as_ref()?.reviser(first, bins, sensitivity)))
        })
    }
}
