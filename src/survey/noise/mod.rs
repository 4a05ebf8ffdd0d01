//! Estimates the noise in a recording, from a sample of it or blindly.

mod bands;
mod bass;
mod changes;
mod curve;
mod drift;
mod elsewhere;
mod estimate;
mod floor;
mod gate;
mod holes;
mod learnt;
mod level;
mod pauses;
mod spectrogram;
#[cfg(test)]
mod testing;
mod trust;
mod wash;
mod white;

use std::ops::Range;

use crate::audio::Clip;
use crate::audio::spectrum::Spectrum;
use estimate::Stretch;
pub(crate) use estimate::{ChannelNoise, Estimate};
use floor::Floor;
pub(crate) use learnt::from_sample;
use level::Level;
use spectrogram::Spectrogram;
pub(crate) use white::white_level;

/// The window is long enough to part the harmonics of a note, and short enough to fit between words.
const WINDOW_SECONDS: f64 = 0.09;
/// With fewer frames, a note cannot be told from noise.
const FEWEST_FRAMES: usize = 6;
/// A noise that is heard for this long in a segment is estimated without the context, which saves time.
const AMPLE_SECONDS: f32 = 8.0;

fn window(rate: u32) -> usize {
    crate::stft::window::len_for(WINDOW_SECONDS, rate)
}

fn spectrogram_of(clip: &Clip, channel: usize) -> Spectrogram {
    Spectrogram::of_channel(clip, channel, window(clip.rate()))
}

/// Calls `work` for each channel, but for those that are an earlier one again or its opposite.
fn by_channel<T: Clone>(clips: &[Clip], work: impl Fn(usize) -> T) -> Vec<T> {
    let mut results: Vec<T> = Vec::new();
    for channel in 0..clips[0].channels() {
        let is_twin = |&other: &usize| clips.iter().all(|clip| clip.are_twins(channel, other));
        results.push(
            (0..channel).find(is_twin).map_or_else(|| work(channel), |twin| results[twin].clone()),
        );
    }
    results
}

/// By channel, the spectrum of the quietest pause in the `excerpts` of a recording.
pub(super) fn pauses_in(excerpts: &[Clip]) -> Vec<Option<Spectrum>> {
    by_channel(excerpts, |channel| {
        let heard: Vec<_> = excerpts.iter().map(|clip| spectrogram_of(clip, channel)).collect();
        elsewhere::quietest_pause(&heard)
    })
}

impl Estimate {
    /// Finds the noise under whatever else the frames `inner` of `clip` hold. Where in doubt, it finds
    /// less. `pauses` are by channel, from anywhere in the recording.
    pub fn blind(clip: &Clip, inner: Range<usize>, pauses: &[Option<Spectrum>]) -> Self {
        let channels = by_channel(std::slice::from_ref(clip), |channel| {
            let pause = pauses.get(channel).and_then(Option::as_ref);
            channel_noise(spectrogram_of(clip, channel), &inner, pause)
        });
        Self { channels, inner, rate: clip.rate() }
    }
}

fn channel_noise(
    mut heard: Spectrogram,
    inner: &Range<usize>,
    pause: Option<&Spectrum>,
) -> ChannelNoise {
    let silence = heard.spectrum(&vec![0.0; heard.bins]);
    if heard.frames() < FEWEST_FRAMES {
        return ChannelNoise::steady(silence);
    }
    let mut bands = bands::split(&heard);
    let gate = gate::take_out(&mut heard, &bands);
    if gate.is_some() {
        bands = bands::split(&heard);
    }
    let found = changes::stretches(&bands, heard.frames(), heard.frame_seconds());

    let mut stretches = Vec::new();
    for frames in found.iter().rev() {
        let before = frames.start.checked_sub(1).map(|frame| heard.centres[frame]);
        let start = before.map_or(0, |before| before.midpoint(heard.centres[frames.start]));
        let mut part = heard.split_off(frames.start);
        let inside =
            |centres: &[usize]| centres.iter().filter(|centre| inner.contains(centre)).count();
        if inside(&part.centres) as f32 * part.frame_seconds() > AMPLE_SECONDS {
            let centres = part.centres.clone();
            part.retain(|frame| inner.contains(&centres[frame]));
        }
        let (spectrum, drift) =
            steady_noise(part, pause).unwrap_or((silence.clone(), Level::default()));
        stretches.push(Stretch { start, spectrum, drift });
    }
    stretches.reverse();
    ChannelNoise { stretches, gate: gate.unwrap_or_default() }
}

/// The spectrum and the drift of a noise that keeps its colour, unless there is too little to go by.
fn steady_noise(mut heard: Spectrogram, pause: Option<&Spectrum>) -> Option<(Spectrum, Level)> {
    let drift = (heard.frames() >= FEWEST_FRAMES).then(|| drift::take_out(&mut heard))?;
    if heard.frames() < FEWEST_FRAMES {
        return None;
    }
    let floor = Floor::new(&heard);
    let mut noise = trust::believable(&floor);
    holes::fill(&mut noise, &heard);
    pauses::raise(&mut noise, &heard, &floor);
    let pause = pause.map(|pause| heard.bins_of(pause));
    if let Some(pause) = &pause {
        elsewhere::heed(&mut noise, pause, &heard, &floor);
    }
    wash::spare(&mut noise, pause.as_deref(), &heard, &floor);
    bass::weigh(&mut noise, &heard, &floor);
    Some((heard.spectrum(&noise), drift))
}
