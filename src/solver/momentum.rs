//! What inertial DPFS adds to Algorithm 1. The paper's theory does not cover it, hence the two guards.

use super::error::{Error, require};
use super::{Real, Set};
use crate::vector;

/// The merit is looked at after this many steps, which makes its cost small.
const PATIENCE: u32 = 10;

/// A rise of the merit by fewer units in its last place than this is rounding.
const ROUNDING: f64 = 16.0;

pub(super) struct Momentum<T> {
    /// The most that `θₖ` grows to.
    inertia: f64,
    /// The steps since the motion last began anew.
    run: f64,
    /// Where the last step of Algorithm 1 landed, before it was carried further.
    landed: Vec<T>,
    /// The lowest merit seen since the function that it measures last changed.
    lowest: f64,
    steps_unseen: u32,
    /// Whether the merit was above `lowest` when last seen.
    suspended: bool,
    /// Whether the program has changed since the last step, which explains a change of direction.
    is_new_round: bool,
}

impl<T: Real> Momentum<T> {
    pub fn new(inertia: f64, x: &[T]) -> Result<Self, Error> {
        require((0.0..1.0).contains(&inertia), "inertia", "at least 0 and below 1")?;
        let (run, landed) = (0.0, x.to_vec());
        Ok(Self {
            inertia,
            run,
            landed,
            lowest: f64::INFINITY,
            steps_unseen: 0,
            suspended: false,
            is_new_round: false,
        })
    }

    /// Takes the point `p` at which a step from `x` landed, and carries it further, unless the step
    /// turned against the motion.
    pub fn carry(&mut self, p: &mut Vec<T>, x: &[T], set: &dyn Set<T>) {
        let Self { inertia, run, landed, suspended, is_new_round, .. } = self;
        let has_turned = !std::mem::take(is_new_round)
            && vector::sum_with(landed, p, x, |before, p, x| (p - before) * (p - x)) < 0.0;
        if has_turned || *suspended || *inertia == 0.0 {
            *run = 0.0;
            return landed.copy_from_slice(p);
        }
        *run += 1.0;
        let inertia = T::of(inertia.min(*run / (*run + 2.0)));
        vector::fold_in(landed, p, x, |before, p, x| p + inertia * ((p - before) + (p - x)));
        set.project(landed);
        std::mem::swap(landed, p);
    }

    /// Ends a step. Inertia is suspended for as long as the merit is above its lowest, and under
    /// Algorithm 1 alone the merit falls.
    pub fn guard(&mut self, merit: impl FnOnce() -> f64) {
        self.steps_unseen += 1;
        if self.steps_unseen == PATIENCE {
            let merit = merit();
            self.suspended = merit > self.lowest + ROUNDING * T::epsilon().wide() * merit.abs();
            (self.lowest, self.steps_unseen) = (self.lowest.min(merit), 0);
        }
    }

    pub fn begin_round(&mut self) {
        self.is_new_round = true;
        self.forget_merit();
    }

    /// The merit is now another function, whose values cannot be held against the earlier ones.
    pub fn forget_merit(&mut self) {
        (self.lowest, self.steps_unseen, self.suspended) = (f64::INFINITY, 0, false);
    }
}
