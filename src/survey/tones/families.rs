//! Groups lines into families of harmonics.

use super::lines::Line;
use super::verdict::{LONG_NOTE_SECONDS, NOTES_HERTZ};
use crate::audio::order::{quantile, sort_by};

/// A harmonic lies within this many hertz of its place.
const TOLERANCE_HERTZ: f64 = 0.45;
/// Short frames cannot part harmonics that are closer than this.
const CLOSEST_HERTZ: f64 = 40.0;
/// A family's strongest line is at most this harmonic.
const STRONGEST: usize = 6;
/// What each place in a family costs, in lines. One with only odd harmonics still gains.
const GAP: f64 = 0.4;
/// Nobody has time to fit every partial of an organ.
const MOST_FAMILIES: usize = 16;
/// One hum may be in the recording, and another in its copy.
const MOST_HUMS: usize = 2;
/// A line that spans this share of the recording is there throughout.
const THROUGHOUT: f64 = 0.85;
const FEWEST_HARMONICS: usize = 12;
const MOST_HARMONICS: usize = 200;

#[derive(Debug)]
pub(super) struct Family {
    pub hertz: f64,
    /// Each line, with the number of its harmonic, in rising order.
    pub members: Vec<(usize, Line)>,
    pub mains: bool,
}

impl Family {
    /// How many harmonics are worth fitting. Those past the last line are weaker, but may be there.
    pub fn harmonics(&self) -> usize {
        let last = self.members.last().map_or(1, |member| member.0);
        if self.mains || last > 1 { (2 * last).clamp(FEWEST_HARMONICS, MOST_HARMONICS) } else { 1 }
    }

    /// The start and the end that half its lines reach, as shares of the recording.
    pub fn during(&self) -> [f64; 2] {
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

/// The families that are worth a fit, strongest first. `lines` are in rising order, and come from
/// so many `seconds` of sound.
pub(super) fn group(mut lines: Vec<Line>, seconds: f64) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    let mut take = |family: Family, lines: &mut Vec<Line>| {
        lines.retain(|line| family.members.iter().all(|(_, own)| own.hertz != line.hertz));
        families.push(family);
    };
    for _ in 0..MOST_HUMS {
        super::mains::find(&lines).into_iter().for_each(|family| take(family, &mut lines));
    }
    lines.retain(|line| {
        let span = line.during[1] - line.during[0];
        match (line.hertz > NOTES_HERTZ, span > THROUGHOUT) {
            (true, throughout) => throughout || line.level,
            (false, throughout) => line.level && (throughout || span * seconds > LONG_NOTE_SECONDS),
        }
    });
    for _ in 0..MOST_FAMILIES {
        strongest(&lines).into_iter().for_each(|family| take(family, &mut lines));
    }
    sort_by(&mut families, |family| -family.power());
    // Two hums may be parts of one. The larger knows the pitch better, and leaves nothing to the other.
    let hums: Vec<usize> = (0..families.len()).filter(|&at| families[at].mains).collect();
    if let [first, second] = hums[..]
        && families[second].members.len() > families[first].members.len()
    {
        families.swap(first, second);
    }
    families
}

/// The family of the strongest line. Each harmonic up to the last counts against a fundamental, or
/// a low one would explain any lines.
fn strongest(lines: &[Line]) -> Option<Family> {
    let seed = lines.iter().max_by(|a, b| a.power.total_cmp(&b.power))?;
    let mut best = Family { hertz: seed.hertz, members: vec![(1, *seed)], mains: false };
    let mut most = 1.0 - GAP;
    for k in (1..=STRONGEST).filter(|&k| seed.hertz / k as f64 >= CLOSEST_HERTZ) {
        let Family { hertz, members, .. } = gather(lines, seed.hertz / k as f64, k);
        let Some(own) = members.iter().position(|member| member.1.hertz == seed.hertz) else {
            continue;
        };
        for last in own..members.len() {
            let merit = (last + 1) as f64 - GAP * members[last].0 as f64;
            if merit > most {
                (most, best) =
                    (merit, Family { hertz, members: members[..=last].to_vec(), mains: false });
            }
        }
    }
    Some(best)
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
    Family { hertz, members, mains: false }
}
