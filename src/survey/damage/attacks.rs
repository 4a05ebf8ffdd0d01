//! Tells the attacks of drums and strings from doubtful clicks.
//!
//! In a recording that crackles, doubtful bursts are mended too. But mending one attack by mistake costs more
//! than leaving many faint clicks in. A click's treble ends with it, though a pop's bass may ring on.
//! An attack's treble lingers.

use std::ops::Range;

use super::candidate::{Candidate, Evidence, Shape};
use super::quantile;

/// The samples in a cell of the narrow signal: about 0.36 ms.
const CELL: usize = 4;
/// The cells that are compared, counted away from a burst: about 3 to 23 ms before it, and 1 to 5 ms after.
const BEFORE: Range<usize> = 8..64;
const AFTER: Range<usize> = 2..14;
/// An attack leaves this many times the treble that was there: 9 dB.
const LINGERS: f32 = 8.0;
/// A step of this factor is abrupt: 17 dB. A tick that ends so is a click, whatever follows it.
const ABRUPT: f32 = 50.0;
/// A longer or duller burst must fall by this factor for that: 26 dB.
const CUT_OFF: f32 = 400.0;
/// A sound is percussive if attacks hold this share of the energy of all its bursts. Its softer attacks
/// do not linger, so there a doubtful click must begin and end abruptly.
const PERCUSSIVE: f64 = 0.1;

/// Drops the doubtful candidates that may be attacks. `narrow` is the signal below about 5.5 kHz, and keeps
/// one sample in `factor`. `leeway` is the click sensitivity, as a ratio of powers.
pub(super) fn exclude(found: &mut Vec<Candidate>, narrow: &[f32], factor: usize, leeway: f32) {
    let is_doubtful = |candidate: &Candidate| candidate.click.evidence == Evidence::Likely;
    let is_attack = |candidate: &Candidate| {
        let Range { start, end } = candidate.click.core;
        let cells = start / factor / CELL..end / factor / CELL + 1;
        let lingers_above = |fall: f32| {
            candidate.steps[1] * leeway < fall && rise(narrow, cells) > LINGERS * leeway
        };
        match candidate.shape {
            Shape::Tick => lingers_above(ABRUPT),
            Shape::Pop => lingers_above(CUT_OFF),
            Shape::Rattle => true,
        }
    };
    let energy = |found: &[Candidate]| found.iter().map(|candidate| candidate.energy).sum::<f64>();
    let all = energy(found);
    found.retain(|candidate| !(is_doubtful(candidate) && is_attack(candidate)));
    if all - energy(found) > PERCUSSIVE * all {
        let is_abrupt =
            |candidate: &Candidate| candidate.steps.iter().all(|s| s * leeway >= ABRUPT);
        found.retain(|candidate| !is_doubtful(candidate) || is_abrupt(candidate));
    }
}

/// The energy of the treble after some cells, over that before them.
fn rise(narrow: &[f32], cells: Range<usize>) -> f32 {
    let before = cells.start.saturating_sub(BEFORE.end)..cells.start.saturating_sub(BEFORE.start);
    let after = cells.end + AFTER.start..cells.end + AFTER.end;
    (treble(narrow, after) / treble(narrow, before)).powi(2)
}

/// The usual size of the second difference in some cells. It is a median, which passes over other clicks.
fn treble(narrow: &[f32], cells: Range<usize>) -> f32 {
    let size = |cell: usize| {
        let samples = narrow.get(cell * CELL..(cell + 1) * CELL + 2)?;
        let square = |v: &[f32]| f64::from(v[0] - 2.0 * v[1] + v[2]).powi(2);
        Some(samples.windows(3).map(square).sum::<f64>().sqrt() as f32)
    };
    quantile(&cells.filter_map(size).collect::<Vec<_>>(), 0.5)
}
