//! What the speech net sees in each twentieth of a second. A speaker's pitch glides and a note's holds, a
//! note keeps its partials where they are, and drums keep time where typing does not. After any change
//! here, raise the net's version and train it again.

use super::pitch::{FRAMES_A_SECOND, copy_around, decimated};
use super::{Mono, Track, beat};
use crate::audio::Clip;
use crate::stft::{RealFft, window};
use crate::vector::{self, clip, dot, greater, rough_log2};

pub(super) const FEATURES: usize = 38;
/// The time between the net's frames, in those of the pitch.
pub(super) const STEP: usize = 5;
/// The analysis runs near this rate, in hertz, with a window that parts the harmonics of a bass note.
const RATE: f64 = 8000.0;
const WINDOW_SECONDS: f64 = 0.128;
/// The edges of the bands in which levels and partials are measured, in hertz.
const EDGES: [f64; 7] = [40.0, 130.0, 280.0, 550.0, 1000.0, 1800.0, 2950.0];
/// Power under this share of the signal's, 50 dB down, is nothing.
const FAINTEST: f32 = 1e-5;

/// The features of a mono clip, for training. There are none if it is silent.
pub fn speech_features(clip: &Clip) -> Vec<f32> {
    Mono::new(clip, &[0]).map(|mono| of(&mono)).unwrap_or_default()
}

/// A row for each frame. Frame `i` is centred on frame `i · STEP` of the pitch.
pub(super) fn of(mono: &Mono) -> Vec<f32> {
    let (low, rate) = decimated(&mono.signal, mono.rate, RATE);
    let frames = mono.pitch.clarity.frames().div_ceil(STEP);
    let coarse = |track: &Track| track.mean(STEP / 2).resampled(0.0, STEP as f32, frames);

    let envelopes = envelopes(mono, &low, rate);
    let usual = envelopes.across(0..1).smoothed(FRAMES_A_SECOND as usize);
    let relative = |levels: &Track, usual: &Track| levels.zip(usual, |own, all| (own - all) / 4.0);
    let earlier = envelopes.resampled(-2.0, 1.0, envelopes.frames());
    let rises = envelopes.zip(&earlier, |now, before| greater(now - before, 0.0) / 2.0);
    let (levels, partials) = spectra(&low, rate, frames);
    let unvoiced =
        rises.zip(&mono.pitch.clarity.greatest(2), |rise, clarity| rise * (1.0 - clarity));
    let tracks = [
        coarse(&relative(&envelopes, &usual)),
        coarse(&rises.greatest(1)),
        relative(&levels, &coarse(&usual)),
        partials,
        coarse(&melody(mono)),
        beat(&unvoiced).resampled(0.0, STEP as f32, frames).map(|share| 8.0 * share - 1.0),
    ];
    let row = |frame| tracks.iter().flat_map(move |track| track.row(frame as isize));
    let rows: Vec<f32> = (0..frames).flat_map(row).map(|&value| clip(value, 6.0)).collect();
    debug_assert_eq!(rows.len(), frames * FEATURES);
    rows
}

/// For each frame of the pitch, in doublings of power: the level of the `low` signal, of its slope, and
/// of the treble that it lacks.
fn envelopes(mono: &Mono, low: &[f32], rate: f64) -> Track {
    let [mut narrow, mut wide] =
        [rate, mono.rate.into()].map(|rate| vec![0.0; (rate / FRAMES_A_SECOND) as usize]);
    let rows = (0..mono.pitch.clarity.frames()).flat_map(|frame| {
        let start = |rate: f64| ((frame as f64 - 0.5) * rate / FRAMES_A_SECOND) as isize;
        copy_around(low, start(rate), &mut narrow);
        copy_around(&mono.signal, start(mono.rate.into()), &mut wide);
        let roughness = |x: &[f32], lag: usize| {
            vector::distance_squared(&x[lag..], &x[..x.len() - lag]) / x.len() as f64
        };
        let treble = roughness(&wide, (mono.rate as usize / 16_000).max(1));
        [dot(&narrow, &narrow) / narrow.len() as f64, roughness(&narrow, 1), treble]
            .map(|power| rough_log2(power as f32 + FAINTEST))
    });
    Track::new(rows.collect(), 3)
}

/// By frame and band: its level in doublings of power; and how its fine structure matches itself at once,
/// when the windows no longer overlap, and over half a second later.
fn spectra(low: &[f32], rate: f64, frames: usize) -> (Track, Track) {
    /// A bin is compared with this many to each side, about 55 Hz.
    const SURROUNDINGS: usize = 7;
    let size = window::len_for(WINDOW_SECONDS, rate as u32);
    let edges = EDGES.map(|hertz| (hertz * size as f64 / rate) as usize);
    let (bins, bands) = (edges[edges.len() - 1], || edges.windows(2).map(|pair| pair[0]..pair[1]));
    let hann: Vec<f32> = window::hann(size).iter().map(|&w| (w / size as f64) as f32).collect();
    let mut fft = RealFft::new(size);
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0; size / 2 + 1]);
    let (mut levels, mut relief) = (Vec::new(), Vec::new());
    for frame in 0..frames {
        let centre = ((frame * STEP) as f64 / FRAMES_A_SECOND * rate) as isize;
        copy_around(low, centre - size as isize / 2, fft.frame());
        vector::blend(fft.frame(), &hann, |x, w| x * w);
        fft.forward(&mut re, &mut im);
        vector::blend(&mut re, &im, |re, im| re * re + im * im + FAINTEST / size as f32);
        levels.extend(bands().map(|band| rough_log2(re[band].iter().sum())));
        let own = Track::new(re[..bins].iter().map(|&power| rough_log2(power)).collect(), 1);
        // Noise has deep holes, which say nothing.
        let peaks = own.zip(&own.mean(SURROUNDINGS), |own, around| clip(own - around - 1.5, 3.0));
        relief.extend(peaks.zip(&peaks.mean(SURROUNDINGS), |own, around| own - around).values());
    }
    let relief = Track::new(relief, bins);
    let matches = (0..frames as isize).flat_map(|frame| {
        let pairs = [[0, 0], [-1, 2], [-6, 6]].map(|lags| lags.map(|lag| relief.row(frame + lag)));
        let within = |band: std::ops::Range<usize>, [a, b]: [&[f32]; 2]| {
            dot(&a[band.clone()], &b[band.clone()]) as f32 / band.len() as f32
        };
        bands().flat_map(move |band| pairs.map(|pair| within(band.clone(), pair) - 0.5))
    });
    (Track::new(levels, EDGES.len() - 1), Track::new(matches.collect(), 3 * (EDGES.len() - 1)))
}

/// For each frame of the pitch: its clarity, its height, and which way and how fast it moves.
fn melody(Mono { pitch, .. }: &Mono) -> Track {
    /// Over two frames and in octaves: the moves of a note, a vibrato, a speaker, and short of a leap.
    const MOVES: [f32; 4] = [0.007, 0.014, 0.04, 0.2];
    let steady = pitch.clarity.least(1);
    let rows = (0..steady.frames() as isize).flat_map(|frame| {
        let [before, now, after] = [-1, 0, 1].map(|step| pitch.octaves.row(frame + step)[0]);
        let (weight, moved) = (3.0 * steady.row(frame)[0], after - before);
        let [a, b, c, d] = MOVES.map(|limit| weight * greater(1.0 - (moved / limit).powi(2), 0.0));
        let height = now - 200_f32.log2();
        [3.0 * pitch.clarity.row(frame)[0] - 1.5, weight * height, 20.0 * d * moved, a, b, c, d]
    });
    Track::new(rows.collect(), 7)
}
