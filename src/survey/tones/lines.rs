//! Lines: frequencies that stand out of a fine spectrum for seconds on end.

use super::frames::Frames;
use super::salience;
use crate::audio::Clip;

/// The least length of a frame. It parts a line from a note that is 3 Hz away.
const FRAME_SECONDS: f64 = 0.64;
/// A line is compared with this many bins on either side.
const SURROUND: usize = 16;
/// A bin's salience speaks for a line above this, and against one below.
const NEUTRAL: f32 = 1.2;
/// The most that one frame may say either way, so that a short, loud note says little.
const SAY: f32 = 1.2;
/// The evidence that a line needs. Noise hardly ever gathers as much.
const ENOUGH: f32 = 4.5;
/// A line lasts this long, or for most of a shorter recording.
const SHORTEST_SECONDS: f64 = 3.5;
const MOST: f64 = 0.7;
/// The log power of a line 80 dB below the recording, which nobody hears.
pub(super) const FAINTEST: f32 = -18.0;
/// Two lines this close are one.
const SAME_HERTZ: f64 = 1.0;
/// Below this, a short frame cannot tell a line from an offset.
pub(super) const LOWEST_HERTZ: f64 = 28.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub hertz: f64,
    /// As a share of the recording's.
    pub power: f64,
    /// Its start and its end, as shares of the recording.
    pub during: [f64; 2],
}

/// The lines, in rising order.
pub(super) fn find(excerpts: &[Clip]) -> Vec<Line> {
    let frames = Frames::new(excerpts, FRAME_SECONDS);
    // Where a take's ends cut a frame short, it blurs.
    let inner = frames.takes.iter().flat_map(|take| take.start + 1..take.end - 1);
    let bins = frames.size / 2;
    let (mut logs, mut runs) = (Vec::new(), Runs::new(bins));
    for frame in inner {
        let (row, salience) = salience::of(&frames, frame, SURROUND);
        runs.extend(&salience, logs.len() as u32);
        logs.push(row);
    }
    let shortest = (SHORTEST_SECONDS / frames.hop()).min(MOST * logs.len() as f64);
    let sounding = frames.units.iter().filter(|&&unit| unit > 0.0).count();
    let line = |bin: usize| {
        let (evidence, run) =
            (runs.best[bin], runs.first[bin] as usize..runs.last[bin] as usize + 1);
        if evidence < ENOUGH.min(0.7 * SAY * logs.len() as f32) || (run.len() as f64) < shortest {
            return None;
        }
        // Frames in which the line stands clear tell its place and its power.
        let clarity =
            |row: &[f32]| 1.0 / (1.0 + (row[bin - 3].max(row[bin + 3]) + 3.0 - row[bin]).exp());
        let (mut sums, mut total) = ([0.0; 3], 0.0);
        for row in &logs[run.clone()] {
            let weight = clarity(row).powi(2);
            (0..3).for_each(|i| sums[i] += weight * row[bin - 1 + i]);
            total += weight;
        }
        let [left, top, right] = sums.map(|sum| sum / total);
        (top > left && top >= right && top > FAINTEST).then(|| Line {
            hertz: (bin as f64 + f64::from(salience::vertex(left, top, right))) * frames.spacing(),
            power: f64::from(top).exp() / 2.0 / sounding as f64,
            during: [run.start, run.end].map(|frame| frame as f64 / logs.len() as f64),
        })
    };
    ((LOWEST_HERTZ / frames.spacing()) as usize..bins - 3).filter_map(line).collect()
}

/// Both in rising order. Where they agree, `others` count.
pub(super) fn merge(mut lines: Vec<Line>, others: Vec<Line>) -> Vec<Line> {
    lines.retain(|line| others.iter().all(|other| (line.hertz - other.hertz).abs() > SAME_HERTZ));
    lines.extend(others);
    lines.sort_by(|a, b| a.hertz.total_cmp(&b.hertz));
    lines
}

/// For each bin, the run of frames with the most evidence so far, by Kadane's method.
struct Runs {
    sum: Vec<f32>,
    start: Vec<u32>,
    best: Vec<f32>,
    first: Vec<u32>,
    last: Vec<u32>,
}

impl Runs {
    fn new(bins: usize) -> Self {
        let (sums, frames) = (|| vec![0.0; bins], || vec![0; bins]);
        Self { sum: sums(), start: frames(), best: sums(), first: frames(), last: frames() }
    }

    fn extend(&mut self, salience: &[f32], frame: u32) {
        let n = salience.len();
        let (sum, start) = (&mut self.sum[..n], &mut self.start[..n]);
        let (best, first, last) = (&mut self.best[..n], &mut self.first[..n], &mut self.last[..n]);
        for bin in 0..n {
            let (before, from) = if sum[bin] > 0.0 { (sum[bin], start[bin]) } else { (0.0, frame) };
            (sum[bin], start[bin]) = (before + (salience[bin] - NEUTRAL).clamp(-SAY, SAY), from);
            let better = sum[bin] > best[bin];
            best[bin] = if better { sum[bin] } else { best[bin] };
            first[bin] = if better { from } else { first[bin] };
            last[bin] = if better { frame } else { last[bin] };
        }
    }
}
