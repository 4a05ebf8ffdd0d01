//! Places where the phases jump, as at an edit. No mean may reach across one.

use num_complex::Complex32;

use super::Fit;

/// The phases on the two sides of a cut differ by at least this, as 1 − cos.
const TURN: f32 = 0.3;
/// The evidence that a cut needs, in nats.
const EVIDENCE: f32 = 15.0;

impl Fit {
    /// Compares the means before and after each frame, under windows that fall by `e` in `frames`.
    pub(super) fn find_cuts(&mut self, frames: f64) {
        let (width, count, keep) =
            (self.usual.len(), self.joined.len(), (-1.0 / frames).exp() as f32);
        self.run_forward(keep);
        let (mut sums, mut totals) = (vec![Complex32::ZERO; width], vec![0.0; width]);
        let mut evidence = vec![0.0; count];
        for t in (1..count).rev() {
            let keep = if self.joined.get(t + 1) == Some(&true) { keep } else { 0.0 };
            self.gather(t, keep, &mut sums, &mut totals);
            let before =
                self.amplitude[(t - 1) * width..].iter().zip(&self.support[(t - 1) * width..]);
            let (mut along, mut most) = (0.0, 0.0);
            for ((left, before), (right, after)) in before.zip(sums.iter().zip(&totals)) {
                let product = left * right.conj() * (1.0 / (before + after + 1e-9));
                along += product.re;
                most += product.norm_sqr().sqrt();
            }
            // Harmonics that are lost in noise disagree by about a nat each.
            evidence[t] = (1.0 - TURN) * most - along - 0.5 * width as f32;
        }
        let reach = frames.ceil() as usize;
        for t in 1..count {
            let around = &evidence[t.saturating_sub(reach)..count.min(t + reach + 1)];
            if evidence[t] > EVIDENCE && around.iter().all(|&other| other <= evidence[t]) {
                self.joined[t] = false;
            }
        }
    }
}
