//! Short-time spectra in which a sinusoid is a lobe of known shape, as high as its amplitude.

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex32;

use super::lobe::REACH;
use crate::audio::samples::flushed;
use crate::audio::{Clip, silence};
use crate::stft::RealFft;

/// The least length of a frame: four periods of the mains, which parts its harmonics.
pub(super) const FRAME_SECONDS: f64 = 0.08;

/// Hann frames at half overlap of one or more takes, one after another. A take's first frame is
/// centred on its first sample. Phases refer to a frame's centre.
pub(crate) struct ToneFrames {
    pub size: usize,
    pub rate: f64,
    /// The frames of each take.
    pub takes: Vec<Range<usize>>,
    /// Each channel's RMS, which is the unit of its spectra.
    pub units: Vec<f64>,
    /// By frame and channel: whether sound fills the frame, with no end or silence in it.
    whole: Vec<bool>,
    /// By frame, channel and bin, with [`REACH`] spare bins at either end.
    rows: Vec<Complex32>,
}

impl ToneFrames {
    /// Frames last at least `seconds`. The takes, one or more, have the same rate and channels.
    pub fn new(takes: &[Clip], seconds: f64) -> Self {
        let (rate, channels) = (f64::from(takes[0].rate()), takes[0].channels());
        let size = ((seconds * rate) as usize).next_power_of_two().max(16);
        let (means, units): (Vec<f64>, _) = (0..channels).map(|c| moments(takes, c)).unzip();
        let mut all = Self { size, rate, units, takes: vec![], whole: vec![], rows: vec![] };
        let (hop, width) = (size / 2, all.width());
        let count = |take: &Clip| take.frames().div_ceil(hop) + 1;
        all.rows.reserve(takes.iter().map(count).sum::<usize>() * channels * width);

        let height = |n: usize| (PI * n as f64 / size as f64).sin().powi(2) / hop as f64;
        let window: Vec<f32> = (0..size).map(|n| height(n) as f32).collect();
        let (mut fft, mut re, mut im) =
            (RealFft::new(size), vec![0.0; hop + 1], vec![0.0; hop + 1]);
        for take in takes {
            let (first, len) = (all.len(), take.frames());
            all.takes.push(first..first + count(take));
            let silences: Vec<_> =
                (0..channels).map(|c| silence::find(take.channel(c), len)).collect();
            for (t, c) in (0..count(take)).flat_map(|t| (0..channels).map(move |c| (t, c))) {
                let span = (t * hop).saturating_sub(hop).min(len)..(t * hop + hop).min(len);
                let next = silences[c].partition_point(|run| run.end <= span.start);
                let broken = silences[c].get(next).is_some_and(|run| run.start < span.end);
                all.whole.push(span.len() == size && !broken && all.units[c] > 0.0);

                // The halves change places, which puts the centre at phase 0.
                let (late, early) = fft.frame().split_at_mut(hop);
                let centre = (t * hop).min(len) - span.start;
                let (before, after) = take.channel(c)[span].split_at(centre);
                let gain = if all.units[c] > 0.0 { 1.0 / all.units[c] } else { 0.0 };
                fill(early, before, &window[..hop], means[c], gain);
                fill(late, after, &window[hop..], means[c], gain);
                fft.forward(&mut re, &mut im);
                all.rows.extend([Complex32::ZERO; REACH]);
                all.rows.extend(re.iter().zip(&im).map(|(&re, &im)| Complex32::new(re, im)));
                all.rows.extend([Complex32::ZERO; REACH]);
            }
        }
        all
    }

    pub fn len(&self) -> usize {
        self.takes.last().map_or(0, |take| take.end)
    }

    pub fn channels(&self) -> usize {
        self.units.len()
    }

    /// The length of a row.
    pub fn width(&self) -> usize {
        self.size / 2 + 1 + 2 * REACH
    }

    /// Seconds from one frame to the next.
    pub fn hop(&self) -> f64 {
        self.size as f64 / 2.0 / self.rate
    }

    /// Hertz from one bin to the next.
    pub fn spacing(&self) -> f64 {
        self.rate / self.size as f64
    }

    pub fn is_whole(&self, frame: usize, channel: usize) -> bool {
        self.whole[frame * self.channels() + channel]
    }

    pub fn row(&self, frame: usize, channel: usize) -> &[Complex32] {
        &self.rows[(frame * self.channels() + channel) * self.width()..][..self.width()]
    }

    pub fn row_mut(&mut self, frame: usize, channel: usize) -> &mut [Complex32] {
        let (index, width) = (frame * self.channels() + channel, self.width());
        &mut self.rows[index * width..][..width]
    }
}

/// A channel's mean, and its RMS about the mean.
fn moments(takes: &[Clip], channel: usize) -> (f64, f64) {
    let (mut sums, mut squares, mut count) = ([0.0; 4], [0.0; 4], 0.0);
    for four in takes.iter().flat_map(|take| take.channel(channel).chunks_exact(4)) {
        for lane in 0..4 {
            sums[lane] += f64::from(four[lane]);
            squares[lane] += f64::from(four[lane]).powi(2);
        }
        count += 4.0;
    }
    let [mean, square] = [sums, squares].map(|v| v.iter().sum::<f64>() / f64::max(count, 1.0));
    (mean, (square - mean * mean).max(1e-12 * square).sqrt())
}

/// Half a frame. Values too small to matter become 0, as denormal numbers are slow.
fn fill(half: &mut [f32], samples: &[f32], window: &[f32], mean: f64, gain: f64) {
    half[samples.len()..].fill(0.0);
    for ((out, &v), w) in half.iter_mut().zip(samples).zip(window) {
        let v = ((f64::from(v) - mean) * gain) as f32;
        *out = flushed(v) * w;
    }
}
