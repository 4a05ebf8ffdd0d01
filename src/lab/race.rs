use serde::Serialize;

use super::{Error, Trial};
use crate::denoise::{Denoiser, Method, Parameter, Settings};

/// The paper's three methods and inertial DPFS on one signal, each with the same time.
///
/// They take short turns on one thread, so whatever slows the machine slows them all. Setting up is
/// not timed. Measuring the ISNR is, and costs each method the same for an iteration.
pub struct Race {
    lanes: Vec<Lane>,
    budget: f64,
}

struct Lane {
    denoiser: Denoiser,
    seconds: f64,
}

/// An iteration that ended within the budget.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Lap {
    /// The method's place in [`Race::METHODS`].
    pub lane: usize,
    /// The number of iterations done. For FBDC these are outer iterations.
    pub iteration: u32,
    /// The method's time so far.
    pub seconds: f64,
    /// The ISNR in dB.
    pub isnr: f64,
}

/// Long enough to refill the cache many times over.
const TURN_SECONDS: f64 = 0.03;

impl Race {
    /// The runners.
    pub const METHODS: [Method; 4] =
        [Method::Adaptive, Method::LineSearch, Method::Fbdc, Method::Inertial];

    /// Lines the methods up, with `budget` seconds for each.
    pub fn new(trial: &Trial, settings: &Settings, budget: f64) -> Result<Self, Error> {
        let most = Parameter::Iterations.spec().max;
        let mut settings = settings.clone().with(Parameter::Iterations, most)?;
        let mut lanes = Vec::new();
        for method in Self::METHODS {
            settings.method = method;
            // A browser optimises code only once it has run, which would hold back the first runner.
            trial.denoiser(&settings)?.nth(2);
            lanes.push(Lane { denoiser: trial.denoiser(&settings)?, seconds: 0.0 });
        }
        Ok(Self { lanes, budget })
    }

    /// Gives a turn to the method that has had the least time, by a `clock` in seconds. `None` once
    /// the race is over.
    pub fn turn(&mut self, clock: impl Fn() -> f64) -> Option<Vec<Lap>> {
        let budget = self.budget;
        let (lane, Lane { denoiser, seconds }) = (self.lanes.iter_mut().enumerate())
            .filter(|(_, lane)| lane.seconds < budget && lane.denoiser.status().is_none())
            .min_by(|(_, a), (_, b)| a.seconds.total_cmp(&b.seconds))?;
        let until = budget.min(*seconds + TURN_SECONDS);
        let origin = clock() - *seconds;
        let mut laps = Vec::new();
        while *seconds < until {
            let Some(progress) = denoiser.next() else { break };
            *seconds = clock() - origin;
            if *seconds <= budget {
                let isnr = progress.isnr.unwrap_or(f64::NAN);
                laps.push(Lap { lane, iteration: progress.iteration, seconds: *seconds, isnr });
            }
        }
        Some(laps)
    }

    /// The objective `F` that each method has reached, at the end of its last step.
    pub fn objectives(&mut self) -> Vec<f64> {
        self.lanes.iter_mut().map(|lane| lane.denoiser.method().diagnose().objective).collect()
    }
}
