//! Finds a clip's filters, a step at a time, and subtracts the echo that they predict.

use std::sync::Arc;

use super::band::{Band, Reach};
use super::lanes::{Complexes, LANES, ZERO, scaled};
use super::operator::PredictionError;
use super::{LATE_SECONDS, Presence, transform};
use crate::audio::{Clip, samples};
use crate::prox::Ball;
use crate::restore::rounds::{self, RUN};
use crate::solver::{Diagnostics, Dpfs, Method, Operator, Round, Status, Step, has_diverged};
use crate::vector;

/// Above this many hertz a voice has little power and a room's echo is short. Studio takes that.
const HIGHEST: f64 = 8000.0;
/// How far back the filter of one channel reaches, and that of a pair, in seconds. Longer ones gain
/// 0.1 dB in a hall, and take more of the voice in a small room.
const REACH_SECONDS: [f64; 2] = [0.55, 0.42];
/// A filter has at most one tap for so many frames, or it would learn the voice by heart.
const FRAMES_A_TAP: f32 = 8.0;
/// `λ`, as a share of the frames' own magnitude.
const KNEE: f64 = 0.5;
const INERTIA: f64 = 0.85;
/// The gain has stopped climbing by then.
pub(super) const STEPS: u32 = 10;

pub(crate) struct EchoSolver {
    clip: Arc<Clip>,
    /// The factor from samples to the solver's units.
    gain: f64,
    /// For each frame.
    presence: Vec<f32>,
    operator: PredictionError,
    method: Dpfs<f32>,
    concave: bool,
    done: u32,
    status: Option<Status>,
}

impl EchoSolver {
    /// `None` if there is too little sound to learn a filter from. The Lab goes without `concave` and
    /// `inertia`, to show what they are worth.
    pub(crate) fn new(
        clip: &Arc<Clip>,
        presence: &Presence,
        concave: bool,
        inertia: bool,
    ) -> Option<Self> {
        let gain = Some(clip.peak())
            .filter(|peak| peak.is_normal())
            .map(|peak| f64::from(peak).recip())?;
        let stft = transform(clip);
        let hop = stft.bins() - 1;
        let presence: Vec<f32> = (0..stft.frames().next_multiple_of(RUN))
            .map(|frame| presence.at(frame * hop))
            .collect();
        let is_own = |&channel: &usize| {
            twin_of(clip, channel) == channel && samples::peak(clip.channel(channel)) > 0.0
        };
        let channels: Vec<usize> = (0..clip.channels()).filter(is_own).collect();
        let bands: Vec<Band> =
            channels.chunks(2).flat_map(|pair| bands(clip, gain, pair, &presence)).collect();
        let operator = (!bands.is_empty()).then(|| PredictionError::new(bands))?;
        // No row of `u` is longer than 2, and the columns of `A` are orthonormal.
        let x = vec![0.0; operator.input_len()];
        let set = Ball::new(x.clone(), 2.0 * (operator.output_len() as f64).sqrt());
        let method = rounds::begin(operator.clone(), set, x, if inertia { INERTIA } else { 0.0 });
        let mut this = Self {
            clip: clip.clone(),
            gain,
            presence,
            operator,
            method,
            concave,
            done: 0,
            status: None,
        };
        // The duals start at 0, so this leaves `x` where it is.
        this.round(RUN - 1);
        Some(this)
    }

    fn round(&mut self, shift: usize) -> Step {
        let (a, level) = (self.operator.shifted(shift), KNEE * (RUN as f64).sqrt());
        rounds::step(&mut self.method, Round::default(), a, level, self.concave)
    }

    /// Unless it `is_watched`, the last step lacks its figures.
    pub(crate) fn step(&mut self, is_watched: bool) -> Step {
        self.done += 1;
        let is_last = self.done == STEPS;
        let step = match is_last && !is_watched {
            true => self.method.last_step(),
            false => self.round(self.done as usize - 1),
        };
        self.status = match has_diverged(&self.method, &step) {
            true => Some(Status::NotFinite),
            false => is_last.then_some(Status::IterationLimit),
        };
        step
    }

    pub(crate) fn steps_left(&self) -> u32 {
        if self.status.is_some() { 0 } else { STEPS - self.done }
    }

