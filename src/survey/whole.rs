use std::convert::Infallible;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::damage::{Damage, Detector, Excess, Interference};
use super::echo::Room;
use super::excerpts::Excerpts;
use super::findings::NoiseSummary;
use super::noise::QuietMoments;
use super::offset;
use super::speech::Presence;
use super::tones::{self, Tone};
use crate::audio::Clip;
use crate::settings::{Content, Model, Parameter, Settings};

/// A pitch in the settings names the nearest tone, if that is within this share of it.
const NAMING: f64 = 0.02;

/// What a few excerpts tell of a whole recording. It depends on the samples alone, so every segment is
/// given the same, whoever solves it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    /// By channel, the DC offset, or 0 if there is none to speak of.
    pub(crate) offsets: Vec<f32>,
    pub(crate) tones: Vec<Tone>,
    pub(crate) quiet: QuietMoments,
    /// Whether there may be speech.
    pub(crate) speech: bool,
    pub(crate) room: Option<Room>,
    /// By channel, for the findings alone.
    pub(super) noise: Vec<NoiseSummary>,
    pub(crate) damage: Damage,
}

impl Survey {
    /// Whether any stage but repair reads a survey under `settings`.
    pub fn is_needed(settings: &Settings) -> bool {
        settings.model != Model::Paper
    }

    /// Surveys the [`Excerpts`] of a recording.
    pub fn of(excerpts: &[Clip]) -> Self {
        Self { tones: tones_of(excerpts), ..Self::without_tones(excerpts) }
    }

    fn without_tones(excerpts: &[Clip]) -> Self {
        let presence = Presence::in_excerpts(excerpts);
        let speech = presence >= Presence::Possible;
        let centred: Vec<Clip> =
            excerpts.iter().map(|clip| offset::centred(clip).into_owned()).collect();
        let quiet = QuietMoments::of(&centred);
        Self {
            offsets: offset::find(excerpts),
            // The voice model would hear no voice in the side, and leave its wind and its typing in.
            quiet: if presence == Presence::Plain {
                quiet
            } else {
                quiet.or_of_mid_and_side(&centred)
            },
            speech,
            room: speech.then(|| Room::find(excerpts)).flatten(),
            ..Self::default()
        }
    }

    /// Only what the stages read under `settings`.
    pub fn for_settings(excerpts: &[Clip], settings: &Settings) -> Self {
        let survey = if Self::denoises(settings) { Self::of(excerpts) } else { Self::default() };
        if settings.repair { survey.with_damage(excerpts) } else { survey }
    }

    /// The same, with the damage even if it is not to be repaired, on up to two `threads`.
    pub fn on_threads(excerpts: &[Clip], settings: &Settings, threads: usize) -> Self {
        if !Self::denoises(settings) {
            return Self::default().with_damage(excerpts);
        } else if threads <= 1 {
            return Self::of(excerpts).with_damage(excerpts);
        }
        let (mut rest, mut tones) = (Self::default(), Vec::new());
        std::thread::scope(|scope| {
            scope.spawn(|| rest = Self::without_tones(excerpts).with_damage(excerpts));
            tones = tones_of(excerpts);
        });
        Self { tones, ..rest }
    }

    fn denoises(settings: &Settings) -> bool {
        Self::is_needed(settings) && !settings.is_repair_alone()
    }

    /// The same, once it has looked for damage too.
    fn with_damage(self, excerpts: &[Clip]) -> Self {
        Self { damage: Damage::of(excerpts), ..self }
    }

    /// The same, with what only the findings need.
    pub fn in_full(excerpts: &[Clip]) -> Self {
        let survey = Self::of(excerpts).with_damage(excerpts);
        Self { noise: NoiseSummary::by_channel(excerpts, &survey.quiet, &survey.tones), ..survey }
    }

    /// Whether the voice model is to listen to the recording under `settings`.
    pub fn wants_voice(&self, settings: &Settings) -> bool {
        let is_asked = match settings.content {
            // Whoever declares the noise has said what is to go.
            Content::Auto => self.speech && settings.get(Parameter::NoiseLevel).is_none(),
            Content::Voice => true,
            Content::Music => false,
        };
        is_asked && Self::is_needed(settings) && !settings.keep_noise
    }

    /// Whether echo is to be removed under `settings`.
    pub(crate) fn removes_echo(&self, settings: &Settings) -> bool {
        let by_default = self.room.is_some_and(|room| room.is_sure())
            && settings.content != Content::Music
            && settings.get(Parameter::NoiseLevel).is_none()
            && !settings.keeps_all_but_damage();
        Self::is_needed(settings) && !settings.keep_echo && (settings.remove_echo || by_default)
    }

    /// The excerpts of a recording in memory.
    pub(crate) fn excerpts_of(clip: &Clip) -> Vec<Clip> {
        let read = |frames: Range<u64>| {
            Ok::<_, Infallible>(clip.excerpt(frames.start as usize..frames.end as usize))
        };
        let Ok(excerpts) =
            Excerpts::new(clip.frames() as u64, clip.channels(), clip.rate()).read(read);
        excerpts
    }

    /// Whether it found an offset or a tone.
    pub(crate) fn has_lines(&self) -> bool {
        !self.tones.is_empty() || self.offsets.iter().any(|&offset| offset != 0.0)
    }

    /// The place of the tone that a pitch in the settings stands for.
    pub fn tone_at(&self, hertz: f64) -> Option<usize> {
        let distances = self.tones.iter().map(|tone| (tone.hertz / hertz - 1.0).abs()).enumerate();
        distances
            .filter(|near| near.1 <= NAMING)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|near| near.0)
    }

    /// Whether a tone is noise for sure. One that is in the noise sample is.
    pub(super) fn is_sure(tone: &Tone, settings: &Settings) -> bool {
        tone.sure
            || settings
                .profile
                .as_ref()
                .is_some_and(|profile| tone.is_in(profile.spacing(), &profile.levels()))
    }

    /// Whether the tone at `index` is to be subtracted.
    pub(super) fn removes(&self, index: usize, settings: &Settings) -> bool {
        let is_among =
            |pitches: &[f64]| pitches.iter().any(|&hertz| self.tone_at(hertz) == Some(index));
        let by_default = || !settings.keep_tones && Self::is_sure(&self.tones[index], settings);
        !is_among(&settings.keep_hz) && (is_among(&settings.remove_hz) || by_default())
    }

    /// The tones that are to be subtracted, or else those that are to stay.
    pub(crate) fn tones(&self, removed: bool, settings: &Settings) -> Vec<Tone> {
        let chosen =
            (0..self.tones.len()).filter(|&index| self.removes(index, settings) == removed);
        chosen.map(|index| self.tones[index].clone()).collect()
    }
}

/// A phone's buzz is damage, and its harmonics must not pass for whines.
fn tones_of(excerpts: &[Clip]) -> Vec<Tone> {
    let without_buzz = |clip| Excess::subtracted(clip, &Interference::find(clip));
    let cleared: Vec<Option<Clip>> = excerpts.iter().map(without_buzz).collect();
    if cleared.iter().all(Option::is_none) {
        return tones::find(excerpts);
    }
    let each = cleared.into_iter().zip(excerpts);
    tones::find(
        &each.map(|(cleared, clip)| cleared.unwrap_or_else(|| clip.clone())).collect::<Vec<_>>(),
    )
}
