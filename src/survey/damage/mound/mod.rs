//! Clipping that has since been through a lossy codec.
//!
//! The codec's error spreads the pile at the ceiling into a low mound, with stray samples far above it. A held
//! bass note leaves a mound too, and so does a distorted guitar. The clipping net tells them apart:
//! `scripts/training/clipping.py` trains it, and `docs/study/repair-model.md` describes it.

mod features;

use std::sync::LazyLock;

use super::disturbance::mean;
use super::pile::Histogram;
use crate::audio::{Clip, samples};
use crate::net::ConvNet;

/// A mound's top is this share of its level wide to either side. All the bands below are twice that wide.
const TOP: f64 = 0.04;
/// It must hold this many times the samples of a band that begins at one of these shares of its level.
const CONTRAST: f64 = 1.15;
const VALLEYS: [f64; 2] = [0.72, 0.8];
/// At most this share of the samples near it lie beyond the end of this range, in multiples of its level.
const STRAY: f64 = 0.1;
const NEAR: [f64; 2] = [0.85, 1.25];
/// Below the valley, no band holds this many times the samples of one below it. Those of a steady tone do.
const RISE: f64 = 1.15;
/// The mounds of both sides lie within this share of each other.
const SYMMETRY: f32 = 0.12;
/// The net has seen no signal with fewer samples than this, and judges none.
const FEWEST_SAMPLES: usize = 20_000;
/// Rises whenever the features change their meaning.
const VERSION: u8 = 1;

static NET: LazyLock<ConvNet> = LazyLock::new(|| {
    ConvNet::read(include_bytes!("network.bin"), VERSION, features::FEATURES, 1)
        .expect("the built-in weights fit the features")
});

/// The mound of one side.
#[derive(Clone, Copy)]
pub(super) struct Mound {
    /// The ceiling before the codec.
    pub level: f32,
    /// The standard deviation of the codec's error there.
    pub spread: f32,
}

/// The upper mound and the lower one, if they show clipping. Training has put the cost of a mistake into the
/// net's odds, so even odds are enough.
pub(super) fn find(signal: &[f32], histogram: &Histogram, peak: f32) -> Option<[Mound; 2]> {
    let mounds = pair(histogram, peak).filter(|_| signal.len() >= FEWEST_SAMPLES)?;
    (mean(&NET.apply(&features::of(signal, mounds))) > 0.0).then_some(mounds)
}

/// What `scripts/training/clipping.py` learns from: the features of a mono clip, and the levels of its
/// mounds. There is nothing if it has none.
pub fn clipping_example(clip: &Clip) -> Vec<Vec<f32>> {
    let (signal, peak) = (clip.samples(), samples::peak(clip.samples()));
    let mounds = peak.is_normal().then(|| pair(&Histogram::new(signal, peak), peak)).flatten();
    mounds.map_or(Vec::new(), |it| vec![features::of(signal, it), vec![it[0].level, it[1].level]])
}

fn pair(histogram: &Histogram, peak: f32) -> Option<[Mound; 2]> {
    let upper = on_side(&histogram.counter(1.0), peak.into())?;
    let lower = on_side(&histogram.counter(-1.0), peak.into())?;
    ((upper.level / lower.level - 1.0).abs() < SYMMETRY).then_some([upper, lower])
}

/// `below` counts the samples under a magnitude.
fn on_side(below: &impl Fn(f64) -> f64, peak: f64) -> Option<Mound> {
    let count = |level: f64, from: f64, to: f64| below(level * to) - below(level * from);
    let band = |level: f64, from: f64| count(level, from, from + 2.0 * TOP);
    // Less three standard deviations, so that a few stray samples make no mound.
    let surely = |count: f64| count - 3.0 * count.sqrt();
    let contrast = |level: f64| {
        let valley = band(level, VALLEYS[0]).min(band(level, VALLEYS[1]));
        surely(band(level, 1.0 - TOP)) / (valley + 8.0)
    };
    let ends_there = |&level: &f64| {
        below(2.0 * peak) - below(level * NEAR[1]) < STRAY * count(level, NEAR[0], NEAR[1])
    };
    let levels = (0..230).map(|step| peak * 0.99_f64.powi(step)).filter(ends_there);
    let mut level = levels.max_by(|&a, &b| contrast(a).total_cmp(&contrast(b)))?;
    let bands = (1..10).map(|step| band(level, f64::from(step) * 2.0 * TOP));
    let mut rises = bands.scan(f64::INFINITY, |least, count| {
        *least = count.min(*least);
        Some(surely(count) / (*least + 8.0))
    });
    if contrast(level) < CONTRAST || rises.any(|rise| rise > RISE) {
        return None;
    }

    // The median of the samples between two magnitudes, by bisection.
    let median = |mut low: f64, mut high: f64| {
        let half = below(low).midpoint(below(high));
        for _ in 0..16 {
            let middle = low.midpoint(high);
            *(if below(middle) < half { &mut low } else { &mut high }) = middle;
        }
        low
    };
    for _ in 0..2 {
        level = median(level * (1.0 - TOP), level * (1.0 + TOP));
    }
    // Only the upper half of the mound is free of other samples. A normal's median size is 0.674.
    let spread = (median(level, level * NEAR[1]) - level) / 0.674;
    Some(Mound { level: level as f32, spread: spread as f32 })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_inference_is_the_trainers() {
        assert!(super::NET.error_on(include_bytes!("network.check")) < 1e-3);
    }
}