    pub(super) fn status(&self) -> Option<Status> {
        self.status
    }

    pub(super) fn diagnose(&mut self) -> Diagnostics {
        self.method.diagnose()
    }

    /// The clip less the echo, as the filters stand. After they have diverged, that is the clip.
    pub(crate) fn result(&self) -> Clip {
        let (clip, mut stft) = (&*self.clip, transform(&self.clip));
        if self.status == Some(Status::NotFinite) {
            return clip.clone();
        }
        let mut spectra: Vec<Vec<(usize, Vec<Complexes>)>> = vec![Vec::new(); clip.channels()];
        for (band, member, mut echo) in self.operator.echoes(self.method.x()) {
            let (channel, rms) = &band.channels[member];
            for (c, share) in echo.iter_mut().zip(&self.presence) {
                *c = scaled(c, &rms.map(|rms| rms * share));
            }
            spectra[*channel].push((band.first, echo));
        }
        let (mut result, bins) = (clip.samples().to_vec(), stft.bins());
        let mut block = vec![0.0; 2 * bins];
        for (channel, spectrum) in spectra.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let mut echo = vec![0.0; clip.frames()];
            for frame in (0..stft.frames()).filter(|&frame| self.presence[frame] > 0.0) {
                for (first, frames) in spectrum {
                    block[*first..][..LANES].copy_from_slice(&frames[frame][0]);
                    block[bins + first..][..LANES].copy_from_slice(&frames[frame][1]);
                }
                stft.synthesise(frame, &block, &mut echo);
            }
            for twin in (channel..clip.channels()).filter(|&other| twin_of(clip, other) == channel)
            {
                let sign = if clip.channel(twin) == clip.channel(channel) { 1.0 } else { -1.0 };
                let (signal, factor) =
                    (&mut result[twin * echo.len()..][..echo.len()], (sign / self.gain) as f32);
                vector::blend(signal, &echo, |v, echo| vector::clip(v - factor * echo, f32::MAX));
            }
        }
        clip.with_samples(result)
    }
}

/// The first channel that is equal or opposite to `channel`.
fn twin_of(clip: &Clip, channel: usize) -> usize {
    (0..channel).find(|&earlier| clip.are_twins(channel, earlier)).unwrap_or(channel)
}

/// The bands of one channel or two. There are none if so few frames count that no filter fits.
fn bands(clip: &Clip, gain: f64, channels: &[usize], presence: &[f32]) -> Vec<Band> {
    let mut stft = transform(clip);
    let bins = stft.bins();
    let frames_in =
        |seconds: f64| (seconds * f64::from(clip.rate()) / (bins - 1) as f64).round() as usize;
    let affordable = presence.iter().sum::<f32>() / FRAMES_A_TAP / channels.len() as f32;
    let taps = frames_in(REACH_SECONDS[channels.len() - 1]).min(affordable as usize) / RUN * RUN;
    // The nearest frame must not overlap the one that it predicts.
    let reach = Reach { delay: frames_in(LATE_SECONDS).max(2), taps };
    // Eight bins fill the widest lanes, so every processor has the same bins.
    let reached =
        ((2.0 * HIGHEST / f64::from(clip.rate())).min(1.0) * (bins - 1) as f64) as usize / 8 * 8;
    if taps == 0 {
        return Vec::new();
    }
    let mut spectra = vec![Vec::new(); reached / LANES];
    let mut block = vec![0.0; 2 * bins];
    for &channel in channels {
        let signal: Vec<f32> = samples::scaled(clip.channel(channel), gain).collect();
        let mut own = vec![vec![ZERO; presence.len()]; spectra.len()];
        for frame in 0..stft.frames() {
            stft.analyse(frame, &signal, &mut block);
            let (re, im) = block.split_at(bins);
            for ((frames, re), im) in own.iter_mut().zip(re.as_chunks().0).zip(im.as_chunks().0) {
                frames[frame] = [*re, *im];
            }
        }
        spectra.iter_mut().zip(own).for_each(|(all, own)| all.push((channel, own)));
    }
    let band = |(index, spectra)| Band::new(index * LANES, spectra, presence, reach);
    spectra.into_iter().enumerate().map(band).collect()
}
