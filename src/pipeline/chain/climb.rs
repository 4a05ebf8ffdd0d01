//! How the stages before the latest have improved the recording, for the page's plot.
//!
//! The estimate needs Studio's guess at the clean signal, which is made only after them. So it is worked
//! out afterwards: exactly where each ended, and from a thinned copy of its output at the steps between.

use super::{Link, Pipeline};
use crate::audio::Clip;
use crate::audio::measure::isnr;
use crate::pipeline::mix::share_left;
use crate::pipeline::reference::estimated_isnr;
use crate::restore::Progress;
use crate::vector::distance_squared;

/// A thinned copy keeps one sample in so many. It is a prime, so that no tone keeps step with it.
const STRIDE: usize = 23;

pub(super) fn thinned(clip: &Clip) -> Vec<f32> {
    clip.samples().iter().copied().step_by(STRIDE).collect()
}

impl Pipeline {
    /// Each step of those stages, or one for a stage that changes the sound in one go.
    pub fn earlier_steps(&mut self) -> Vec<Progress> {
        let (left, recording) = (share_left(&self.settings), self.recording());
        let Some((latest, earlier)) = self.links.split_last_mut() else { return Vec::new() };
        let guess = self.estimates_isnr.then(|| latest.started.guess(&self.settings)).flatten();
        let error =
            |clip: &Clip| Some(distance_squared(guess.as_ref()?.clean.samples(), clip.samples()));
        let before = error(&recording);
        let estimate = |after: Option<f64>| estimated_isnr(guess.as_deref()?, before?, after?);

        let mut all = Vec::new();
        for Link { started, trace, outputs } in
            earlier.iter().filter(|link| link.started.has_changed())
        {
            let mut rows: Vec<Progress> = trace.rows(started, left).collect();
            if let (Some(guess), false) = (&guess, outputs.is_empty()) {
                let (clean, unreduced) = (thinned(&guess.clean), thinned(&started.output(1.0)));
                for (row, result) in rows.iter_mut().zip(outputs) {
                    let miss = |clean, all, rest| {
                        crate::vector::square(left * all + (1.0 - left) * rest - clean)
                    };
                    let after = crate::vector::sum_with(&clean, &unreduced, result, miss);
                    row.estimated_isnr = estimate(Some(STRIDE as f64 * after));
                }
            }
            if let Some(last) = rows.last_mut() {
                let output = started.output(left);
                last.isnr = self.clean.as_ref().and_then(|clean| isnr(clean, &recording, &output));
                last.estimated_isnr = estimate(error(&output));
            }
            all.extend(&rows[usize::from(rows.len() > 1)..]);
        }
        all
    }
}
