use std::sync::Arc;

use super::{Error, Trial};
use crate::audio::measure::isnr;
use crate::audio::{Clip, Harm};
use crate::restore::{EchoSolver, Presence};

/// The echo's program in a synthetic room, with or without its concave term and the inertia. Each call
/// of [`next`](Iterator::next) takes a step, and gives the ISNR in dB.
pub struct Dereverberation {
    clean: Clip,
    heard: Arc<Clip>,
    solver: EchoSolver,
}

impl Dereverberation {
    /// Adds an echo that lies about `snr` dB below the trial's clean signal.
    pub fn new(trial: &Trial, snr: f64, concave: bool, inertia: bool) -> Result<Self, Error> {
        let clean = trial.clean().clone();
        let heard = Arc::new(Harm::Room.done_to(&clean, 0, clean.rms(), snr, 1));
        let solver = EchoSolver::new(&heard, &Presence::throughout(clean.rate()), concave, inertia);
        Ok(Self { clean, heard, solver: solver.ok_or(Error::TooShort)? })
    }

    /// The steps that are still to come.
    pub fn steps_left(&self) -> u32 {
        self.solver.steps_left()
    }
}

impl Iterator for Dereverberation {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        if self.steps_left() == 0 {
            return None;
        }
        self.solver.step(true);
        isnr(&self.clean, &self.heard, &self.solver.result())
    }
}
