//! Whether a voice was recorded in an echoing room. A net, which `scripts/training/echo.py` trains,
//! hears how loud the echo is and how fast it fades.

mod features;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::offset;
use super::speech::{Mono, Track, pitch, plain_speech};
use crate::audio::Clip;
use crate::net::ConvNet;
use features::FEATURES;
pub(crate) use features::FRAMES_A_SECOND;
pub use features::echo_features;

/// Rises whenever the features change their meaning.
const VERSION: u8 = 1;
/// For each frame: how much it tells, as a logarithm; the echo's level; and its decay, in doublings.
const OUTPUTS: usize = 3;
/// The echo over the wanted sound, in dB, from which it is removed unasked. Of a fainter one, the
/// filter takes as much voice as echo.
const SURE: f32 = -14.0;
/// From here it is listed, and left in. Where a recording's echo goes, it goes in full down to this.
const AUDIBLE: f32 = -16.0;
/// Under this a stretch is dry, and is left alone even then.
const DRY: f32 = -19.0;
/// The evidence is pooled over this many frames to each side: three seconds.
const REACH: usize = 150;
/// An excerpt with less speech than this many frames, two seconds, is no evidence of a room.
const LEAST_SPEECH: f32 = 100.0;

static NET: LazyLock<ConvNet> = LazyLock::new(|| {
    ConvNet::read(include_bytes!("network.bin"), VERSION, FEATURES, OUTPUTS)
        .expect("the built-in weights fit the features")
});

/// The room in which a recording's speech was heard.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Room {
    /// All that comes over 50 ms late, in dB over the rest.
    pub level: f32,
    /// The seconds in which the echo falls by 60 dB.
    pub decay: f32,
}

impl Room {
    /// That of the excerpts whose speech has an audible echo, if there are any.
    pub fn find(excerpts: &[Clip]) -> Option<Self> {
        let rooms: Vec<Self> = excerpts.iter().filter_map(Self::heard_in).collect();
        let mean = |of: fn(&Self) -> f32| rooms.iter().map(of).sum::<f32>() / rooms.len() as f32;
        (!rooms.is_empty()).then(|| Self { level: mean(|it| it.level), decay: mean(|it| it.decay) })
    }

    fn heard_in(clip: &Clip) -> Option<Self> {
        let Hearing { weight, level, decay, speech } = Hearing::of(clip, false)?;
        let total = |track: &Track| track.values().iter().sum::<f32>();
        let mean = |track: &Track| total(&track.zip(&weight, |a, b| a * b)) / total(&weight);
        let room = Self { level: mean(&level), decay: mean(&decay).exp2() };
        (total(&speech) >= LEAST_SPEECH && room.level > AUDIBLE).then_some(room)
    }

    /// Whether its echo is removed unless the user says otherwise.
    pub fn is_sure(&self) -> bool {
        self.level > SURE
    }
}

/// For each frame, from 0 to 1: how surely it is speech with an echo. If the clip `is_a_voice`, all of it
/// counts as speech. `None` if no frame is.
pub(crate) fn echoing_speech(clip: &Clip, is_a_voice: bool) -> Option<Track> {
    let hearing = Hearing::of(clip, is_a_voice)?;
    let echoing = pooled(&hearing.level, &hearing.weight).ramp([DRY, AUDIBLE]);
    Some(echoing.zip(&hearing.speech, |a, b| a * b)).filter(|track| !track.is_zero())
}

/// What the nets say of each frame.
struct Hearing {
    /// How much the frame tells of the room. That is most where a word has just ended.
    weight: Track,
    level: Track,
    decay: Track,
    speech: Track,
}

impl Hearing {
    /// `None` if the clip is silent or dry throughout, which spares the search for speech.
    fn of(clip: &Clip, is_a_voice: bool) -> Option<Self> {
        let (channels, rate): (Vec<usize>, _) = ((0..clip.channels()).collect(), clip.rate());
        let signal = Mono::mixed(&offset::centred(clip), &channels)?;
        let answers = Track::new(NET.apply(&features::of(&signal, rate)), OUTPUTS);
        let [weight, level, decay] = [0, 1, 2].map(|output| answers.across(output..output + 1));
        let weight = weight.map(|log| log.clamp(-20.0, 20.0).exp());
        if pooled(&level, &weight).values().iter().all(|&level| level <= DRY) {
            return None;
        }
        let speech = if is_a_voice {
            weight.map(|_| 1.0)
        } else {
            let step = (pitch::FRAMES_A_SECOND / FRAMES_A_SECOND) as f32;
            plain_speech(&Mono::of(signal, rate)).resampled(0.0, step, weight.frames())
        };
        let weight = weight.zip(&speech, |weight, speech| weight * (speech + 1e-6));
        Some(Self { weight, level, decay, speech })
    }
}

fn pooled(values: &Track, weight: &Track) -> Track {
    let sums = values.zip(weight, |a, b| a * b).smoothed(REACH);
    sums.zip(&weight.smoothed(REACH), |sum, weight| sum / weight.max(f32::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_inference_is_the_trainers() {
        assert!(super::NET.error_on(include_bytes!("network.check")) < 1e-2);
    }
}
