//! What is wrong with a recording, without restoring it.

use std::sync::Arc;

use super::Pipeline;
use super::cutter::{Cutter, Input};
use super::finish::Levels;
use super::job::reader_of;
use crate::audio::Clip;
use crate::restore::Assumptions;
use crate::settings::{Error, Settings, VoiceModel};
use crate::survey::damage::Damage;
use crate::survey::{Findings, Survey};

/// Tells what is wrong with a clip of any length, and what of that [`denoise`](super::denoise) would
/// remove with `settings`.
pub fn inspect(clip: &Clip, settings: &Settings) -> Result<Findings, Error> {
    let survey = Arc::new(Survey::in_full(&Survey::excerpts_of(clip)));
    inspect_stream(&survey, settings, clip.rate(), clip.channels(), 0, reader_of(clip))
}

/// The same for a recording that has been surveyed in full. It is pulled from `read` to find the changes,
/// where the voice model is used, the damage that the survey's excerpts lack, and the loudness. For that,
/// `speakers` is WAV's mask of the channels, or 0 for the usual ones.
pub fn inspect_stream<E: From<Error>>(
    survey: &Arc<Survey>,
    settings: &Settings,
    rate: u32,
    channels: usize,
    speakers: u32,
    read: impl FnMut(usize) -> Result<Input, E>,
) -> Result<Findings, E> {
    // Where the strong prior is used does not depend on what it makes of the sound.
    let mut settings = settings.clone();
    settings.voice_model = settings.voice_model.map(|_| VoiceModel::passing());
    let settings = &settings;
    let mut cutter = Cutter::new(rate, channels, read)?;
    let (mut changes, mut voiced, mut frames) = (Vec::new(), 0.0, 0);
    let mut damage = Damage::default();
    let mut levels = Levels::new(rate, channels, speakers);
    while let Some((segment, input)) = cutter.next()? {
        let local = |frame: u64| (frame - segment.context.start) as usize;
        let own = local(segment.own.start)..local(segment.own.end);
        levels.add(&input.noisy.excerpt(own.clone()));
        damage.add(&input.noisy, own, &survey.damage);
        let mut pipeline = Pipeline::new(input.noisy, segment.inner(), survey.clone(), settings)
            .starting_at(segment.context.start);
        pipeline.reach_last_solver()?;
        let Some(Assumptions { noise, voice_share, .. }) = pipeline.assumptions() else { continue };
        let found = noise.iter().flat_map(|noise| noise.changes());
        let own = found
            .map(|frame| segment.read.start + frame as u64)
            .filter(|frame| segment.own.contains(frame));
        changes.extend(own.map(|frame| hundredths(frame as f64 / f64::from(rate))));
        voiced += voice_share * (segment.own.end - segment.own.start) as f64;
        frames = segment.own.end;
    }
    let voice_share = hundredths(voiced / frames.max(1) as f64);
    let voice = survey.voice_in_words(voice_share, settings);
    let mut survey = Survey::clone(survey);
    survey.damage = damage;
    let findings = survey.findings(settings, voice_share);
    let [loudness, true_peak] =
        [levels.loudness(), levels.true_peak()].map(|it| it.map(hundredths));
    Ok(Findings { findings, changes, voice_share, voice, loudness, true_peak })
}

fn hundredths(value: f64) -> f64 {
    (100.0 * value).round() / 100.0
}
