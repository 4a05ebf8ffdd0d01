//! The cells of a box that hold the unwanted sound.
//!
//! A box is drawn generously, and a chirp or a ring takes up little of it. Whatever is no louder than its
//! frequency is before or after the box is wanted sound, and better than any fill.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use crate::audio::{Clip, order, samples};
use crate::settings::Area;
use crate::stft::{Stft, window};
use crate::survey::speech::Track;

/// The window is chosen so that a box is about as many cells wide as high, within these seconds.
const WINDOWS: [f64; 2] = [0.012, 0.093];
const OVERLAP: usize = 4;
/// So many seconds on each side tell what is usual, and this quantile of them is the usual power.
const SIDE: f64 = 0.4;
const USUAL: f32 = 0.7;
/// A cell stands out if it and its neighbours have this many times the usual power.
const STANDS_OUT: f32 = 3.0;
/// The change fades in and out over so many seconds inside the box.
const FADE: f64 = 0.004;

/// A box within a clip.
pub(super) struct Place {
    pub frames: Range<usize>,
    hertz: Range<f64>,
}

impl Place {
    /// `None` if it lies outside the clip, which begins at frame `first` of its recording.
    pub fn of(area: &Area, clip: &Clip, first: u64) -> Option<Self> {
        let frame = |seconds: f64| {
            (((seconds * f64::from(clip.rate())).round() - first as f64) as usize)
                .min(clip.frames())
        };
        let frames = frame(area.seconds.start)..frame(area.seconds.end);
        (!frames.is_empty()).then(|| Self { frames, hertz: area.hertz.clone() })
    }
}

/// Some cells of the STFT of a signal.
#[derive(Clone)]
pub(super) struct Cells {
    stft: Stft<f32>,
    /// The samples of the box, and the frames and bins that reach it.
    pub span: Range<usize>,
    frames: Range<usize>,
    bins: Range<usize>,
    /// For each of those bins in each frame.
    is_chosen: Arc<[bool]>,
    fade: f32,
    /// The RMS that the signal would have if all its spectrum were as the band is beside the box.
    pub level: f64,
}

impl Cells {
    /// Those of `place` that stand out, if any do. `signal` begins at frame `first` of the clip. What lies
    /// in any of `all` the boxes is not taken for usual.
    pub fn find(
        signal: &[f32],
        first: usize,
        place: &Place,
        all: &[Place],
        rate: u32,
    ) -> Option<Self> {
        let (per_second, peak) = (f64::from(rate), samples::peak(signal));
        let Range { start: low, end: high } = place.hertz;
        let span = place.frames.start - first..place.frames.end - first;
        let square = 2.0 * (span.len() as f64 / per_second / (high - low)).sqrt();
        let size = window::len_for(square.clamp(WINDOWS[0], WINDOWS[1]), rate);
        let hop = size / OVERLAP;
        let mut stft = Stft::new(&window::hann(size), hop, 1.0, signal.len(), 1);
        let bin = |hertz: f64| (hertz * size as f64 / per_second).round().min(size as f64) as usize;
        let bins = bin(low)..stft.bins().min(bin(high) + 1);
        if bins.is_empty() || !peak.is_normal() {
            return None;
        }
        let scaled: Vec<f32> = samples::scaled(signal, f64::from(peak).recip()).collect();
        let powers = powers(&mut stft, &scaled, &bins);

        let frames = span.start / hop..(span.end - 1) / hop + OVERLAP;
        let is_free = |frame: &usize| {
            let under = stft.span(*frame).1;
            !all.iter().any(|Place { frames, hertz }| {
                let is_near = frames.start < first + under.end && frames.end > first + under.start;
                is_near && hertz.start < high && hertz.end > low
            })
        };
        let count = (SIDE * per_second) as usize / hop;
        let sides: [Vec<usize>; 2] = [
            (0..frames.start).rev().filter(is_free).take(count).collect(),
            (frames.end..stft.frames()).filter(is_free).take(count).collect(),
        ];
        let usual_in = |side: &[usize], bin: usize| {
            let power = |&frame: &usize| powers.row(frame as isize)[bin];
            order::quantile(&mut side.iter().map(power).collect::<Vec<_>>(), USUAL)
        };
        let usual: Vec<f32> = (0..bins.len())
            .map(|bin| usual_in(&sides[0], bin).max(usual_in(&sides[1], bin)))
            .collect();

        let around = powers.mean(1);
        let is_chosen: Arc<[bool]> = (frames.clone())
            .flat_map(|frame| around.row(frame as isize).iter().zip(&usual))
            .map(|(power, usual)| *power > STANDS_OUT * usual)
            .collect();
        // White noise of unit power has 2/OVERLAP in a cell.
        let mean = usual.iter().sum::<f32>() / usual.len() as f32 * OVERLAP as f32 / 2.0;
        let (level, fade) = (f64::from(peak) * f64::from(mean).sqrt(), (FADE * per_second) as f32);
        is_chosen.contains(&true).then_some(Self {
            stft,
            span,
            frames,
            bins,
            is_chosen,
            fade,
            level,
        })
    }

    /// `T*MT signal`, where `M` keeps the chosen cells.
    pub fn part_of(&mut self, signal: &[f32]) -> Vec<f32> {
        let bins = self.stft.bins();
        let (mut part, mut coefficients) = (vec![0.0; signal.len()], vec![0.0; 2 * bins]);
        for (frame, row) in self.frames.clone().zip(self.is_chosen.chunks(self.bins.len())) {
            self.stft.analyse(frame, signal, &mut coefficients);
            for half in coefficients.chunks_mut(bins) {
                for (bin, value) in half.iter_mut().enumerate() {
                    if row.get(bin.wrapping_sub(self.bins.start)) != Some(&true) {
                        *value = 0.0;
                    }
                }
            }
            self.stft.synthesise(frame, &coefficients, &mut part);
        }
        part
    }

    /// The same, faded to nothing at both ends of the box. It is finite for any finite signal.
    pub fn inside_box(&mut self, signal: &[f32]) -> Vec<f32> {
        let mut part = self.part_of(signal);
        for (n, v) in part.iter_mut().enumerate() {
            let depth =
                (n + 1).saturating_sub(self.span.start).min(self.span.end.saturating_sub(n));
            let gain = (FRAC_PI_2 * (depth as f32 / self.fade).min(1.0)).sin().powi(2);
            *v = if v.is_finite() { gain * *v } else { 0.0 };
        }
        part
    }
}

/// The power of some `bins` in each frame, as a mean over each and its two neighbours.
fn powers(stft: &mut Stft<f32>, signal: &[f32], bins: &Range<usize>) -> Track {
    let (mut powers, mut coefficients) = (Vec::new(), vec![0.0; 2 * stft.bins()]);
    for frame in 0..stft.frames() {
        stft.analyse(frame, signal, &mut coefficients);
        let (re, im) = coefficients.split_at(stft.bins());
        powers.extend(bins.clone().map(|bin| {
            let near = bin.saturating_sub(1)..re.len().min(bin + 2);
            near.map(|bin| re[bin] * re[bin] + im[bin] * im[bin]).sum::<f32>() / 3.0
        }));
    }
    Track::new(powers, bins.len())
}
