//! A few neighbouring bins of one channel or two, and how their earlier frames predict each frame.

use super::lanes::{
    Complexes, LANES, Reals, ZERO, add_correlation, by_lane, conjugate, power, scaled,
};
use super::whitening::Whitening;
use crate::audio::samples::flushed;
use crate::restore::rounds::RUN;

/// Each frame is divided by its own magnitude, so that the quiet ones, where the echo shows, have a say.
/// None counts as quieter than this share of the bin's mean power, under which there is mostly noise.
const QUIETEST: f32 = 0.1;

/// Which earlier frames predict a frame.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The nearest is so many frames before it.
    pub delay: usize,
    /// So many of each channel: a whole number of runs.
    pub taps: usize,
}

pub(super) struct Band {
    /// The first of its bins.
    pub first: usize,
    /// Each channel's place in the clip, and the RMS by which its bins are divided.
    pub channels: Vec<(usize, Reals)>,
    /// Each channel's frames, after as many zeros as the first frame looks back.
    series: Vec<Vec<Complexes>>,
    /// The factor on each frame's row of `A`.
    pub weights: Vec<Reals>,
    whitening: Whitening,
    reach: Reach,
}

impl Band {
    /// `spectra` has each channel's place, and its frames of these bins. `presence` says for each frame how
    /// far it counts. Their number is a whole number of runs.
    pub fn new(
        first: usize,
        spectra: Vec<(usize, Vec<Complexes>)>,
        presence: &[f32],
        reach: Reach,
    ) -> Self {
        let (frames, lead) = (presence.len(), reach.delay + reach.taps - 1);
        let (mut channels, mut series) = (Vec::new(), Vec::new());
        let mut powers = vec![[0.0; LANES]; frames + 2];
        let (count, heard) = (spectra.len() as f32, presence.iter().sum::<f32>());
        for (channel, spectrum) in spectra {
            let weighed = || spectrum.iter().map(power).zip(presence);
            let sum = weighed().fold([0.0; LANES], |sum: Reals, (power, share)| {
                by_lane(|i| sum[i] + share * power[i])
            });
            let rms = sum.map(|sum| flushed((sum / heard).sqrt()));
            let inverse = rms.map(|rms| if rms > 0.0 { rms.recip() } else { 0.0 });
            let mut own = vec![ZERO; lead];
            own.extend(spectrum.iter().map(|c| scaled(c, &inverse).map(|part| part.map(flushed))));
            for (sum, power) in powers[1..].iter_mut().zip(own[lead..].iter().map(power)) {
                *sum = by_lane(|i| sum[i] + power[i] / count);
            }
            channels.push((channel, rms));
            series.push(own);
        }
        let weight = |(near, share): (&[Reals], &f32)| -> Reals {
            by_lane(|i| share / ((near[0][i] + near[1][i] + near[2][i]) / 3.0 + QUIETEST).sqrt())
        };
        let weights: Vec<Reals> = powers.windows(3).zip(presence).map(weight).collect();
        let whitening = Whitening::new(gram(&series, &weights, reach.taps));
        Self { first, channels, series, weights, whitening, reach }
    }

    /// The length of one channel's filter.
    pub fn filter_len(&self) -> usize {
        self.series.len() * self.reach.taps
    }

    /// The frames of the `member`th of its channels.
    pub fn frames(&self, member: usize) -> &[Complexes] {
        &self.series[member][self.reach.delay + self.reach.taps - 1..]
    }

    /// What a whitened filter `x` predicts of each frame.
    pub fn predict(&self, x: &[Complexes]) -> Vec<Complexes> {
        let (mut filter, mut predicted) = (x.to_vec(), vec![ZERO; self.weights.len()]);
        self.whitening.solve_adjoint(&mut filter);
        for (series, taps) in self.series.iter().zip(filter.chunks(self.reach.taps)) {
            add_correlation(&mut predicted, series, taps);
        }
        predicted
    }

    /// The adjoint of [`predict`](Self::predict), from the conjugates of the frames.
    pub fn adjoint(&self, conjugates: &[Complexes]) -> Vec<Complexes> {
        let mut filter = vec![ZERO; self.filter_len()];
        for (series, taps) in self.series.iter().zip(filter.chunks_mut(self.reach.taps)) {
            add_correlation(taps, series, conjugates);
        }
        filter.iter_mut().for_each(|tap| *tap = conjugate(tap));
        self.whitening.solve(&mut filter);
        filter
    }
}

/// The rows of `A*A`, each as far as the end of the run that holds its diagonal.
fn gram(series: &[Vec<Complexes>], weights: &[Reals], taps: usize) -> Vec<Vec<Complexes>> {
    let squares: Vec<Reals> = weights.iter().map(|weight| weight.map(|v| v * v)).collect();
    let row = |index: usize| {
        let own = series[index / taps][index % taps..].iter().zip(&squares);
        let own: Vec<Complexes> = own.map(|(c, square)| scaled(&conjugate(c), square)).collect();
        let mut row = vec![ZERO; (index + 1).next_multiple_of(RUN)];
        for (part, other) in row.chunks_mut(taps).zip(series) {
            add_correlation(part, other, &own);
        }
        row
    };
    (0..series.len() * taps).map(row).collect()
}
