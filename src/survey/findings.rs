//! The survey in plain words.

use serde::{Deserialize, Serialize};

use super::FindingKind;
use super::noise::{Estimate, QuietMoments};
use super::tones::{Kind, Tone, subtract};
use super::{Survey, offset};
use crate::audio::Clip;
use crate::audio::spectrum::Spectrum;
use crate::settings::{Content, Settings};

/// Noise with half of its power below the first is rumble, and with half above the second, hiss.
const RUMBLE_HERTZ: f64 = 150.0;
const HISS_HERTZ: f64 = 1200.0;
/// Below this many hertz nothing is heard, so a rise in the level there is not counted.
const AUDIBLE_HERTZ: f64 = 35.0;
/// Noise that is this many dB under the recording is not worth a line.
const NEGLIGIBLE: f64 = 80.0;
/// The channels' levels are told apart if they differ by more dB than this.
const UNEVEN: f64 = 3.0;

/// What is wrong with a recording.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Findings {
    /// Each thing that was found.
    pub findings: Vec<Finding>,
    /// The times at which the noise changes, in seconds.
    pub changes: Vec<f64>,
    /// The share of the time, from 0 to 1, in which the voice model is used.
    pub voice_share: f64,
    /// What the content was taken to be, in plain words. The wording may change.
    pub voice: String,
    /// Its integrated loudness in LUFS, by EBU R 128. Silence has none, nor has less than 0.4 s.
    pub loudness: Option<f64>,
    /// Its highest peak in dB of full scale, between the samples too, unless it is silent.
    pub true_peak: Option<f64>,
}

/// One thing that was found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What it is.
    pub kind: FindingKind,
    /// In plain words, such as "Whine at 15.7 kHz, left". The wording may change.
    pub text: String,
    /// Its RMS in dB of full scale, in the channel where it is loudest.
    pub level: Option<f64>,
    /// The pitch of a tone, by which the settings can name it.
    pub hertz: Option<f64>,
    /// The channels that have it, from 0.
    pub channels: Vec<usize>,
    /// If not, it may be wanted. Such a tone is left in unless the settings name it, and of such noise
    /// only what is safe to remove goes.
    pub sure: bool,
    /// Whether the settings have it removed.
    pub removed: bool,
}

/// One channel's broad noise, over all the excerpts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct NoiseSummary {
    /// In dB, unless it is negligible.
    level: Option<f64>,
    /// The frequency below which half of its power lies.
    middle: f64,
    /// Whether removing the noise of all channels is likely to be a clear gain.
    sure: bool,
}

impl NoiseSummary {
    /// Of the noise that is left when the `tones` are gone.
    pub fn by_channel(excerpts: &[Clip], quiet: &QuietMoments, tones: &[Tone]) -> Vec<Self> {
        let estimate = |clip| {
            Estimate::blind(&subtract(&offset::centred(clip), tones), 0..clip.frames(), quiet)
        };
        let estimates: Vec<Estimate> = excerpts.iter().map(estimate).collect();
        let all: Vec<Vec<Spectrum>> = estimates.iter().map(Estimate::spectra).collect();
        let sure = Estimate::are_sure(&estimates);
        let least = 20.0 * excerpts.iter().map(Clip::rms).fold(0.0, f64::max).log10() - NEGLIGIBLE;
        let summary = |channel: usize| {
            let mut mean = Spectrum::mean(all.iter().map(|spectra| (&spectra[channel], 1.0)));
            let audible =
                ((AUDIBLE_HERTZ / mean.spacing).ceil() as usize).min(mean.density.len() - 1);
            let most = mean.density[audible];
            mean.density[..audible].iter_mut().for_each(|density| *density = density.min(most));
            let mut rest = mean.density.iter().sum::<f64>() / 2.0;
            let below = mean.density.iter().take_while(|&density| {
                rest -= density;
                rest > 0.0
            });
            let level = 20.0 * mean.rms(excerpts[0].rate()).log10();
            Self {
                middle: below.count() as f64 * mean.spacing,
                level: (level > least).then_some(level),
                sure,
            }
        };
        (0..excerpts[0].channels()).map(summary).collect()
    }
}

impl Survey {
    /// What was found, and whether `settings` has it removed. The voice model is used for a `voice_share`
    /// of the time.
    pub fn findings(&self, settings: &Settings, voice_share: f64) -> Vec<Finding> {
        let tones = self.tones.iter().enumerate().map(|(index, tone)| Finding {
            sure: Self::is_sure(tone, settings),
            removed: Self::is_needed(settings) && self.removes(index, settings),
            ..self.of_tone(tone)
        });
        // What the voice model removes has no steady level, but it needs its line and its switch.
        let is_unsteady = voice_share > 0.0 || (settings.keep_noise && self.speech);
        let unsteady = || {
            let (text, all) = ("Unsteady noise".into(), (0..self.noise.len()).collect());
            is_unsteady.then(|| Finding {
                level: None,
                ..Finding::new(FindingKind::Noise, text, 0.0, all)
            })
        };
        let noise = self.of_noise().or_else(unsteady).map(|found| Finding {
            removed: !(Self::is_needed(settings) && settings.keep_noise),
            ..found
        });
        let offset = self.of_offset().map(|found| Finding {
            removed: Self::is_needed(settings) && !settings.keep_offset,
            ..found
        });
        let damage = self.damage_findings(settings);
        damage
            .into_iter()
            .chain(noise)
            .chain(self.of_echo(settings))
            .chain(tones)
            .chain(offset)
            .collect()
    }

