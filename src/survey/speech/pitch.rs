//! The pitch of each frame, found much as RNNoise finds it: the lag at which the whitened signal best
//! matches itself, unless a fraction of that lag does nearly as well.

use std::ops::RangeInclusive;

use multiversion::multiversion;

use super::Track;
use crate::vector::{dot, norm_squared};

pub(crate) const FRAMES_A_SECOND: f64 = 100.0;
/// The search runs near this rate, in hertz, which holds the harmonics that stand out.
const RATE: f64 = 12_000.0;
/// The pitches that are searched, in hertz. Higher ones are found as fractions of a lag.
const SEARCHED: RangeInclusive<f64> = 62.5..=267.0;
const HIGHEST: f64 = 800.0;
/// The lags that are summed together, in SIMD registers.
const TILE: usize = 32;

/// Frame `i` is centred on `i` hundredths of a second. Every frame has a pitch, however unclear.
pub(crate) struct Pitch {
    /// In doublings of 1 Hz.
    pub octaves: Track,
    /// The frame's correlation with the signal one period before.
    pub clarity: Track,
}

impl Pitch {
    /// `signal` must have an RMS near 1.
    pub fn new(signal: &[f32], rate: u32) -> Self {
        let mut search = Search::new(signal, rate);
        let frames = (signal.len() as f64 / f64::from(rate) * FRAMES_A_SECOND) as usize + 2;
        let (octaves, clarity) =
            (0..frames).map(|frame| (-search.period(frame).log2() as f32, search.last.1)).unzip();
        Self { octaves: Track::new(octaves, 1), clarity: Track::new(clarity, 1) }
    }
}

struct Search {
    /// The signal at the lower rate.
    low: Vec<f32>,
    rate: f64,
    /// The frame, after as many samples as the longest lag.
    raw: Vec<f32>,
    white: Vec<f32>,
    /// The frame's correlation with the signal at each lag, from −1 to 1.
    likeness: Vec<f32>,
    /// The last frame's lag and likeness.
    last: (usize, f32),
}

impl Search {
    fn new(signal: &[f32], rate: u32) -> Self {
        let (low, rate) = decimated(signal, rate, RATE);
        let lags = ((rate / SEARCHED.start()) as usize + 1).next_multiple_of(TILE);
        let len = lags + (2.0 * rate / FRAMES_A_SECOND) as usize;
        Self {
            low,
            rate,
            raw: vec![0.0; len + 2],
            white: vec![0.0; len],
            likeness: vec![0.0; lags + 1],
            last: (0, 0.0),
        }
    }

    /// The period in seconds. Frames must be asked for in order.
    fn period(&mut self, frame: usize) -> f64 {
        let end = ((frame + 1) as f64 * self.rate / FRAMES_A_SECOND) as usize;
        copy_around(&self.low, end as isize - self.raw.len() as isize, &mut self.raw);
        self.whiten();
        self.correlate();
        let lag = self.choose();
        self.last = (lag, self.likeness[lag]);
        let [before, at, after] = [lag - 1, lag, lag + 1].map(|lag| f64::from(self.likeness[lag]));
        let bend = (2.0 * at - before - after).max(1e-9);
        (lag as f64 + (0.5 * (after - before) / bend).clamp(-0.5, 0.5)) / self.rate
    }

    /// Flattens the spectrum with a damped linear prediction, so that no formant passes for the pitch.
    fn whiten(&mut self) {
        const DAMPING: f64 = 0.85;
        let raw = &self.raw;
        let [power, one, two] = [0, 1, 2].map(|lag| dot(&raw[lag..], &raw[..raw.len() - lag]));
        let power = power * 1.001 + 1e-9;
        let first = one / power;
        let second = (two - first * one) / (power - first * one);
        let [a, b] =
            [first * (1.0 - second) * DAMPING, second * DAMPING * DAMPING].map(|v| v as f32);
        for (((white, now), one), two) in
            self.white.iter_mut().zip(&raw[2..]).zip(&raw[1..]).zip(raw)
        {
            *white = now - a * one - b * two;
        }
    }

