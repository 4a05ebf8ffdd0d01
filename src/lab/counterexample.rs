use serde::Serialize;

use crate::prox::{Ball, L1Norm, Linear, SquaredDistance};
use crate::solver::{Dpfs, DpfsSettings, Error, Identity, Method, Program, Start};

/// An iterate of the counterexample.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Waypoint {
    /// The number of iterations done.
    pub iteration: u32,
    /// The point.
    pub x: [f64; 2],
    /// The largest of the three KKT residuals.
    pub residual: f64,
    /// How often the schedule has moved.
    pub moves: u32,
}

/// Runs the paper's example, `‖x‖₁ − ½‖x‖² − ⟨(2, 2), x⟩` over the disc of radius 200, from the
/// origin: with Adaptive DPFS if there is an `epsilon`, and else with plain DPFS. The waypoints lie
/// about 2% of their iteration apart, and the last iterate is one.
///
/// It runs in `f32`, so that the page need not load a second copy of the solver.
pub fn counterexample(epsilon: Option<f64>, iterations: u32) -> Result<Vec<Waypoint>, Error> {
    let origin = vec![0.0_f32; 2];
    let program = Program::new(
        L1Norm::new(1.0),
        Identity(2),
        Linear::new(vec![2.0, 2.0]),
        SquaredDistance::new(-1.0, origin.clone()),
        Ball::new(origin.clone(), 200.0),
    );
    let mut settings =
        DpfsSettings { gamma: 3.0, alpha: 1.0, decay: 1.0, mu: 0.5, ..DpfsSettings::default() };
    let mut method = match epsilon {
        None => Dpfs::plain(program, Start::at(origin), &settings)?,
        Some(epsilon) => {
            settings.epsilon = epsilon;
            Dpfs::adaptive(program, Start::at(origin), &settings)?
        }
    };
    let (mut path, mut moves, mut due) = (Vec::new(), 0, 1);
    for iteration in 1..=iterations {
        moves += u32::from(method.step().moved);
        if iteration == due || iteration == iterations {
            due += 1 + iteration / 50;
            let residual = method.diagnose().residuals.into_iter().fold(0.0, f64::max);
            let x = [method.x()[0].into(), method.x()[1].into()];
            path.push(Waypoint { iteration, x, residual, moves });
        }
    }
    Ok(path)
}
