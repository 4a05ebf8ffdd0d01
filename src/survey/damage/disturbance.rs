//! Damage that leaves the sound in place, so that it is mended by taking something away.

use std::ops::Range;

use crate::audio::Clip;
use crate::settings::Settings;
use crate::vector;

/// The kinds of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Disturbance {
    Interference,
    Plosives,
    Dips,
}

impl Disturbance {
    pub const fn name(self) -> &'static str {
        ["interference", "plosives", "dips"][self as usize]
    }

    pub fn is_kept(self, settings: &Settings) -> bool {
        [settings.keep_interference, settings.keep_plosives, settings.keep_dips][self as usize]
    }
}

/// Finds one kind.
pub(crate) trait Detector: Send {
    const KIND: Disturbance;

    fn find(clip: &Clip) -> Vec<Excess>;
}

/// By how much a stretch of one channel differs from the wanted sound.
pub(crate) struct Excess {
    pub channel: usize,
    pub start: usize,
    pub samples: Vec<f32>,
}

impl Excess {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.samples.len()
    }

    /// `clip` without all that was `found` in it, unless that is nothing.
    pub fn subtracted(clip: &Clip, found: &[Self]) -> Option<Clip> {
        if found.is_empty() {
            return None;
        }
        let mut planar = clip.samples().to_vec();
        for excess in found {
            let signal = &mut planar[excess.channel * clip.frames()..][excess.span()];
            vector::blend(signal, &excess.samples, |v, excess| {
                if (v - excess).is_finite() { v - excess } else { v }
            });
        }
        Some(clip.with_samples(planar))
    }
}

/// The runs of indices below `len` for which something `holds`.
pub(super) fn runs_of(len: usize, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for n in (0..len).filter(|&n| holds(n)) {
        match runs.last_mut() {
            Some(run) if run.end == n => run.end += 1,
            _ => runs.push(n..n + 1),
        }
    }
    runs
}

/// The mean square of each whole `cell` of samples.
pub(super) fn powers(signal: &[f32], cell: usize) -> Vec<f32> {
    signal.chunks_exact(cell).map(|run| super::short_dot(run, run) / cell as f32).collect()
}

pub(super) fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}
