//! The ISNR of every iterate, without building its mix.
//!
//! With `x` the iterate, `w` the noisy signal and `c` the clean one, the mix that leaves a share `m` has
//!
//! ```text
//! ‖(1 − m)x + mw − c‖² = (1 − m)‖x − c‖² + m‖w − c‖² − m(1 − m)‖x − w‖²
//! ```
//!
//! so the ISNRs of a whole run follow a new reduction with no further pass over the samples.

use std::ops::Range;
use std::sync::Arc;

use crate::audio::Clip;
use crate::audio::measure::ratio_in_decibels;
use crate::restore::{Change, Guess};
use crate::vector::{distance_squared, norm_squared};

/// Of all that a guess has removed, this share is taken to be sound that was too faint to see, or damage
/// and tones that were not quite matched. So no estimate passes 20 dB.
const UNSEEN: f64 = 0.01;

/// From the squared distances of the recording and of an output from a `guess`.
pub(super) fn estimated_isnr(guess: &Guess, before: f64, after: f64) -> Option<f64> {
    let doubt = guess.doubt + UNSEEN * before;
    ratio_in_decibels(before + doubt, after + doubt)
}

/// What a stage's iterates are held against, in its units.
pub(super) struct Reference {
    clean: Vec<f32>,
    noisy: Vec<f32>,
    /// The squared distances from the clean signal of the recording, and of `noisy`.
    errors: [f64; 2],
    /// What is to be added to every squared distance, where the clean signal is only a guess.
    doubt: f64,
    gain: f64,
}

/// The squared distances of one iterate.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    from_clean: f64,
    /// Measured only where something is put back.
    from_noisy: Option<f64>,
}

impl Reference {
    /// Takes the recording, what the mix puts back, and the input of the stage that makes `change`.
    pub fn new(clean: &Clip, clips: [Arc<Clip>; 3], change: Change<'_>) -> Self {
        let (gain, [recording, noisy, input]) = (change.gain, clips);
        let [clean, recording, noisy, input] =
            [clean, &recording, &noisy, &input].map(|clip| clip.scaled(gain));
        let errors = [&recording, &noisy].map(|other| distance_squared(&clean, other));
        // The iterates lack whatever the stage has set aside.
        let less_aside = |signal: &[f32]| {
            signal
                .iter()
                .zip(input.iter().zip(change.before))
                .map(|(v, (all, part))| v - (all - part))
                .collect()
        };
        Self { clean: less_aside(&clean), noisy: less_aside(&noisy), errors, doubt: 0.0, gain }
    }

    /// The same for a guess at the clean signal.
    pub fn guessed(guess: &Guess, clips: [Arc<Clip>; 3], change: Change<'_>) -> Self {
        let known = Self::new(&guess.clean, clips, change);
        Self { doubt: guess.doubt * known.gain.powi(2) + UNSEEN * known.errors[0], ..known }
    }

    /// Measures `x` as the mix will have it, with zeros in the `silences`.
    pub fn measure(&self, x: &[f32], silences: &[Range<usize>], left: f32) -> Distances {
        let from = |other: &[f32]| {
            let silenced = |run: &Range<usize>| {
                norm_squared(&other[run.clone()])
                    - distance_squared(&x[run.clone()], &other[run.clone()])
            };
            distance_squared(x, other) + silences.iter().map(silenced).sum::<f64>()
        };
        Distances {
            from_clean: from(&self.clean),
            from_noisy: (left > 0.0).then(|| from(&self.noisy)),
        }
    }

    /// The squared errors of the recording and of the mix, in the units of the samples.
    pub fn errors(&self, distances: Distances, left: f32) -> [f64; 2] {
        let ([before, noisy], m) = (self.errors, f64::from(left));
        let removed = distances.from_noisy.unwrap_or(0.0);
        let after = (1.0 - m) * (distances.from_clean - m * removed) + m * noisy;
        [before, after].map(|error| (error + self.doubt) / self.gain.powi(2))
    }
}

impl Distances {
    /// Whether these give the ISNR when the share `left` is put back.
    pub fn serve(&self, left: f32) -> bool {
        left == 0.0 || self.from_noisy.is_some()
    }
}
