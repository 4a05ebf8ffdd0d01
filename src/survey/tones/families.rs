//! Groups lines into families of harmonics.

use super::candidate::{LONG_NOTE_SECONDS, NOTES_HERTZ};
use super::family::{Family, gather};
use super::lines::Line;
use crate::audio::order::sort_by;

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
    let mut best = Family::of(seed.hertz, vec![(1, *seed)]);
    let mut most = 1.0 - GAP;
    for k in (1..=STRONGEST).filter(|&k| seed.hertz / k as f64 >= CLOSEST_HERTZ) {
        let Family { hertz, members, .. } = gather(lines, seed.hertz / k as f64, k);
        let Some(own) = members.iter().position(|member| member.1.hertz == seed.hertz) else {
            continue;
        };
        for last in own..members.len() {
            let merit = (last + 1) as f64 - GAP * members[last].0 as f64;
            if merit > most {
                (most, best) = (merit, Family::of(hertz, members[..=last].to_vec()));
            }
        }
    }
    Some(best)
}
