//! A brief loss of level in one channel of two, as when a tape lifts from its head.
//!
//! The channels must carry much the same sound, in a balance that holds before and after. Panning and tremolo
//! upset the balance all the time. A note on one side raises that side, and an instrument that pauses leaves
//! the frequencies of the others as they were.

use std::ops::Range;

use super::disturbance::{Detector, Disturbance, Excess, mean, powers, runs_of};
use super::{quantile, samples_in, sides};
use crate::audio::Clip;
use crate::stft::{Stft, window};
use crate::vector;

/// The balance is measured in cells of so many seconds, each with its two neighbours.
const CELL: f64 = 0.01;
/// In a dip it is off by at least this factor in power, 8 dB, for so many cells.
const DEEP: f32 = 6.3;
const LENGTHS: Range<usize> = 2..60;
/// Beyond this factor, 35 dB, too little is left to turn up.
const LOST: f32 = 3000.0;
/// A dip may take so many cells to begin and to end. So many beyond that are its sides.
const SLOPE: usize = 6;
const SIDE: usize = 50;
/// In this share of each side, the balance is within this factor, 4 dB.
const STEADY_SHARE: f32 = 0.85;
const STEADY: f32 = 2.5;
/// There the channels correlate at least so well.
const ALIKE: f64 = 0.6;
/// The channel falls below this share of the power of its sides, and the other keeps the second. In the hush
/// between two beats, the balance is that of the reverberation.
const FALLS: f32 = 0.4;
const HOLDS: f32 = 0.33;
/// The gain is measured with a window of so many seconds.
const WINDOW: f64 = 0.023;
const OVERLAP: usize = 4;
/// In the depth of a dip, this share of the spectrum has lost at least 5 dB.
const THROUGHOUT: f32 = 0.8;
const SUNK: f32 = 0.56;
/// It has ended where the amplitude is back at this share.
const RECOVERED: f32 = 0.93;

pub(crate) struct Dips;

impl Detector for Dips {
    const KIND: Disturbance = Disturbance::Dips;

    fn find(clip: &Clip) -> Vec<Excess> {
        if clip.channels() != 2 {
            return Vec::new();
        }
        let cell = samples_in(CELL, clip.rate());
        let levels = [0, 1].map(|channel| {
            let powers = powers(clip.channel(channel), cell);
            let near = |n: usize| mean(&powers[n.saturating_sub(1)..powers.len().min(n + 2)]);
            (0..powers.len()).map(|n| near(n) + f32::MIN_POSITIVE).collect::<Vec<_>>()
        });
        let in_channel = |channel: usize| {
            let dips = candidates(&levels[channel], &levels[1 - channel]).into_iter();
            dips.filter_map(move |cells| measured(clip, channel, cells, cell))
        };
        in_channel(0).chain(in_channel(1)).collect()
    }
}

/// The cells in which the `own` power sinks, and the `other` does not.
fn candidates(own: &[f32], other: &[f32]) -> Vec<Range<usize>> {
    let balance: Vec<f32> = own.iter().zip(other).map(|(own, other)| own / other).collect();
    let usual = quantile(&balance, 0.5);
    let mut runs = runs_of(balance.len(), |n| DEEP * balance[n] < usual);
    runs.dedup_by(|next, kept| {
        let is_same = next.start <= kept.end + 2 * SLOPE;
        kept.end = if is_same { next.end } else { kept.end };
        is_same
    });
    runs.retain(|run| {
        let whole = run.start.saturating_sub(SLOPE)..own.len().min(run.end + SLOPE);
        let is_steady = |side: &&[f32]| {
            let near = side.iter().filter(|&&it| it < STEADY * usual && STEADY * it > usual);
            side.len() == SIDE && near.count() as f32 >= STEADY_SHARE * SIDE as f32
        };
        let kept =
            |power: &[f32]| mean(&power[run.clone()]) / mean(&sides(power, &whole, SIDE).map(mean));
        LENGTHS.contains(&run.len())
            && sides(&balance, &whole, SIDE).iter().all(is_steady)
            && kept(own) < FALLS
            && kept(other) > HOLDS
            && LOST * quantile(&balance[run.clone()], 0.5) > usual
    });
    runs
}

