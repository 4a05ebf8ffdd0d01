//! The `φ` of repair, which holds the samples around a click to the recording as far as they seem undamaged.

use std::ops::Range;

use crate::solver::Smooth;

/// The greatest weight, and so `ℓ`.
pub(super) const MOST_WEIGHT: f32 = 0.5;
/// The power of a bright click, and of a dull one, is averaged over about this many seconds.
const BRIGHT_SMOOTHING: f64 = 0.000_2;
const DULL_SMOOTHING: f64 = 0.000_4;

/// A dull click has its power in a part of the spectrum, where it is about this many times as dense.
const DULL: f32 = 10.0;

/// `φ(x) = ½ Σ wₙ (xₙ − uₙ)²` over the samples near clicks.
#[derive(Clone, Default)]
pub(super) struct ClickFidelity {
    terms: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Term {
    at: usize,
    recorded: f32,
    weight: f32,
}

impl ClickFidelity {
    /// Weighs each sample of `spans` by `λ²` over the power of the click that `x` finds there. That makes
    /// `φ` the tangent of a logarithmic penalty on the click, to match the one on the sound.
    pub fn new(
        spans: &[(Range<usize>, bool)],
        u: &[f32],
        x: &[f32],
        level: f32,
        rate: u32,
    ) -> Self {
        let [bright, dull] = [BRIGHT_SMOOTHING, DULL_SMOOTHING]
            .map(|seconds| (-1.0 / (seconds * f64::from(rate))).exp() as f32);
        let mut terms = Vec::new();
        for (span, is_dull) in spans {
            let (spread, keep) = if *is_dull { (DULL, dull) } else { (1.0, bright) };
            let mut power: Vec<f32> = span.clone().map(|n| (u[n] - x[n]).powi(2)).collect();
            for _ in 0..2 {
                power.iter_mut().fold(0.0, |before, power| {
                    *power += keep * (before - *power);
                    *power
                });
                power.reverse();
            }
            terms.extend(span.clone().zip(power).map(|(at, power)| {
                let weight = 1.0 / (1.0 / MOST_WEIGHT + spread * power / (level * level));
                Term { at, recorded: u[at], weight }
            }));
        }
        Self { terms }
    }
}

impl Smooth<f32> for ClickFidelity {
    fn value(&self, x: &[f32]) -> f64 {
        let cost = |term: &Term| f64::from(term.weight * (x[term.at] - term.recorded).powi(2));
        self.terms.iter().map(cost).sum::<f64>() / 2.0
    }

    fn add_gradient(&self, x: &[f32], out: &mut [f32]) {
        for &Term { at, recorded, weight } in &self.terms {
            out[at] += weight * (x[at] - recorded);
        }
    }

    fn lipschitz(&self) -> f64 {
        if self.terms.is_empty() { 0.0 } else { MOST_WEIGHT.into() }
    }
}
