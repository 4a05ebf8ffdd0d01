//! A trained prior for speech, which informs Studio's weights. `docs/study/voice-model.md` describes it.
//!
//! The [net] is RNNoise. The [guide] weighs what it says against the steady noise. Their [advice] is
//! taken where there is a [need] for it, and under `auto` only in the [presence] of plain speech.

mod advice;
mod bands;
mod cues;
mod guide;
mod heard;
mod lesson;
mod levels;
mod model;
mod need;
mod net;
mod presence;

use std::ops::Range;

use super::Task;
use crate::audio::Clip;
use crate::settings::Content;
use crate::survey::noise::Estimate;
use crate::survey::offset;
use crate::survey::speech::Mix;
use crate::vector::rough_log2;
use advice::Advice;
pub(super) use advice::Adviser;
use cues::Cues;
use heard::Heard;
pub(super) use lesson::Lesson;
use levels::Levels;
pub(super) use levels::window_for;
use model::Model;
#[cfg(feature = "web")]
pub(crate) use model::load;

/// The content that a task comes down to: music, unless the nets are wanted and loaded.
pub(super) fn content(Task { settings, survey, .. }: &Task) -> Content {
    if survey.wants_voice(settings) && Model::get().is_some() {
        settings.content
    } else {
        Content::Music
    }
}

/// What the nets say of a clip.
pub(super) struct Voice {
    /// For each group of channels, unless the nets are left out of it.
    advice: Vec<Option<Advice>>,
    inner: Range<usize>,
    rate: u32,
}

impl Voice {
    /// The channels of each group carry the same sound, so the net hears them as one.
    pub fn new(clip: &Clip, groups: &[Vec<usize>], estimate: &Estimate, content: Content) -> Self {
        let centred = (content != Content::Music).then(|| offset::centred(clip));
        let advice = groups
            .iter()
            .map(|channels| advise(centred.as_ref()?, channels, estimate, content))
            .collect();
        Self { advice, inner: estimate.inner.clone(), rate: clip.rate() }
    }

    /// The window that the guide knows, if it is used in most of the clip.
    pub fn window(&self) -> Option<usize> {
        (self.share() > 0.5).then(|| window_for(self.rate))
    }

    /// The share of the inner frames in which the nets are used, in the group where that is greatest.
    pub fn share(&self) -> f64 {
        let share = |advice: &Advice| {
            let trust =
                &advice.trust.values()[self.inner.start / advice.hop..=self.inner.end / advice.hop];
            trust.iter().map(|&trust| f64::from(trust)).sum::<f64>() / trust.len() as f64
        };
        self.advice.iter().flatten().map(share).fold(0.0, f64::max)
    }
}

fn advise(
    clip: &Clip,
    channels: &[usize],
    estimate: &Estimate,
    content: Content,
) -> Option<Advice> {
    let model = Model::get()?;
    let mix = Mix::new(clip, channels)
        .filter(|mix| content == Content::Voice || mix.may_hold_speech())?;
    let heard = Heard::new(&model.network, &mix);
    let levels = Levels::new(clip, channels, estimate);
    let mut trust = need::need(&heard, &levels, content == Content::Voice);
    if content == Content::Auto {
        trust = trust.zip(&levels.aligned(&presence::presence(&heard, &mix), 0.0), |a, b| a * b);
    }
    // A running mean leaves specks where there should be nothing.
    let trust = trust.ramp([1e-3, 1.0]);
    if trust.values().iter().all(|&trust| trust == 0.0) {
        return None;
    }
    let cues = Cues::new(&heard, &levels);
    let mut terms = model.guide.terms(&cues);
    // The guide aims for the least error, which leaves a haze of noise around the words. So its SNR is
    // multiplied by the net's gain.
    let gains = levels.aligned(&heard.gains, 0.0);
    terms[0] = terms[0].zip(&gains, |constant, gain| constant + rough_log2(gain.max(0.01)));
    Some(Advice { terms, snr: cues.snr, trust, hop: levels.hop })
}