    /// An echo that was not found is listed too while the user has it removed, so that it has its switch.
    fn of_echo(&self, settings: &Settings) -> Option<Finding> {
        let sure = self.room.is_some_and(|room| room.is_sure());
        let text = match self.room {
            Some(room) if sure => format!("Echo, fading in about {:.1} s", room.decay),
            Some(room) => format!("A faint echo, fading in about {:.1} s", room.decay),
            None if settings.remove_echo => "Echo or reverberation".into(),
            None => return None,
        };
        let found = Finding::new(FindingKind::Echo, text, 0.0, (0..self.offsets.len()).collect());
        Some(Finding { level: None, sure, removed: self.removes_echo(settings), ..found })
    }

    /// What the content is taken to be, where the voice model is used for a `share` of the time.
    pub fn voice_in_words(&self, share: f64, settings: &Settings) -> String {
        let percent = (100.0 * share).round() as u32;
        let left_out = |why| format!("{why}: the voice model is left out");
        match settings.content {
            _ if percent > 0 && settings.voice_model.is_some() => {
                format!(
                    "Speech: the voice model is used {percent}% of the time, with DeepFilterNet3"
                )
            }
            _ if percent > 0 => format!("Speech: the voice model is used {percent}% of the time"),
            Content::Auto if !self.speech => left_out("Music or other sound"),
            Content::Music => left_out("Music, as chosen"),
            _ if self.wants_voice(settings) => {
                "The voice model is not needed: it is for plain speech in unsteady noise".into()
            }
            _ => left_out("As the settings ask"),
        }
    }

    fn of_noise(&self) -> Option<Finding> {
        let noisy = self.noise.iter().enumerate().filter_map(|(c, noise)| Some((c, noise.level?)));
        let (loudest, level) = noisy.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let name = match self.noise[loudest].middle {
            ..RUMBLE_HERTZ => "Rumble",
            ..HISS_HERTZ => "Background noise",
            _ => "Hiss",
        };
        let (most, less): (Vec<_>, Vec<_>) =
            noisy.clone().partition(|other| other.1 >= level - UNEVEN);
        let part = |channels: &[(usize, f64)]| {
            let level = channels.iter().map(|channel| channel.1).reduce(f64::max)?;
            Some(format!(
                "{}{}",
                decibels(level),
                self.place(&channels.iter().map(|c| c.0).collect::<Vec<_>>())
            ))
        };
        let parts: Vec<String> = [part(&most), part(&less)].into_iter().flatten().collect();
        let (parts, sure) = (parts.join("; "), self.noise[loudest].sure);
        let text = match sure {
            true => format!("{name} at {parts}"),
            false => format!("Possibly {} at {parts}", name.to_lowercase()),
        };
        let channels = noisy.map(|c| c.0).collect();
        Some(Finding { sure, ..Finding::new(FindingKind::Noise, text, level, channels) })
    }

    fn of_tone(&self, tone: &Tone) -> Finding {
        let name = match tone.kind {
            Kind::Hum => "Hum",
            Kind::Buzz => "Buzz",
            Kind::Whine => "Whine",
            Kind::Motor => "Motor",
        };
        let pitch = match tone.hertz {
            ..100.0 => format!("{:.1} Hz", tone.hertz),
            ..1000.0 => format!("{:.0} Hz", tone.hertz),
            ..10_000.0 => format!("{:.2} kHz", tone.hertz / 1000.0),
            _ => format!("{:.1} kHz", tone.hertz / 1000.0),
        };
        let channels: Vec<usize> =
            (0..self.offsets.len()).filter(|c| tone.channels >> c & 1 == 1).collect();
        let text = format!("{name} at {pitch}{}", self.place(&channels));
        Finding {
            hertz: Some((tone.hertz * 100.0).round() / 100.0),
            ..Finding::new(FindingKind::Tone, text, tone.level, channels)
        }
    }

    fn of_offset(&self) -> Option<Finding> {
        let channels: Vec<usize> =
            (0..self.offsets.len()).filter(|&c| self.offsets[c] != 0.0).collect();
        let largest =
            channels.iter().map(|&c| f64::from(self.offsets[c].abs())).reduce(f64::max)?;
        let level = 20.0 * largest.log10();
        let text = format!("DC offset at {}{}", decibels(level), self.place(&channels));
        Some(Finding::new(FindingKind::Offset, text, level, channels))
    }

    /// The words for some channels, after a comma, unless they are all.
    pub(super) fn place(&self, channels: &[usize]) -> String {
        let numbers =
            || channels.iter().map(|c| (c + 1).to_string()).collect::<Vec<_>>().join(", ");
        match (self.damage.channels.len(), channels) {
            (count, _) if count == channels.len() => String::new(),
            (2, [0]) => ", left".into(),
            (2, _) => ", right".into(),
            (_, [_]) => format!(", channel {}", numbers()),
            _ => format!(", channels {}", numbers()),
        }
    }
}

impl Finding {
    fn new(kind: FindingKind, text: String, level: f64, channels: Vec<usize>) -> Self {
        let level = Some((level * 10.0).round() / 10.0);
        Self { kind, text, level, hertz: None, channels, sure: true, removed: true }
    }
}

fn decibels(level: f64) -> String {
    format!("{} dB", level.round() as i32).replace('-', "−")
}
