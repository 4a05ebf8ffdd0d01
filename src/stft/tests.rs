use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Stft, window};
use crate::prox::{Ball, L1Norm, SquaredDistance};
use crate::solver::{Dpfs, DpfsSettings, Method, Operator, Program, Start};
use crate::vector::{distance_squared, dot, norm_squared};

fn wiggle(len: usize, seed: f64) -> Vec<f64> {
    (0..len).map(|n| ((n * n) as f64 * 0.37 + seed).sin()).collect()
}

fn forward(stft: &mut Stft<f64>, x: &[f64]) -> Vec<f64> {
    let mut dirty = vec![f64::NAN; stft.output_len()];
    stft.apply(x, &mut dirty);
    dirty
}

proptest! {
    #![proptest_config(Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn is_a_tight_frame_with_the_right_adjoint(
        len in 0..700_usize, channels in 1..4_usize, octave in 3..9_u32, overlap in 1..3_u32,
        gaussian: bool, is_mid_side: bool, sigma in 0.5..5.0, seed in 0.0..9.0,
    ) {
        let size = 1 << octave;
        let shape = if gaussian { window::gaussian(size) } else { window::hann(size) };
        let mut stft = Stft::new(&shape, size >> overlap, sigma, len, channels);
        if is_mid_side && channels == 2 {
            stft = stft.of_mid_and_side();
        }
        let (x, c) = (wiggle(len * channels, seed), wiggle(stft.output_len(), -seed));
        let image = forward(&mut stft, &x);
        prop_assert!((norm_squared(&image) - sigma * norm_squared(&x)).abs() < 1e-9);

        let mut back = vec![0.0; x.len()];
        stft.add_adjoint(&c, &mut back);
        prop_assert!((dot(&image, &c) - dot(&x, &back)).abs() < 1e-9);

        let mut rest: Vec<f64> = x.iter().map(|x| -sigma * x).collect();
        stft.add_adjoint(&image, &mut rest);
        prop_assert!(norm_squared(&rest) < 1e-20);
    }
}

#[test]
fn matches_a_plain_dft() {
    // Under a flat window with no overlap, σ = size/2 leaves the inner bins unscaled.
    let x = wiggle(32, 1.0);
    let image = forward(&mut Stft::new(&[1.0; 16], 16, 8.0, 32, 1), &x);
    for (frame, block) in x.chunks(16).zip(image.chunks(18)) {
        for bin in 1..8 {
            let turn = |n: usize| -TAU * (bin * n) as f64 / 16.0;
            let re: f64 = frame.iter().enumerate().map(|(n, x)| x * turn(n).cos()).sum();
            let im: f64 = frame.iter().enumerate().map(|(n, x)| x * turn(n).sin()).sum();
            assert!((block[bin] - re).abs() < 1e-12 && (block[9 + bin] - im).abs() < 1e-12);
        }
    }
}

#[test]
fn the_end_does_not_reach_the_first_frames() {
    let mut stft = Stft::new(&window::gaussian(64), 16, 4.0, 500, 1);
    let mut x = vec![0.0; 500];
    x[499] = 1.0;
    let image = forward(&mut stft, &x);
    let (early, late) = image.split_at(image.len() - 4 * stft.block_len());
    assert!(early.iter().all(|&c| c == 0.0));
    assert!((norm_squared(late) - 4.0).abs() < 1e-12);
}

#[test]
fn stepping_by_blocks_equals_stepping_whole_vectors() {
    let u = wiggle(600, 2.0);
    let stft = || Stft::new(&window::gaussian(64), 16, 4.0, 300, 2);
    let program = || {
        let (g, f) = (L1Norm::new(1.0), L1Norm::new(0.3).plus_quadratic(0.1));
        Program::new(g, stft(), f, SquaredDistance::new(9.0, u.clone()), Ball::new(u.clone(), 9.0))
    };
    let [by_blocks, whole] = [program(), program().with_k(stft())].map(|program| {
        let duals = |seed| wiggle(stft().output_len(), seed);
        let start = Start::at(u.clone()).with_duals(duals(3.0), duals(4.0));
        let mut method = Dpfs::adaptive(program, start, &DpfsSettings::default()).unwrap();
        let dz: Vec<f64> = (0..20).map(|_| method.step().dz).collect();
        (method.x().to_vec(), dz)
    });
    assert!(distance_squared(&by_blocks.0, &u) > 1.0);
    assert!(distance_squared(&by_blocks.0, &whole.0) < 1e-20);
    assert!(distance_squared(&by_blocks.1, &whole.1) < 1e-16);
}
