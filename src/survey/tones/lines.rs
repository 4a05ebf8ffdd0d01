//! Lines: frequencies that stand out of a fine spectrum for seconds on end.

use super::frames::ToneFrames;
use super::runs::Runs;
use super::salience;
use crate::audio::Clip;
use crate::audio::order::{quantile, sort_by};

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
/// The log power of a level line seldom falls this far below its usual: 5 dB.
const DIP: f32 = 1.15;
/// A line stands clear if its log power is this far above that of the bins beyond its lobe.
const CLEAR: f32 = 3.0;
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
    /// Whether its level holds meanwhile. A note that is played again and again dips in between.
    pub level: bool,
}

/// The lines, in rising order.
pub(super) fn find(excerpts: &[Clip]) -> Vec<Line> {
    let frames = ToneFrames::new(excerpts, FRAME_SECONDS);
    // Where a take's ends cut a frame short, it blurs.
    let inner = frames.takes.iter().flat_map(|take| take.start + 1..take.end - 1);
    let bins = frames.size / 2;
    let (mut logs, mut runs) = (Vec::new(), Runs::new(bins));
    for frame in inner {
        let (row, mut evidence) = salience::of(&frames, frame, SURROUND);
        evidence.iter_mut().for_each(|salience| *salience = (*salience - NEUTRAL).clamp(-SAY, SAY));
        runs.extend(&evidence, logs.len() as u32);
        logs.push(row);
    }
    let shortest = (SHORTEST_SECONDS / frames.hop()).min(MOST * logs.len() as f64);
    let sounding = frames.units.iter().filter(|&&unit| unit > 0.0).count();
    let line = |bin: usize| {
        let (evidence, run) = runs.best(bin);
        if evidence <= ENOUGH.min(MOST as f32 * SAY * logs.len() as f32)
            || (run.len() as f64) < shortest
        {
            return None;
        }
        // Frames in which the line stands clear tell its place and its power.
        let clarity =
            |row: &[f32]| 1.0 / (1.0 + (row[bin - 3].max(row[bin + 3]) + CLEAR - row[bin]).exp());
        let (mut sums, mut total) = ([0.0; 3], 0.0);
        for row in &logs[run.clone()] {
            let weight = clarity(row).powi(2);
            (0..3).for_each(|i| sums[i] += weight * row[bin - 1 + i]);
            total += weight;
        }
        let [left, top, right] = sums.map(|sum| sum / total);
        let mut heights: Vec<f32> = logs[run.clone()].iter().map(|row| row[bin]).collect();
        let [low, middle] = [0.08, 0.4].map(|share| quantile(&mut heights, share));
        (top > left && top >= right && top > FAINTEST).then(|| Line {
            hertz: (bin as f64 + f64::from(salience::vertex(left, top, right))) * frames.spacing(),
            power: f64::from(top).exp() / 2.0 / sounding as f64,
            during: [run.start, run.end].map(|frame| frame as f64 / logs.len() as f64),
            level: middle - low < DIP,
        })
    };
    ((LOWEST_HERTZ / frames.spacing()) as usize..bins - 3).filter_map(line).collect()
}

/// Joins `lines` with those `paused`, in rising order. Where both have a line, pauses tell more of
/// one that is mostly hidden.
pub(super) fn merge(mut lines: Vec<Line>, mut paused: Vec<Line>) -> Vec<Line> {
    let is_among = |line: &Line, all: &[Line]| {
        all.iter().any(|other| (line.hertz - other.hertz).abs() < SAME_HERTZ)
    };
    lines.retain(|line| {
        (line.level && line.during[1] - line.during[0] > 0.5) || !is_among(line, &paused)
    });
    paused.retain(|line| !is_among(line, &lines));
    lines.append(&mut paused);
    sort_by(&mut lines, |line| line.hertz);
    lines
}
