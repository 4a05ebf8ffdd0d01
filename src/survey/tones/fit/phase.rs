//! Smooths the phase of a fundamental whose frequency takes a random walk: a Kalman filter, and
//! Rauch, Tung and Striebel's pass back. Time is counted in frames and phase in turns.

/// A phase, and the inverse of its variance. `joined` is false where the phase starts afresh.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub turns: f64,
    pub precision: f64,
    pub joined: bool,
}

/// The variances of the frequency's step that are tried: from a crystal to a wavering motor.
const WALKS: [f64; 9] = [1e-13, 1e-11, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 3e-3];
/// By how much a livelier walk must be likelier than the one before, in nats.
const MARGIN: f64 = 3.0;
/// The variances of a phase and of a frequency that are not known.
const UNKNOWN: [f64; 2] = [1e2, 1e-2];

/// The phase and the frequency, and their covariance `[pp, pf, ff]`.
#[derive(Clone, Copy)]
struct State {
    mean: [f64; 2],
    spread: [f64; 3],
}

impl State {
    fn next(self, walk: f64, joined: bool) -> Self {
        let ([phase, speed], [pp, pf, ff]) = (self.mean, self.spread);
        let [jump, change] = if joined { [0.0; 2] } else { UNKNOWN };
        let spread =
            [pp + 2.0 * pf + ff + walk / 3.0 + jump, pf + ff + walk / 2.0, ff + walk + change];
        Self { mean: [phase + speed, speed], spread }
    }
}

/// The phase and the frequency in each frame, under the likeliest walk. `speed` is a first guess.
pub(super) fn smooth(readings: &[Reading], speed: f64) -> Vec<[f64; 2]> {
    let (mut best, mut walk, mut states) = (f64::INFINITY, 0.0, Vec::new());
    for tried in WALKS {
        let (cost, filtered) = filter(readings, speed, tried);
        if cost + MARGIN < best || states.is_empty() {
            (best, walk, states) = (cost, tried, filtered);
        }
    }
    for t in (1..states.len()).rev() {
        let State { mean, spread: [a, b, c] } = states[t - 1].next(walk, readings[t].joined);
        let [dp, df] = [0, 1].map(|i| (states[t].mean[i] - mean[i]) / (a * c - b * b));
        let (u, v) = (c * dp - b * df, a * df - b * dp);
        let State { mean, spread: [pp, pf, ff] } = &mut states[t - 1];
        mean[0] += *pp * u + *pf * (u + v);
        mean[1] += *pf * u + *ff * (u + v);
    }
    states.iter().map(|state| state.mean).collect()
}

/// The negative log likelihood, and the state after each reading.
fn filter(readings: &[Reading], speed: f64, walk: f64) -> (f64, Vec<State>) {
    let mean = [readings[0].turns - speed, speed];
    let mut state = State { mean, spread: [UNKNOWN[0], 0.0, UNKNOWN[1]] };
    let mut cost = 0.0;
    let update = |reading: &Reading| {
        let State { mean: [phase, speed], spread: [pp, pf, ff] } = state.next(walk, reading.joined);
        let ratio = 1.0 + pp * reading.precision;
        let (error, weight) = (reading.turns - phase, reading.precision / ratio);
        cost += 0.5 * (error * error * weight + f64::from(super::ln(ratio as f32)));
        let mean = [phase + pp * weight * error, speed + pf * weight * error];
        state = State { mean, spread: [pp / ratio, pf / ratio, ff - pf * pf * weight] };
        state
    };
    let states = readings.iter().map(update).collect();
    (cost, states)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_bridges_a_gap_and_a_cut() {
        let truth = |t: usize| 2.3 * t as f64 + if t < 70 { 0.0 } else { 0.4 };
        let reading = |t: usize| match t {
            30..50 => Reading { turns: 0.0, precision: 1e-9, joined: true },
            _ => {
                Reading { turns: truth(t) + [0.01, -0.01][t % 2], precision: 1e4, joined: t != 70 }
            }
        };
        for (t, [phase, speed]) in
            smooth(&(0..100).map(reading).collect::<Vec<_>>(), 2.25).iter().enumerate()
        {
            assert!((phase - truth(t)).abs() < 0.003 && (speed - 2.3).abs() < 0.001, "{t}");
        }
    }
}