    fn correlate(&mut self) {
        let lags = self.likeness.len() - 1;
        let (white, frame) = (&self.white, &self.white[lags..]);
        for (tile, out) in self.likeness[1..].rchunks_mut(TILE).enumerate() {
            out.copy_from_slice(&products(frame, &white[tile * TILE..]));
            out.reverse();
        }
        let own = norm_squared(frame) as f32;
        let mut lagged = own;
        for (lag, likeness) in self.likeness.iter_mut().enumerate().skip(1) {
            lagged += white[lags - lag].powi(2) - white[white.len() - lag].powi(2);
            *likeness /= (1e-10 + own * lagged.abs()).sqrt();
        }
    }

    fn choose(&self) -> usize {
        let lag_of = |hertz: f64| ((self.rate / hertz) as usize).max(2);
        let longest = lag_of(*SEARCHED.start()).min(self.likeness.len() - 2);
        let best_of = |lags: RangeInclusive<usize>| {
            let better =
                |a: usize, b: usize| if self.likeness[b] > self.likeness[a] { b } else { a };
            lags.reduce(better).unwrap_or(longest)
        };
        let found = best_of(lag_of(*SEARCHED.end())..=longest);
        let near = |lag: f32| best_of(lag as usize..=(lag.ceil() as usize).min(longest));
        let mut chosen = found;
        for parts in (2..).take_while(|parts| found / parts >= lag_of(HIGHEST)) {
            let part = found as f32 / parts as f32;
            // A true period also shows at a multiple that no simpler fraction shares.
            let multiple = match parts {
                2 => 3,
                _ if parts % 2 == 1 => 2,
                _ if parts % 3 == 0 => 5,
                _ => 3,
            };
            let witness = Some(part * multiple as f32).filter(|&lag| lag < longest as f32);
            let (lag, witness) = (near(part), witness.map_or(found, near));
            let head_start = if lag.abs_diff(self.last.0) <= 1 { self.last.1 } else { 0.0 };
            // Short lags match by the spectrum's shape alone, so they must do better.
            let (share, least) =
                if lag < lag_of(*SEARCHED.end()) { (0.85, 0.4) } else { (0.7, 0.3) };
            let needed = (share * self.likeness[found] - head_start).max(least);
            if self.likeness[lag].midpoint(self.likeness[witness]) > needed {
                chosen = lag;
            }
        }
        chosen
    }
}

/// The inner products of `frame` with `signal` from each of its first samples.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn products(frame: &[f32], signal: &[f32]) -> [f32; TILE] {
    let mut sums = [0.0; TILE];
    for (x, window) in frame.iter().zip(signal.windows(TILE)) {
        for i in 0..TILE {
            sums[i] += x * window[i];
        }
    }
    sums
}

/// The means of so many samples that about `wanted` are left in a second, and their true rate.
pub(crate) fn decimated(signal: &[f32], rate: u32, wanted: f64) -> (Vec<f32>, f64) {
    let step = (f64::from(rate) / wanted).round().max(1.0) as usize;
    let means = signal.chunks(step).map(|few| few.iter().sum::<f32>() / step as f32);
    (means.collect(), f64::from(rate) / step as f64)
}

/// Copies `signal` from `start`, with zeros beyond its ends.
pub(crate) fn copy_around(signal: &[f32], start: isize, out: &mut [f32]) {
    let skipped = usize::try_from(-start).unwrap_or(0).min(out.len());
    let inside = signal.get(start.max(0) as usize..).unwrap_or_default();
    let len = inside.len().min(out.len() - skipped);
    out[..skipped].fill(0.0);
    out[skipped..][..len].copy_from_slice(&inside[..len]);
    out[skipped + len..].fill(0.0);
}
