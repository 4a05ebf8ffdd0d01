//! A tone, as the survey reports it.

use serde::{Deserialize, Serialize};

use super::candidate::STILL;
use super::fit::Fit;
use super::follow;
use super::frames::ToneFrames;
use super::glides::VOTERS;
use super::stats::ToneStats;
use crate::audio::order::{quantile, sort_by};

/// Hum and buzz have a fundamental below the first of these, and motors below the second.
const HUM_HERTZ: f64 = 250.0;
const MOTOR_HERTZ: f64 = 1000.0;
/// Buzz has harmonics of some strength above this.
const BUZZ_HERTZ: f64 = 1000.0;
/// A channel counts if the tone has this share of the power that it has in the loudest.
const CHANNEL_SHARE: f64 = 0.01;
/// A pitch that strays by more hertz than this has to be searched for in each frame.
const HOLDS_HERTZ: f64 = 0.3;
/// In a noise profile, a line stands this many dB above the bins around it.
const PROMINENCE: f64 = 4.0;

/// What a tone sounds like.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A low tone with few harmonics.
    Hum,
    /// A low tone with many.
    Buzz,
    /// A high tone.
    Whine,
    /// A tone whose pitch drifts.
    Motor,
}

/// A line, or a family of harmonics, that may be noise.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Tone {
    /// The fundamental, or the lone line.
    pub hertz: f64,
    /// What it sounds like.
    pub kind: Kind,
    /// Bit `c` is set if it is heard in channel `c`.
    pub channels: u32,
    /// The RMS of all its harmonics in dB of full scale, in the channel where it is loudest.
    pub level: f64,
    /// Whether it is surely noise. If not, it may be a wanted drone.
    pub sure: bool,
    /// The furthest that its pitch strays, as a share of `hertz`.
    pub drift: f64,
    /// Whether its pitch has to be followed from moment to moment.
    pub wavers: bool,
    /// The most by which its amplitude is believed to exceed `level`, as a factor.
    pub headroom: f32,
    /// By channel, the amplitude of each harmonic, as a multiple of the RMS that `level` gives.
    pub harmonics: Vec<Vec<f32>>,
}

impl Tone {
    /// It is not yet sure.
    pub(super) fn new(stats: &ToneStats, mains: bool) -> Self {
        let ToneStats { hertz, drift, wavers, headroom, ref amplitudes, .. } = *stats;
        let powers = amplitudes.iter().map(|all| all.iter().map(|a| a * a / 2.0).sum::<f64>());
        let most = powers.clone().fold(0.0, f64::max);
        let channels =
            powers.enumerate().map(|(c, power)| u32::from(power > CHANNEL_SHARE * most) << c);
        let top = hertz * stats.numbers(0.001).last().map_or(1.0, |&k| k as f64);
        let kind = match hertz {
            ..MOTOR_HERTZ if !mains && drift > STILL => Kind::Motor,
            ..HUM_HERTZ if top > BUZZ_HERTZ => Kind::Buzz,
            ..HUM_HERTZ => Kind::Hum,
            _ => Kind::Whine,
        };
        let relative = |all: &Vec<f64>| all.iter().map(|a| (a / most.sqrt()) as f32).collect();
        let harmonics = amplitudes.iter().map(relative).collect();
        Self {
            hertz,
            kind,
            channels: channels.sum(),
            level: 10.0 * most.log10(),
            sure: false,
            drift,
            wavers,
            headroom,
            harmonics,
        }
    }

    /// The amplitude of harmonic `k` in a channel. A tone may come from a caller, in any shape.
    fn amplitude(&self, channel: usize, k: usize) -> f64 {
        let relative = self.harmonics.get(channel).and_then(|all| all.get(k - 1));
        relative.map_or(0.0, |&a| f64::from(a) * 10_f64.powf(self.level / 20.0))
    }

    /// Looks for the tone in `frames`. `None` if it cannot be there.
    pub(crate) fn fit(&self, frames: &ToneFrames) -> Option<Fit> {
        let count = self.harmonics.iter().map(Vec::len).max().filter(|&count| count > 0)?;
        let possible = (frames.spacing()..frames.rate / 2.0).contains(&self.hertz);
        if !possible || !(0.0..0.5).contains(&self.drift) || !self.level.is_finite() {
            return None;
        }
        let usual = |c: usize, k: usize| match self.amplitude(c, k) / frames.units[c] {
            usual @ 1e-9..1e6 => usual as f32,
            _ => 0.0,
        };
        let channels = 0..frames.channels();
        let pitch = if self.drift * self.hertz > HOLDS_HERTZ {
            let all = channels
                .clone()
                .flat_map(|c| (1..=count.min(2 * VOTERS)).map(move |k| (c, k, usual(c, k))));
            let mut voters: Vec<_> = all.filter(|voter| voter.2 > 0.0).collect();
            sort_by(&mut voters, |voter| (-voter.2).into());
            voters.truncate(VOTERS);
            // The survey has not heard the whole recording, so the pitch may stray further.
            let ratio = 1.0 + 2.0 * self.drift;
            follow::known(frames, self.hertz / ratio..self.hertz * ratio, &voters)
        } else {
            vec![self.hertz; frames.len()]
        };
        let usual = channels.flat_map(|c| (1..=count).map(move |k| usual(c, k))).collect();
        Some(Fit::of_known(frames, pitch, usual, self.headroom, self.wavers))
    }

    /// The frequency of its strongest harmonic.
    pub(super) fn strongest_hertz(&self) -> f64 {
        let all = self.harmonics.iter().flat_map(|all| (1..).zip(all));
        let k = all.max_by(|a, b| a.1.total_cmp(b.1)).map_or(1, |strongest| strongest.0);
        f64::from(k) * self.hertz
    }

    /// Whether its strongest harmonic stands out of a spectrum in dB, with bins `spacing` Hz apart.
    pub(crate) fn is_in(&self, spacing: f64, levels: &[f64]) -> bool {
        let bin = (self.strongest_hertz() / spacing).round() as usize;
        let near = levels.iter().skip(bin.saturating_sub(12)).take(25);
        let mut near: Vec<f32> = near.map(|&level| level as f32).collect();
        let floor = f64::from(quantile(&mut near, 0.3));
        levels.get(bin).is_some_and(|level| level - floor > PROMINENCE)
    }
}
