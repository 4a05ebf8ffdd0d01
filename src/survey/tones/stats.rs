//! What a fit says of a tone over the whole survey.

use super::fit::Fit;
use super::frames::ToneFrames;
use crate::audio::order::quantile;

/// A tone is on while it has this share of its usual power.
const ON: f32 = 0.25;
/// Clarity is averaged over this many frames, which fit into a pause.
const BLOCK: usize = 8;
/// A harmonic is present if it is for most of the time that the tone is on. Notes come and go.
const MOSTLY: f32 = 0.35;

/// A tone may grow by this factor beyond the most that the survey has heard.
const MARGIN: f32 = 1.5;

/// A harmonic is strong if it has this share of the tone's power.
pub(super) const STRONG: f64 = 0.01;

#[derive(Debug)]
pub(super) struct ToneStats {
    pub hertz: f64,
    /// The furthest that the pitch strays, as a share.
    pub drift: f64,
    /// Whether the pitch was followed from moment to moment.
    pub wavers: bool,
    /// The most by which its amplitude is believed to exceed the usual, as a factor.
    pub headroom: f32,
    /// By channel and harmonic, the amplitude while it is on, as a share of full scale.
    pub amplitudes: Vec<Vec<f64>>,
    /// Its power while it is on, as a share of the recording's.
    pub share: f64,
    /// How long it is on, in seconds and as a share of the time.
    pub seconds: f64,
    pub presence: f64,
    /// The ratio of its highest power to its lowest, but for the extremes.
    pub swing: f32,
    /// [`Fit::clarity`] in the worst fifth of the time that it is on, and in the best.
    pub clarity: [f32; 2],
}

impl ToneStats {
    /// `None` if nothing was fitted.
    pub fn of(fit: &Fit, frames: &ToneFrames) -> Option<Self> {
        let channels = 0..frames.channels();
        let heard = |&t: &usize| channels.clone().any(|c| frames.is_whole(t, c));
        let heard: Vec<usize> = (0..frames.len()).filter(heard).collect();
        let powers_in = |t: usize, c: usize| fit.amplitudes(t, c).map(|a| a.norm_sqr());
        let powers: Vec<f32> =
            heard.iter().map(|&t| channels.clone().flat_map(|c| powers_in(t, c)).sum()).collect();
        let [low, usual, high] =
            [0.1, 0.85, 0.98].map(|share| quantile(&mut powers.clone(), share));
        let on = heard.iter().zip(&powers).filter(|(_, power)| **power > ON * usual);
        let typical_power =
            quantile(&mut on.clone().map(|(_, &power)| power).collect::<Vec<_>>(), MOSTLY);
        let on: Vec<usize> = on.map(|(&t, _)| t).collect();

        let typical = |c: usize| -> Vec<f64> {
            let rows: Vec<Vec<f32>> =
                on.iter().step_by(4).map(|&t| powers_in(t, c).collect()).collect();
            let column = |k: usize| rows.iter().map(|row| row[k]).collect::<Vec<_>>();
            (0..fit.harmonics)
                .map(|k| f64::from(quantile(&mut column(k), MOSTLY)).sqrt() * frames.units[c])
                .collect()
        };
        let mut pitches: Vec<f32> = on.iter().map(|&t| fit.pitch[t] as f32).collect();
        let [lowest, hertz, highest] =
            [0.02, 0.5, 0.98].map(|share| f64::from(quantile(&mut pitches, share)));
        let mean =
            |block: &[usize]| block.iter().map(|&t| fit.clarity(t)).sum::<f32>() / BLOCK as f32;
        let mut clarities: Vec<f32> = on.chunks_exact(BLOCK).map(mean).collect();
        let mut stats = Self {
            hertz,
            drift: (highest - hertz).max(hertz - lowest) / hertz,
            amplitudes: channels.clone().map(typical).collect(),
            wavers: fit.wavers,
            headroom: MARGIN * (high / typical_power).sqrt(),
            share: 0.0,
            seconds: on.len() as f64 * frames.hop(),
            presence: on.len() as f64 / heard.len() as f64,
            swing: usual / (low + f32::MIN_POSITIVE),
            clarity: [0.2, 0.8].map(|share| quantile(&mut clarities, share)),
        };
        stats.share = stats.powers().iter().sum::<f64>()
            / frames.units.iter().map(|unit| unit * unit).sum::<f64>();
        (stats.share > 0.0 && hertz > 0.0).then_some(stats)
    }

    /// Of each harmonic, over all channels.
    pub fn powers(&self) -> Vec<f64> {
        let power = |k: usize| self.amplitudes.iter().map(|all| all[k] * all[k] / 2.0).sum();
        (0..self.amplitudes[0].len()).map(power).collect()
    }

    /// The numbers of the harmonics that have more than a `share` of its power.
    pub fn numbers(&self, share: f64) -> Vec<usize> {
        let powers = self.powers();
        let least = share * powers.iter().sum::<f64>();
        (1..=powers.len()).filter(|k| powers[k - 1] > least).collect()
    }

    /// Takes the highest fundamental that explains all but a trace, and drops what lies beyond the
    /// last harmonic.
    pub fn simplify(&mut self, may_rise: bool) {
        let (strong, last) = (self.numbers(STRONG), self.numbers(0.0).last().map_or(1, |&k| k));
        let divides =
            |n: &usize| may_rise && !strong.is_empty() && strong.iter().all(|k| k % n == 0);
        let step = (2..=last).rev().find(divides).unwrap_or(1);
        self.hertz *= step as f64;
        for all in &mut self.amplitudes {
            *all = all[step - 1..last].iter().step_by(step).copied().collect();
        }
    }
}
