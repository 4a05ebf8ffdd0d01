//! A family of harmonics among the lines.

use super::lines::Line;
use crate::audio::order::quantile;

/// A harmonic lies within this many hertz of its place.
const TOLERANCE_HERTZ: f64 = 0.45;
const FEWEST_HARMONICS: usize = 12;
const MOST_HARMONICS: usize = 200;

#[derive(Debug)]
pub(super) struct Family {
    pub hertz: f64,
    /// Each line, with the number of its harmonic, in rising order.
    pub members: Vec<(usize, Line)>,
    pub mains: bool,
    /// If it is hum whose [phase](super::coherent) leaves no doubt: the start and the end of the part in
    /// which it is clearest, as shares of the recording. Such a family needs no lines.
    pub proven: Option<[f64; 2]>,
}

impl Family {
    pub fn proven_hum(hertz: f64, clearest: [f64; 2]) -> Self {
        Self { hertz, members: Vec::new(), mains: true, proven: Some(clearest) }
    }

    pub fn of(hertz: f64, members: Vec<(usize, Line)>) -> Self {
        Self { hertz, members, mains: false, proven: None }
    }

    /// How many harmonics are worth fitting. Those past the last line are weaker, but may be there.
    pub fn harmonics(&self) -> usize {
        let last = self.members.last().map_or(1, |member| member.0);
        if self.mains || last > 1 { (2 * last).clamp(FEWEST_HARMONICS, MOST_HARMONICS) } else { 1 }
    }

    /// The start and the end that half its lines reach, as shares of the recording.
    pub fn during(&self) -> [f64; 2] {
        if let Some(clearest) = self.proven {
            return clearest;
        }
        [(0, 0.49), (1, 0.5)].map(|(end, share)| {
            let mut all: Vec<f32> =
                self.members.iter().map(|member| member.1.during[end] as f32).collect();
            f64::from(quantile(&mut all, share))
        })
    }

    pub fn power(&self) -> f64 {
        self.members.iter().map(|member| member.1.power).sum()
    }
}

/// The lines at multiples of `hertz`, which is known from harmonic `seed` and refined on the way
/// up. A long gap ends the family, as far multiples match by chance.
pub(super) fn gather(lines: &[Line], mut hertz: f64, seed: usize) -> Family {
    let (mut members, mut weight, mut last) = (Vec::new(), (seed * seed) as f64, seed);
    for line in lines {
        let k = (line.hertz / hertz).round();
        let tolerance = TOLERANCE_HERTZ * (1.0 + k / weight.sqrt()).min(3.0);
        if k >= 1.0 && k as usize <= 2 * last + 6 && (line.hertz - k * hertz).abs() < tolerance {
            weight += k * k;
            hertz += k * (line.hertz - k * hertz) / weight;
            last = last.max(k as usize);
            members.push((k as usize, *line));
        }
    }
    Family::of(hertz, members)
}
