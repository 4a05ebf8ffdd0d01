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

use crate::audio::Clip;
use crate::audio::measure::ratio_in_decibels;
use crate::restore::Change;
use crate::solver::vector::{distance_squared, norm_squared};

/// What a stage's iterates are held against, in its units.
pub(super) struct Reference {
    clean: Vec<f32>,
    noisy: Vec<f32>,
    /// The squared distances from the clean signal of the recording, and of `noisy`.
    errors: [f64; 2],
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
    pub fn new(clean: &Clip, [recording, noisy, input]: [&Clip; 3], change: Change<'_>) -> Self {
        let [clean, recording, noisy, input] =
            [clean, recording, noisy, input].map(|clip| clip.scaled(change.gain));
        let errors = [&recording, &noisy].map(|other| distance_squared(&clean, other));
        // The iterates lack whatever the stage has set aside.
        let less_aside = |signal: &[f32]| {
            signal
                .iter()
                .zip(input.iter().zip(change.before))
                .map(|(v, (all, part))| v - (all - part))
                .collect()
        };
        Self { clean: less_aside(&clean), noisy: less_aside(&noisy), errors }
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

    pub fn isnr(&self, distances: Distances, left: f32) -> Option<f64> {
        let ([before, noisy], m) = (self.errors, f64::from(left));
        let removed = distances.from_noisy.unwrap_or(0.0);
        ratio_in_decibels(before, (1.0 - m) * (distances.from_clean - m * removed) + m * noisy)
    }
}

impl Distances {
    /// Whether these give the ISNR when the share `left` is put back.
    pub fn serve(&self, left: f32) -> bool {
        left == 0.0 || self.from_noisy.is_some()
    }
}
