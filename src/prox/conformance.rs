//! Holds every convex function against a naive twin that knows only its value.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::solver::{Convex, DualStep, Set, Smooth};
use crate::vector::{distance_squared, dot, norm_squared};

/// Longer than one SIMD chunk, and not a multiple of it.
const LEN: usize = 22;

/// A new function needs one line here.
fn catalogue(weight: f64, lambda: f64) -> Vec<Box<dyn Convex<f64>>> {
    vec![
        Box::new(L1Norm::new(weight)),
        Box::new(L1Norm::new(weight).plus_quadratic(lambda)),
        Box::new(L2Norm::new(4.0 * weight)),
        Box::new(L2Norm::new(4.0 * weight).plus_quadratic(lambda)),
        Box::new(Linear::new((0..LEN).map(|i| weight - lambda * i as f64).collect())),
        Box::new(huber(weight, lambda)),
        Box::new(huber(weight, lambda).widened(3.0, 0.1)),
        Box::new(GroupNorm::new(Groups::new(2, LEN / 2), lambda)),
        Box::new(GroupExcess::new(Groups::new(2, LEN / 2), weight + lambda)),
        Box::new(GroupExcess::new(Groups::new(LEN / 2, 1), weight + lambda)),
        Box::new(Zero),
    ]
}

fn huber(weight: f64, lambda: f64) -> GroupHuber<f64> {
    let rising = |from: f64| (0..LEN / 2).map(|i| from + 0.1 * i as f64).collect();
    GroupHuber::new(2, LEN / 2, rising(weight + 0.01), rising(lambda))
}

/// Minimises `h + ‖· − v‖²/(2 step)` by ternary searches along each axis, and along the rays from 0 of
/// each group of two and of the whole.
fn naive_prox(h: &dyn Convex<f64>, v: &[f64], step: f64) -> Vec<f64> {
    let cost = |p: &[f64]| h.value(p) + distance_squared(p, v) / (2.0 * step);
    let along = |p: &[f64], direction: &[f64], t: f64| -> Vec<f64> {
        p.iter().zip(direction).map(|(p, d)| p + t * d).collect()
    };
    let mut p = v.to_vec();
    let axis = |axis| (0..LEN).map(|i| f64::from(i == axis)).collect();
    let group = |group| (0..LEN).map(|i| f64::from(i % (LEN / 2) == group) * v[i]).collect();
    let rays = std::iter::once(v.to_vec()).chain((0..LEN / 2).map(group));
    let directions: Vec<Vec<f64>> = rays.chain((0..LEN).map(axis)).collect();
    for direction in directions.iter().cycle().take(8 * directions.len()) {
        let (mut low, mut high) = (-200.0, 200.0);
        while high - low > 1e-9 {
            let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
            if cost(&along(&p, direction, a)) < cost(&along(&p, direction, b)) {
                high = b;
            } else {
                low = a;
            }
        }
        p = along(&p, direction, low);
    }
    p
}

fn vectors() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-3.0..3.0, LEN)
}

proptest! {
    #![proptest_config(Config {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn prox_matches_its_naive_twin(
        v in vectors(), weight in 0.0..2.0, lambda in 0.01..1.0, step in 0.05..2.0,
    ) {
        for (index, h) in catalogue(weight, lambda).iter().enumerate() {
            let mut fast = v.clone();
            h.prox(&mut fast, step);
            let miss = distance_squared(&fast, &naive_prox(&**h, &v, step)).sqrt();
            prop_assert!(miss < 1e-4, "function {index} misses by {miss}");
        }
    }

    #[test]
    fn dual_step_obeys_moreau_and_fenchel(
        old in vectors(), image in vectors(),
        weight in 0.0..2.0, lambda in 0.01..1.0, keep in 0.0..1.0, step in 0.05..20.0,
    ) {
        for h in catalogue(weight, lambda) {
            let mut dual = old.clone();
            let moved = h.dual_step(DualStep::new(&mut dual, &image, &mut [7.0; LEN], keep, step));
            prop_assert!((moved.distance_squared - distance_squared(&dual, &old)).abs() < 1e-8);
            prop_assert!((moved.norm_squared - norm_squared(&dual)).abs() < 1e-8);

            let point: Vec<f64> = old.iter().zip(&image).map(|(d, c)| keep * d + step * c).collect();
            let mut primal: Vec<f64> = point.iter().map(|w| w / step).collect();
            h.prox(&mut primal, 1.0 / step);
            let rebuilt: Vec<f64> = dual.iter().zip(&primal).map(|(d, p)| d + step * p).collect();
            prop_assert!(distance_squared(&rebuilt, &point) < 1e-20);

            // The two halves are a subgradient pair, so Fenchel's inequality is tight.
            let slack = h.value(&primal) + h.conjugate(&dual) - dot(&primal, &dual);
            prop_assert!(slack.abs() < 1e-8, "slack {slack}");
        }
    }

    #[test]
    fn projection_is_the_nearest_point_of_the_ball(
        x in vectors(), other in vectors(), centre in vectors(), radius in 0.0..15.0,
    ) {
        let ball = Ball::new(centre.clone(), radius);
        let (mut nearest, mut member) = (x.clone(), other);
        ball.project(&mut nearest);
        ball.project(&mut member);
        let outside = (distance_squared(&x, &centre).sqrt() - radius).max(0.0);
        prop_assert!(distance_squared(&nearest, &centre).sqrt() <= radius + 1e-12);
        prop_assert!((distance_squared(&nearest, &x).sqrt() - outside).abs() < 1e-12);
        prop_assert!(distance_squared(&nearest, &x) <= distance_squared(&member, &x) + 1e-12);
    }

    #[test]
    fn projection_clamps_to_the_box(x in vectors(), low in vectors(), sides in vectors()) {
        let high: Vec<f64> = low.iter().zip(&sides).map(|(low, side)| low + side.max(0.0)).collect();
        let mut nearest = x.clone();
        Bounds::new(low.clone(), high.clone()).project(&mut nearest);
        prop_assert!((0..LEN).all(|i| nearest[i] == x[i].clamp(low[i], high[i])));
    }

    #[test]
    fn gradient_matches_a_central_difference(
        x in vectors(), direction in vectors(), centre in vectors(), weight in -9.0..9.0,
    ) {
        let phi = SquaredDistance::new(weight, centre);
        let mut gradient = vec![0.0; LEN];
        phi.add_gradient(&x, &mut gradient);
        let at = |t: f64| {
            phi.value(&x.iter().zip(&direction).map(|(x, d)| x + t * d).collect::<Vec<_>>())
        };
        prop_assert!(((at(0.01) - at(-0.01)) / 0.02 - dot(&gradient, &direction)).abs() < 1e-8);
    }
}
