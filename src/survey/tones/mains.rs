//! Which lines are mains hum.

use super::family::{Family, gather};
use super::lines::Line;

/// The mains frequencies of the world, in hertz.
pub(super) const MAINS: [f64; 2] = [50.0, 60.0];
/// Tapes and generators run off speed by up to this share. The nearest notes are 2% away.
const TOLERANCE: f64 = 0.01;
/// Hum has a line below this.
const SEEDS_HERTZ: f64 = 1000.0;
/// At least one in this many of a hum's harmonics shows as a line.
const THINNEST: usize = 3;
/// The share of a hum's power that none of its high harmonics has.
const DWARFS: f64 = 0.8;

/// The likeliest hum among `lines`.
pub(super) fn find(lines: &[Line]) -> Option<Family> {
    let seeds = lines.iter().take_while(|line| line.hertz < SEEDS_HERTZ).flat_map(|line| {
        MAINS.into_iter().filter_map(|mains| {
            let k = (line.hertz / mains).round();
            let hertz = line.hertz / k;
            is_mains(hertz).then(|| gather(lines, hertz, k as usize))
        })
    });
    let hums = seeds.filter(|family| {
        let numbers = family.members.iter().map(|member| member.0);
        let top = family.members.last().map_or(0.0, |member| member.1.hertz);
        let others = lines.partition_point(|line| line.hertz < top);
        is_mains(family.hertz) && is_hum(&numbers.collect::<Vec<_>>(), others)
    });
    // Low harmonics say the most, as lines are dense further up.
    let merit = |family: &Family| {
        family.members.iter().map(|member| (member.0 as f64).powf(-0.5)).sum::<f64>()
    };
    let mut best = hums.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
    // Where its lines thin out, the rest match by chance.
    let dense = best.members.iter().enumerate().rposition(|(n, (k, _))| *k <= THINNEST * (n + 1));
    best.members.truncate(dense.map_or(1, |last| last + 1));
    // A high line that dwarfs the rest is a tone of its own, such as a test tone of 1 kHz.
    let total = best.power();
    best.members.retain(|(k, line)| *k <= 3 || line.power < DWARFS * total);
    Some(Family { mains: true, ..best })
}

pub(super) fn is_mains(hertz: f64) -> bool {
    MAINS.iter().any(|mains| (hertz / mains - 1.0).abs() < TOLERANCE)
}

/// Higher harmonics of the mains coincide with notes. So hum must show one of its first two, or a
/// row of others, which no single note has, and which is no accident among so many `lines`.
pub(super) fn is_hum(numbers: &[usize], lines: usize) -> bool {
    let neighbours = numbers.windows(2).filter(|pair| pair[1] - pair[0] <= 2).count();
    matches!(numbers, [..=2, ..]) || (neighbours >= 3 && 4 * neighbours >= lines)
}
