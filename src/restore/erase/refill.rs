//! Fills the cleared cells of one box in one channel. With `u` the signal in which they are clear, `B` their
//! STFT and `M` the cells themselves, it is repair's program with
//!
//! ```text
//! S = the signals that equal u before and after the box     φ = ½‖(1 − M)B(x − u)‖²
//! ```

use std::slice;
use std::sync::Arc;

use super::cells::Cells;
use crate::audio::samples;
use crate::prox::Bounds;
use crate::restore::repair::{GroupedStft, unit};
use crate::restore::rounds::{self, RUN};
use crate::solver::{Dpfs, Method, Round, Smooth, Step, has_diverged};
use crate::stft::window;
use crate::vector;

pub(super) const STEPS: u32 = 36;
const INERTIA: f64 = 0.85;
/// The windows that take turns, in seconds. Only long ones reach across a box.
const WINDOWS: [f64; 3] = [0.186, 0.372, 0.743];
/// `λ` falls between these multiples of the band's level beside the box.
const LEVELS: [f64; 2] = [3.0, 0.1];
/// Beside silence, that level is taken to be this share of the peak.
const LEAST_LEVEL: f64 = 1e-4;
/// The set must be bounded. A sample lies within this many times the peak.
const HEADROOM: f32 = 2.0;

pub(super) struct Refill {
    cleared: Vec<f32>,
    /// The factor that gives the band unit level.
    gain: f64,
    fidelity: OtherCells,
    windows: [GroupedStft; 3],
    method: Dpfs<f32>,
    done: u32,
}

impl Refill {
    pub fn new(cleared: &[f32], cells: Cells, rate: u32) -> Self {
        let peak = f64::from(samples::peak(cleared).max(f32::MIN_POSITIVE));
        let gain = cells.level.max(LEAST_LEVEL * peak).recip();
        let u: Vec<f32> = samples::scaled(cleared, gain).collect();
        let [low, high] = [-HEADROOM, HEADROOM].map(|far| {
            let mut bound = u.clone();
            bound[cells.span.clone()].fill(far * (gain * peak) as f32);
            bound
        });
        let windows =
            WINDOWS.map(|seconds| GroupedStft::new(window::len_for(seconds, rate), u.len()));
        let method = rounds::begin(windows[0].clone(), Bounds::new(low, high), u.clone(), INERTIA);
        let fidelity = OtherCells { cells, u: u.into() };
        Self { cleared: cleared.to_vec(), gain, fidelity, windows, method, done: 0 }
    }

    pub fn steps_left(&self) -> u32 {
        STEPS - self.done
    }

    /// Takes a step, and writes the signal as it then stands to `out`. `None` if it has diverged.
    pub fn step(&mut self, out: &mut [f32]) -> Option<Step> {
        let (turn, count) = (self.done as usize, self.windows.len());
        let span = slice::from_ref(&self.fidelity.cells.span);
        let frames = self.windows[turn % count].over(span, turn / count % RUN);
        self.done += 1;
        let [first, last] = LEVELS;
        let level = first * (last / first).powf(f64::from(self.done) / f64::from(STEPS));
        let round = Round::default().with_phi(self.fidelity.clone());
        let step = rounds::step(&mut self.method, round, frames, unit() * level, true);
        if has_diverged(&self.method, &step) {
            return None;
        }
        // φ only pulls the other cells back, and they must not change at all.
        let change = self.fidelity.change(self.method.x());
        let (fill, scale) = (self.fidelity.cells.inside_box(&change), self.gain.recip());
        vector::combine(out, &self.cleared, &fill, |cleared, fill| {
            vector::clip(cleared + (f64::from(fill) * scale) as f32, f32::MAX)
        });
        Some(step)
    }
}

/// The `φ` above. `B` is a Parseval frame, so it needs the chosen cells alone.
#[derive(Clone)]
struct OtherCells {
    cells: Cells,
    u: Arc<[f32]>,
}

impl OtherCells {
    fn change(&self, x: &[f32]) -> Vec<f32> {
        x.iter().zip(self.u.iter()).map(|(x, u)| x - u).collect()
    }
}

impl Smooth<f32> for OtherCells {
    fn value(&self, x: &[f32]) -> f64 {
        let change = self.change(x);
        let chosen = self.cells.clone().part_of(&change);
        (vector::norm_squared(&change) - vector::dot(&change, &chosen)) / 2.0
    }

    fn add_gradient(&self, x: &[f32], out: &mut [f32]) {
        let change = self.change(x);
        let chosen = self.cells.clone().part_of(&change);
        vector::fold_in(out, &change, &chosen, |sum, change, chosen| sum + change - chosen);
    }

    fn lipschitz(&self) -> f64 {
        1.0
    }
}