/// What a candidate lacks, with its sign turned, unless it is no dip after all.
fn measured(clip: &Clip, channel: usize, cells: Range<usize>, cell: usize) -> Option<Excess> {
    let (first, side) = ((cells.start - SLOPE - SIDE) * cell, SIDE * cell);
    let seen = first..(cells.end + SLOPE + SIDE) * cell;
    let [own, other] = [channel, 1 - channel].map(|channel| &clip.channel(channel)[seen.clone()]);
    let dip = side..own.len() - side;
    let [a, b] = [own, other].map(|signal| sides(signal, &dip, side).concat());
    if vector::dot(&a, &b).abs()
        < ALIKE * (vector::norm_squared(&a) * vector::norm_squared(&b)).sqrt()
    {
        return None;
    }

    let size = window::len_for(WINDOW, clip.rate());
    let hop = size / OVERLAP;
    // Frame `k` has its middle at sample `(k − 1) · hop`.
    let frame_at = |sample: usize| sample / hop + 1;
    let frames = frame_at(dip.start)..frame_at(dip.end) + 1;
    let spectra = [own, other].map(|signal| magnitudes(signal, size));
    let usual = spectra.each_ref().map(|rows| {
        let mut sum = vec![f32::MIN_POSITIVE; rows[0].len()];
        for row in rows[..frames.start].iter().chain(&rows[frames.end..]) {
            vector::blend(&mut sum, row, |sum, v| sum + v);
        }
        sum
    });
    // The gain below which a `share` of a frame's spectrum lies. Loud bins count more, as hiss does not dip.
    let gain_at = |frame: usize, share: f32| {
        let [own, other] = [&spectra[0][frame], &spectra[1][frame]];
        let gain = |bin: usize| own[bin] / other[bin] * (usual[1][bin] / usual[0][bin]);
        let mut bins: Vec<[f32; 2]> = (0..own.len()).map(|bin| [gain(bin), other[bin]]).collect();
        bins.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut left = share * other.iter().sum::<f32>();
        let reached = bins.iter().find(|[_, weight]| {
            left -= weight;
            left < 0.0
        });
        reached.map_or(1.0, |[gain, _]| gain.min(1.0).max(LOST.sqrt().recip()))
    };
    let gains: Vec<f32> = frames.clone().map(|frame| gain_at(frame, 0.5)).collect();
    let deep = [cells.start, cells.end].map(|at| frame_at(at * cell - first));
    let highest: Vec<f32> = (deep[0]..=deep[1]).map(|frame| gain_at(frame, THROUGHOUT)).collect();
    if quantile(&highest, 0.5) > SUNK {
        return None;
    }

    let middle = deep[0].midpoint(deep[1]) - frames.start;
    let sunk = runs_of(gains.len(), |n| gains[n] < RECOVERED);
    let sunk = sunk.into_iter().find(|run| run.contains(&middle))?;
    let gain = |n: usize| if sunk.contains(&n) { gains[n] } else { 1.0 };
    let origin = (frames.start - 1) * hop;
    let span = origin + sunk.start.saturating_sub(1) * hop..own.len().min(origin + sunk.end * hop);
    let excess = |n: usize| {
        let (frame, part) = ((n - origin) / hop, ((n - origin) % hop) as f32 / hop as f32);
        own[n] * (1.0 - (gain(frame) + part * (gain(frame + 1) - gain(frame))).recip())
    };
    Some(Excess { channel, start: first + span.start, samples: span.map(excess).collect() })
}

fn magnitudes(signal: &[f32], size: usize) -> Vec<Vec<f32>> {
    let mut stft = Stft::new(&window::hann(size), size / OVERLAP, 1.0, signal.len(), 1);
    let mut coefficients = vec![0.0; 2 * stft.bins()];
    let row = |frame: usize| {
        stft.analyse(frame, signal, &mut coefficients);
        let (re, im) = coefficients.split_at(size / 2 + 1);
        re.iter().zip(im).map(|(re, im)| (re * re + im * im).sqrt()).collect()
    };
    (0..signal.len().div_ceil(size / OVERLAP)).map(row).collect()
}
