//! Which parts of a recording the survey reads.
//!
//! All of a short one. Of a long one, excerpts from its start to its end, which take in any lead-in and
//! run-out. One of them moves to the quietest of many brief probes, to take in a gap between tracks.

use std::ops::Range;

use super::sample::voice_power;
use crate::audio::Clip;

/// The survey reads at most this many excerpts of this length, and this many samples in all, but for
/// what one excerpt of the least length takes.
const MOST_EXCERPTS: u64 = 5;
const EXCERPT_SECONDS: u64 = 6;
const MOST_SAMPLES: u64 = 3_000_000;
const LEAST_SECONDS: u64 = 2;
/// Probes have this many frames. They lie a second apart, or further if there would be more than so many.
const PROBE_FRAMES: u64 = 2048;
const MOST_PROBES: u64 = 256;
/// A recording longer than any side of a record or a cassette is not probed, so that it opens quickly.
const LONGEST_SIDE_SECONDS: u64 = 50 * 60;

/// The excerpts of a recording of some length and shape.
pub struct Excerpts {
    frames: u64,
    rate: u64,
    count: u64,
    length: u64,
}

impl Excerpts {
    /// For a recording of so many `frames` and `channels`.
    pub fn new(frames: u64, channels: usize, rate: u32) -> Self {
        let rate = u64::from(rate);
        let budget = (MOST_SAMPLES / channels as u64)
            .clamp(LEAST_SECONDS * rate, MOST_EXCERPTS * EXCERPT_SECONDS * rate);
        let count =
            if frames <= budget { 1 } else { (budget / (LEAST_SECONDS * rate)).min(MOST_EXCERPTS) };
        Self { frames, rate, count, length: budget.min(frames) / count }
    }

    /// Reads the probes and then the excerpts.
    pub fn read<E>(
        &self,
        mut read: impl FnMut(Range<u64>) -> Result<Clip, E>,
    ) -> Result<Vec<Clip>, E> {
        let probes = self.probes().into_iter().map(|probe| Ok(Self::power_of(&read(probe)?)));
        let powers = probes.collect::<Result<Vec<f64>, E>>()?;
        self.spans(&powers).into_iter().map(read).collect()
    }

    /// The probes, in order. They lie between the first excerpt and the last, which never move.
    pub(crate) fn probes(&self) -> Vec<Range<u64>> {
        if self.count < 3 || self.frames > LONGEST_SIDE_SECONDS * self.rate {
            return Vec::new();
        }
        let between = self.length..(self.frames - self.length).saturating_sub(PROBE_FRAMES);
        let step = self.rate.max(between.end.saturating_sub(between.start).div_ceil(MOST_PROBES));
        between.step_by(step as usize).map(|start| start..start + PROBE_FRAMES).collect()
    }

    /// A probe's power in the midrange, where even soft music stands above rumble and hiss.
    pub(crate) fn power_of(probe: &Clip) -> f64 {
        (0..probe.channels()).map(|c| voice_power(probe.channel(c), probe.rate() as usize)).sum()
    }

    /// The excerpts, in order, given the [power](Self::power_of) of each probe.
    pub(crate) fn spans(&self, powers: &[f64]) -> Vec<Range<u64>> {
        let Self { frames, count, length, .. } = *self;
        let spare = frames - length;
        let start = |index: u64| if count == 1 { spare / 2 } else { spare * index / (count - 1) };
        let mut starts: Vec<u64> = (0..count).map(start).collect();
        // Digital silence tells nothing of the noise.
        let sounding = self.probes().into_iter().zip(powers).filter(|probe| *probe.1 > 0.0);
        if let Some((quietest, _)) = sounding.min_by(|a, b| a.1.total_cmp(b.1)) {
            let wanted = quietest.start - length / 2;
            let inner = 1..starts.len() - 1;
            let nearest = inner.min_by_key(|&index| starts[index].abs_diff(wanted)).unwrap_or(1);
            starts[nearest] =
                wanted.clamp(starts[nearest - 1] + length, starts[nearest + 1] - length);
        }
        starts.into_iter().map(|start| start..start + length).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn excerpts_are_bounded_ordered_and_inside_the_recording_wherever_it_is_quietest() {
        for (channels, rate) in [(1, 1000), (2, 44_100), (6, 48_000), (32, 384_000)] {
            for seconds in [0, 1, 29, 31, 1500, 48 * 3600] {
                let frames = seconds * u64::from(rate);
                let excerpts = Excerpts::new(frames, channels, rate);
                let probes = excerpts.probes();
                assert!(probes.len() <= MOST_PROBES as usize);
                for quietest in 0..probes.len().max(1) {
                    let power = |index: usize| 1.0 + f64::from(index != quietest);
                    let spans = excerpts.spans(&(0..probes.len()).map(power).collect::<Vec<_>>());
                    let read: u64 = spans.iter().map(|span| span.end - span.start).sum();
                    let least = LEAST_SECONDS * u64::from(rate);
                    assert!(read <= least.max(MOST_SAMPLES / channels as u64));
                    assert!(read >= frames.min(least) && spans[spans.len() - 1].end <= frames);
                    assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start));
                    if seconds > 100 && !probes.is_empty() {
                        assert!(spans.iter().any(|span| span.contains(&probes[quietest].start)));
                    }
                }
            }
        }
    }
}
