//! The gates of EBU R 128, on powers that have been measured already. So the loudness under any gain can
//! be told without the samples.

/// The time in which a level and a peak are measured, in milliseconds. With longer blocks the limiter
/// would turn down more of the sound around each peak.
pub(super) const BLOCK_MS: u32 = 5;
/// The standard's windows last four steps of 100 ms.
const STEPS_A_WINDOW: usize = 4;
pub(super) const BLOCKS_A_STEP: usize = 100 / BLOCK_MS as usize;
/// A window counts if it is above −70 LUFS, and within 10 LU of the mean of those that are.
const ABSOLUTE_GATE: f64 = 1e-7;
const RELATIVE_GATE: f64 = 0.1;

/// The integrated loudness in LUFS, from weighted powers of which `a_step` make 100 ms.
pub(super) fn integrated(powers: &mut dyn Iterator<Item = f64>, a_step: usize) -> Option<f64> {
    let (mut windows, mut steps) = (Vec::new(), [0.0; STEPS_A_WINDOW]);
    'windows: for step in 0.. {
        steps[step % STEPS_A_WINDOW] = 0.0;
        for _ in 0..a_step {
            let Some(power) = powers.next() else { break 'windows };
            steps[step % STEPS_A_WINDOW] += power;
        }
        if step + 1 >= STEPS_A_WINDOW {
            windows.push(steps.iter().sum::<f64>() / (STEPS_A_WINDOW * a_step) as f64);
        }
    }
    let mean_above = |gate: f64| {
        let above = windows.iter().filter(|&&power| power > gate);
        let (sum, count) = above.fold((0.0, 0.0), |(sum, count), power| (sum + power, count + 1.0));
        (count > 0.0).then(|| sum / count)
    };
    let gate = ABSOLUTE_GATE.max(RELATIVE_GATE * mean_above(ABSOLUTE_GATE)?);
    Some(10.0 * mean_above(gate)?.log10())
}

pub(super) fn decibels(amplitude: f32) -> f64 {
    20.0 * f64::from(amplitude).log10()
}

pub(super) fn amplitude(decibels: f64) -> f32 {
    10.0_f64.powf(decibels / 20.0) as f32
}
