use super::pitch::Pitch;
use crate::audio::Clip;
use crate::audio::samples::flushed;
use crate::vector;

/// Below this rate, too little of a voice is left to tell it by.
const LOWEST_RATE: u32 = 6000;

/// Some channels of a clip as one signal, with an RMS of 1.
pub(crate) struct Mono {
    pub signal: Vec<f32>,
    pub rate: u32,
    pub pitch: Pitch,
}

impl Mono {
    /// `None` if they are silent, or their rate is too low for a voice.
    pub fn new(clip: &Clip, channels: &[usize]) -> Option<Self> {
        Some(Self::of(Self::mixed(clip, channels)?, clip.rate()))
    }

    /// From a signal that has been [`mixed`](Self::mixed).
    pub fn of(signal: Vec<f32>, rate: u32) -> Self {
        Self { pitch: Pitch::new(&signal, rate), signal, rate }
    }

    /// The signal alone, which is quick to make.
    pub fn mixed(clip: &Clip, channels: &[usize]) -> Option<Vec<f32>> {
        let (peak, rate) = (clip.peak(), clip.rate());
        if rate < LOWEST_RATE || !peak.is_normal() {
            return None;
        }
        let (mut signal, scale) = (vec![0.0; clip.frames()], peak.recip());
        for &channel in channels {
            let own = clip.channel(channel);
            // A channel that is wired the wrong way round would cancel the others.
            let is_opposed = vector::sum(&signal, own, |sum, own| sum * (scale * own)) < 0.0;
            let scale = if is_opposed { -scale } else { scale };
            vector::blend(&mut signal, own, |sum, own| sum + scale * own);
        }
        let gain = (signal.len() as f64 / vector::norm_squared(&signal)).sqrt() as f32;
        // What is too small to matter becomes 0, since processors are slow on denormal numbers.
        signal.iter_mut().for_each(|v| *v = flushed(*v * gain));
        gain.is_finite().then_some(signal)
    }
}
