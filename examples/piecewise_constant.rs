//! Recovers a staircase from noise: `cargo run --example piecewise_constant`.
//!
//! With `D` the differences of neighbours, total variation `‖Dx‖₁` finds the steps but shrinks them.
//! Taking away a multiple of `‖Kx‖₂`, with differences across a wider gap, restores their height.

use dpfs::prox::{Ball, L1Norm, L2Norm, SquaredDistance};
use dpfs::solver::{Dpfs, DpfsSettings, Error, Method, Operator, Program, Start, Status, Stop};

const LEN: usize = 200;

/// `(Dx)ᵢ = xᵢ₊gap − xᵢ`.
struct Differences {
    gap: usize,
}

impl Operator<f64> for Differences {
    fn input_len(&self) -> usize {
        LEN
    }
    fn output_len(&self) -> usize {
        LEN - self.gap
    }
    fn norm_squared(&self) -> f64 {
        4.0
    }
    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        out.iter_mut().enumerate().for_each(|(i, out)| *out = x[i + self.gap] - x[i]);
    }
    fn add_adjoint(&mut self, c: &[f64], out: &mut [f64]) {
        for (i, c) in c.iter().enumerate() {
            (out[i], out[i + self.gap]) = (out[i] - c, out[i + self.gap] + c);
        }
    }
}

fn main() -> Result<(), Error> {
    let clean: Vec<f64> = (0..LEN).map(|i| [0.0, 2.0, -1.0, 1.0][i * 4 / LEN]).collect();
    let noisy: Vec<f64> = (0..LEN).map(|i| clean[i] + 0.3 * ((i * i) as f64).sin()).collect();
    let error = |x: &[f64]| x.iter().zip(&clean).map(|(x, c)| (x - c).powi(2)).sum::<f64>().sqrt();

    // ‖Dx‖₁ + ½‖x − noisy‖² − weight ‖Kx‖₂, within a ball that is wide enough not to matter.
    let solve = |weight: f64| -> Result<f64, Error> {
        let (g, f) = (L1Norm::new(1.0), L2Norm::new(weight));
        let (phi, set) = (SquaredDistance::new(1.0, noisy.clone()), Ball::new(noisy.clone(), 10.0));
        let program = Program::new(g, Differences { gap: 1 }, f, phi, set);
        let program = program.with_k(Differences { gap: 2 });
        let mut settings = DpfsSettings::default();
        (settings.gamma, settings.epsilon) = (0.02, 0.05);
        let mut solver = Dpfs::adaptive(program, Start::at(noisy.clone()), &settings)?;
        assert_eq!(Stop::after(1_000_000).or_within(1e-4).run(&mut solver), Status::Converged);
        Ok(error(solver.x()))
    };
    let (before, convex, concave) = (error(&noisy), solve(0.0)?, solve(1.0)?);
    println!("error: {before:.2} noisy, {convex:.2} by total variation, {concave:.2} with K");
    assert!(concave < convex && concave < before / 5.0);
    Ok(())
}

#[test]
fn recovers_the_staircase() -> Result<(), Error> {
    main()
}
