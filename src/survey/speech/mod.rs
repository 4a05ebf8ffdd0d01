//! Whether a recording may hold speech. This needs no net, so it decides whether one is loaded and run.
//! It errs towards yes.

pub(crate) mod pitch;
pub(crate) mod texture;
mod track;

use std::cell::OnceCell;

use crate::audio::Clip;
use crate::audio::samples::flushed;
use crate::vector;
use pitch::{FRAMES_A_SECOND, Pitch};
use texture::{STEP, Texture};
pub(crate) use track::Track;

/// Below this rate, too little of a voice is left to tell it by.
const LOWEST_RATE: u32 = 6000;
/// The frames of the pitch to each side over which the evidence is gathered, and those of a syllable.
const REACH: usize = 4 * FRAMES_A_SECOND as usize;
const SYLLABLE: usize = 25;
/// Syllables move the level by this many dB, RMS, even in noise that is as loud as they are.
const LEAST_SWING: f32 = 1.2;
/// Speech holds its partials less than this even over a loud hum: with the lines that last, and without.
const MOST_HELD: [f32; 2] = [0.42, 0.24];
/// In its louder frames it holds them less still, where notes with rests between them hold them most.
const MOST_RINGING: f32 = 0.36;
/// In at least this share of its frames, speech has a pitch that glides, and is clearer than noise's.
const LEAST_GLIDING: f32 = 0.08;
const CLEAR: f32 = 0.3;

/// Whether any channel of any excerpt may hold speech.
pub(crate) fn may_hold_speech(excerpts: &[Clip]) -> bool {
    excerpts.iter().any(|clip| {
        (0..clip.channels())
            .any(|channel| Mix::new(clip, &[channel]).is_some_and(|mix| mix.may_hold_speech()))
    })
}

/// Some channels of a clip as one signal, with an RMS of 1.
pub(crate) struct Mix {
    pub signal: Vec<f32>,
    pub rate: u32,
    pub texture: Texture,
    pitch: OnceCell<Pitch>,
}

impl Mix {
    /// `None` if they are silent, or their rate is too low for a voice.
    pub fn new(clip: &Clip, channels: &[usize]) -> Option<Self> {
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
        gain.is_finite().then(|| Self {
            texture: Texture::new(&signal, rate),
            pitch: OnceCell::new(),
            signal,
            rate,
        })
    }

    pub fn pitch(&self) -> &Pitch {
        self.pitch.get_or_init(|| Pitch::new(&self.signal, self.rate))
    }

    /// Whether, somewhere, the level swings as with syllables, no notes are held, and a pitch glides.
    pub fn may_hold_speech(&self) -> bool {
        let level = &self.texture.level;
        let dips = level.zip(&level.mean(SYLLABLE / STEP), |own, around| (own - around).powi(2));
        let swing = dips.smoothed(REACH / STEP);
        let [held, moving] = self.texture.held(&level.map(|_| 1.0), REACH / STEP);
        let is_loud = level.zip(&level.mean(REACH / STEP), |own, around| f32::from(own > around));
        let [ringing, _] = self.texture.held(&is_loud, REACH / STEP);
        // The pitch costs the most, and most music does not get that far.
        let gliding = OnceCell::new();
        let glide = || self.pitch().melody(&self.pitch().clarity, CLEAR, REACH);
        (0..level.frames() as isize).any(|frame| {
            swing.row(frame)[0] > LEAST_SWING.powi(2)
                && held.row(frame)[0] < MOST_HELD[0]
                && ringing.row(frame)[0] < MOST_RINGING
                && moving.row(frame)[0] < MOST_HELD[1]
                && gliding.get_or_init(glide)[0].row(frame * STEP as isize)[0] > LEAST_GLIDING
        })
    }
}

#[cfg(test)]
mod tests;
