//! What is wrong with a recording, without restoring it.

use std::sync::Arc;

use super::Pipeline;
use super::cutter::{Cutter, Input};
use super::job::reader_of;
use crate::audio::Clip;
use crate::settings::{Error, Settings};
use crate::survey::noise::Estimate;
use crate::survey::{Findings, Survey, offset};

/// Tells what is wrong with a clip of any length, and what of that [`denoise`](super::denoise) would
/// remove with `settings`.
pub fn inspect(clip: &Clip, settings: &Settings) -> Result<Findings, Error> {
    let survey = Arc::new(Survey::in_full(&Survey::excerpts_of(clip)));
    inspect_stream(&survey, settings, clip.rate(), clip.channels(), reader_of(clip))
}

/// The same for a recording that has been surveyed in full. It is pulled from `read` to find the changes.
pub fn inspect_stream<E: From<Error>>(
    survey: &Arc<Survey>,
    settings: &Settings,
    rate: u32,
    channels: usize,
    read: impl FnMut(usize) -> Result<Input, E>,
) -> Result<Findings, E> {
    let (mut cutter, mut changes) = (Cutter::new(rate, channels, read)?, Vec::new());
    while let Some((segment, input)) = cutter.next()? {
        let clip = Pipeline::new(input.noisy, segment.inner(), survey.clone(), settings)
            .into_last_input()?;
        let estimate = Estimate::blind(&offset::centred(&clip), segment.inner(), &survey.pauses);
        let frames = estimate.changes().into_iter().map(|frame| segment.read.start + frame as u64);
        let own = frames.filter(|frame| segment.own.contains(frame));
        changes.extend(own.map(|frame| (100.0 * frame as f64 / f64::from(rate)).round() / 100.0));
    }
    Ok(Findings { findings: survey.findings(settings), changes })
}
