//! Figures that change from frame to frame, and ways to smooth them.

use crate::vector::{greater, lesser};

/// A row of `width` figures for each of at least one frame.
#[derive(Clone)]
pub(crate) struct Track {
    values: Vec<f32>,
    width: usize,
}

impl Track {
    pub fn new(values: Vec<f32>, width: usize) -> Self {
        assert!(!values.is_empty() && values.len().is_multiple_of(width));
        Self { values, width }
    }

    pub fn frames(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, f32> {
        self.values.chunks(self.width)
    }

    /// The row of the nearest frame that there is.
    pub fn row(&self, frame: isize) -> &[f32] {
        let frame = frame.clamp(0, self.frames() as isize - 1) as usize;
        &self.values[frame * self.width..][..self.width]
    }

    /// Writes the row at a place between two frames.
    #[inline(never)]
    pub fn between(&self, place: f32, out: &mut [f32]) {
        let (frame, part) = (place.floor() as isize, place - place.floor());
        for ((out, a), b) in out.iter_mut().zip(self.row(frame)).zip(self.row(frame + 1)) {
            *out = a + part * (b - a);
        }
    }

    /// `frames` rows, taken `step` frames apart from `first`.
    pub fn resampled(&self, first: f32, step: f32, frames: usize) -> Self {
        let mut values = vec![0.0; frames * self.width];
        for (frame, row) in values.chunks_mut(self.width).enumerate() {
            self.between(first + step * frame as f32, row);
        }
        Self::new(values, self.width)
    }

    pub fn map(&self, rule: impl Fn(f32) -> f32) -> Self {
        self.zip(self, |value, _| rule(value))
    }

    /// With a track of as many frames, which is as wide or has one figure for each whole row.
    pub fn zip(&self, other: &Self, rule: impl Fn(f32, f32) -> f32) -> Self {
        // The rules are many, and a loop for each would swell the page's download.
        #[cfg(target_arch = "wasm32")]
        let rule: &dyn Fn(f32, f32) -> f32 = &rule;
        self.combined(other, rule)
    }

    #[inline(never)]
    fn combined(&self, other: &Self, rule: impl Fn(f32, f32) -> f32) -> Self {
        let mut result = self.clone();
        if self.width == other.width {
            result.values.iter_mut().zip(&other.values).for_each(|(a, &b)| *a = rule(*a, b));
        } else {
            for (run, &b) in result.values.chunks_mut(self.width / other.width).zip(&other.values) {
                run.iter_mut().for_each(|a| *a = rule(*a, b));
            }
        }
        result
    }

    /// One figure for each row.
    #[inline(never)]
    pub fn by_row(&self, rule: &dyn Fn(&[f32]) -> f32) -> Self {
        Self::new(self.rows().map(rule).collect(), 1)
    }

    /// The mean of some figures in each row.
    #[inline(never)]
    pub fn across(&self, columns: std::ops::Range<usize>) -> Self {
        self.by_row(&|row| row[columns.clone()].iter().sum::<f32>() / columns.len() as f32)
    }

    /// The mean over the frames within `reach` of each.
    pub fn mean(&self, reach: usize) -> Self {
        let (width, frames) = (self.width, self.frames());
        let mut sums = vec![0.0; (frames + 1) * width];
        for (frame, row) in self.rows().enumerate() {
            let (before, now) = sums[frame * width..].split_at_mut(width);
            for ((sum, before), &value) in now.iter_mut().zip(before).zip(row) {
                *sum = *before + f64::from(value);
            }
        }
        let mut values = Vec::with_capacity(self.values.len());
        for frame in 0..frames {
            let (start, end) = (frame.saturating_sub(reach), (frame + reach + 1).min(frames));
            let share = ((end - start) as f64).recip();
            let ends = sums[end * width..][..width].iter().zip(&sums[start * width..]);
            values.extend(ends.map(|(end, start)| ((end - start) * share) as f32));
        }
        Self { values, width }
    }

    /// A mean whose weights fall to nothing at `reach`, so that it has no corners.
    #[inline(never)]
    pub fn smoothed(&self, reach: usize) -> Self {
        self.mean(reach / 2).mean(reach / 2)
    }

    /// The greatest value within `reach` frames of each.
    pub fn greatest(&self, reach: usize) -> Self {
        let (mut result, mut reached) = (self.clone(), 0);
        while reached < reach {
            let (step, old) = ((reached + 1).min(reach - reached), result.clone());
            for (frame, row) in result.values.chunks_mut(self.width).enumerate() {
                let [before, after] =
                    [-1, 1].map(|way| old.row(frame as isize + way * step as isize));
                for ((value, &before), &after) in row.iter_mut().zip(before).zip(after) {
                    *value = greater(*value, greater(before, after));
                }
            }
            reached += step;
        }
        result
    }

    #[inline(never)]
    pub fn least(&self, reach: usize) -> Self {
        self.map(|v| -v).greatest(reach).map(|v| -v)
    }

    /// Fills every dip of up to twice `reach` frames.
    pub fn bridged(&self, reach: usize) -> Self {
        self.greatest(reach).least(reach)
    }

    /// 0 at `none`, 1 at `full`, and a straight line between.
    #[inline(never)]
    pub fn ramp(&self, [none, full]: [f32; 2]) -> Self {
        self.map(|v| lesser(greater(0.0, (v - none) / (full - none)), 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_track_smooths_as_a_plain_loop_would() {
        let values: Vec<f32> = (0..46).map(|i| (i * i % 17) as f32).collect();
        let track = Track::new(values.clone(), 2);
        for reach in [0, 1, 2, 5, 6, 30] {
            for index in 0..values.len() {
                let is_near =
                    |other: &usize| other % 2 == index % 2 && other.abs_diff(index) <= 2 * reach;
                let near: Vec<f32> =
                    (0..values.len()).filter(is_near).map(|other| values[other]).collect();
                let mean = near.iter().sum::<f32>() / near.len() as f32;
                assert!((track.mean(reach).values()[index] - mean).abs() < 1e-5);
                assert_eq!(
                    track.greatest(reach).values()[index],
                    near.iter().copied().fold(0.0, f32::max)
                );
            }
        }
    }
}
