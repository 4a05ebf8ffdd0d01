use super::spectrogram::Spectrogram;

/// A factor on the noise's power, by time. With none known, it is 1 throughout.
#[derive(Clone, Default)]
pub(super) struct Level {
    /// In samples, rising.
    positions: Vec<usize>,
    factors: Vec<f32>,
}

impl Level {
    /// Divides each frame of `spectrogram` by its factor, so that its noise is steady.
    pub fn take_out(spectrogram: &mut Spectrogram, factors: Vec<f32>) -> Self {
        let rows = spectrogram.power.chunks_mut(spectrogram.bins).zip(&factors);
        for (row, factor) in rows.filter(|&(_, &factor)| factor != 1.0) {
            let inverse = factor.recip();
            row.iter_mut().for_each(|power| *power *= inverse);
        }
        Self { positions: spectrogram.centres.clone(), factors }
    }

    /// The factor at a sample.
    pub fn at(&self, position: usize) -> f32 {
        let next = self.positions.partition_point(|&known| known < position);
        let (Some(before), Some(&after)) = (next.checked_sub(1), self.factors.get(next)) else {
            return self.factors.get(next).or(self.factors.last()).copied().unwrap_or(1.0);
        };
        let share = (position - self.positions[before]) as f32
            / (self.positions[next] - self.positions[before]) as f32;
        self.factors[before] + share * (after - self.factors[before])
    }
}
