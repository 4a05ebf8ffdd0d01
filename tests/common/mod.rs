//! Small dense programs, shared by the solver's tests.

use dpfs::prox::{Ball, L1Norm, L2Norm, Linear, SquaredDistance};
use dpfs::solver::{Identity, Operator, Program};
use serde::Deserialize;

pub fn norm(v: &[f64]) -> f64 {
    v.iter().map(|v| v * v).sum::<f64>().sqrt()
}

struct Matrix {
    rows: Vec<Vec<f64>>,
    norm_squared: f64,
}

impl Operator<f64> for Matrix {
    fn input_len(&self) -> usize {
        self.rows[0].len()
    }

    fn output_len(&self) -> usize {
        self.rows.len()
    }

    fn norm_squared(&self) -> f64 {
        self.norm_squared
    }

    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        for (out, row) in out.iter_mut().zip(&self.rows) {
            *out = row.iter().zip(x).map(|(a, x)| a * x).sum();
        }
    }

    fn add_adjoint(&mut self, c: &[f64], out: &mut [f64]) {
        for (c, row) in c.iter().zip(&self.rows) {
            out.iter_mut().zip(row).for_each(|(out, a)| *out += a * c);
        }
    }
}

/// The paper's audio model, with dense matrices in place of the transform.
#[derive(Debug, Clone, Deserialize)]
pub struct Dense {
    #[serde(rename = "A")]
    pub a: Vec<Vec<f64>>,
    #[serde(rename = "K")]
    pub k: Vec<Vec<f64>>,
    #[serde(rename = "sigma_A")]
    pub sigma: f64,
    pub u: Vec<f64>,
    pub r1: f64,
    pub r2: f64,
    pub p: f64,
    pub lambda: f64,
}

impl Dense {
    pub fn program(&self) -> Program<f64> {
        Program::new(
            L1Norm::new(1.0).plus_quadratic(self.lambda),
            Matrix { rows: self.a.clone(), norm_squared: self.sigma },
            L2Norm::new(self.r2).plus_quadratic(self.lambda),
            SquaredDistance::new(self.r1, self.u.clone()),
            Ball::new(self.u.clone(), self.p * norm(&self.u)),
        )
        .with_k(Matrix { rows: self.k.clone(), norm_squared: norm(&self.k.concat()).powi(2) })
    }
}

/// The paper's two-dimensional example, on which plain DPFS stalls.
pub fn counterexample() -> Program<f64> {
    Program::new(
        L1Norm::new(1.0),
        Identity(2),
        Linear::new(vec![2.0, 2.0]),
        SquaredDistance::new(-1.0, vec![0.0, 0.0]),
        Ball::new(vec![0.0, 0.0], 200.0),
    )
}
