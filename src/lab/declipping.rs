use super::Trial;
use crate::audio::measure::ratio_in_decibels;
use crate::audio::{Clip, Harm};
use crate::restore::{RepairOptions, RepairSolver};
use crate::survey::damage::{Ceilings, Marks};
use crate::vector::distance_squared;

/// Repair of a clipped clip, with or without the two things that make it work. Each call of
/// [`next`](Iterator::next) takes a step, and gives the ISNR in dB.
pub struct Declipping {
    clean: Clip,
    /// The squared distance of the clipped clip from the clean one.
    error: f64,
    solver: RepairSolver,
}

impl Declipping {
    /// Clips the trial's clean signal to roughly `snr` dB. The repair is told the ceiling.
    pub fn new(trial: &Trial, snr: f64, concave: bool, inertia: bool) -> Self {
        let clean = trial.clean().clone();
        let clipped = Harm::Clipping.done_to(&clean, 0, clean.rms(), snr, 0);
        let ceiling = Some(clipped.peak()).filter(|&peak| peak < clean.peak());
        let ceilings = Ceilings { upper: ceiling, lower: ceiling, is_spread: false };
        let marks =
            Marks { ceilings, clipped: ceilings.runs(clipped.samples()), ..Marks::default() };
        let options = RepairOptions { effort: 1.0, multi_start: false, concave, inertia };
        Self {
            error: distance_squared(clean.samples(), clipped.samples()),
            solver: RepairSolver::new(&clipped, 0..clipped.frames(), &[marks], &[], options),
            clean,
        }
    }

    /// The most steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        self.solver.steps_left()
    }
}

impl Iterator for Declipping {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        if self.steps_left() == 0 {
            return None;
        }
        self.solver.step();
        ratio_in_decibels(
            self.error,
            distance_squared(self.clean.samples(), self.solver.samples()?),
        )
    }
}
