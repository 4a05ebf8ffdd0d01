//! How a long recording is cut into segments, and how their results are joined.
//!
//! The grid depends only on the rate and the channels, and each segment is solved from its own samples,
//! their context and the survey alone. So a preview equals the saved file, however many threads or workers share the job.

use std::ops::Range;

use super::stages;
use crate::audio::Clip;

/// Long enough to hold pauses, from which noise is estimated, and short enough to solve at once.
const SECONDS: u64 = 10;
/// With many channels or a high rate, segments shrink towards this many samples, to bound memory.
const SAMPLES: u64 = 1 << 20;
/// A segment is up to ten margins long, so this many samples in one keep its solver near 500 MB. It
/// shortens the margin only of such as 9 channels at 384 kHz, and of 32 to 64 ms.
const MARGIN_SAMPLES: u64 = 3 << 18;
/// A thread may be expected to hold this many samples, which take about 160 MB.
const SAMPLES_A_THREAD: u64 = 5 << 19;

/// The segments of recordings with one rate and number of channels. All lengths are in frames.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    /// The distance between two joins.
    pitch: u64,
    /// How far a segment reaches past a join. Its edge, where the model sees silence, is thrown away.
    margin: u64,
    /// How far a segment is read past its margin, for the stages that need context.
    context: u64,
    /// How far the crossfade reaches to each side of a join.
    fade: u64,
}

/// Where a segment lies in its recording, in frames.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Segment {
    /// What is read: all that is solved, and its context.
    pub context: Range<u64>,
    /// What is solved.
    pub read: Range<u64>,
    /// What is kept of that: from the start of one crossfade to the end of the next.
    pub kept: Range<u64>,
    /// From join to join.
    pub own: Range<u64>,
}

impl Segment {
    /// What is solved, counted from the start of the context.
    pub fn inner(&self) -> Range<usize> {
        (self.read.start - self.context.start) as usize
            ..(self.read.end - self.context.start) as usize
    }
}

impl Grid {
    pub fn new(rate: u32, channels: usize) -> Self {
        Self::with_context(rate, channels, stages::longest_context(stages::ALL))
    }

    pub(super) fn with_context(rate: u32, channels: usize, seconds: f64) -> Self {
        let wanted = (seconds * f64::from(rate)) as u64;
        let rate = u64::from(rate);
        let margin = (rate / 4).min(MARGIN_SAMPLES / channels as u64).max(3072);
        let pitch = (SECONDS * rate).min(SAMPLES / channels as u64).max(6 * margin);
        // Even the shortest last segment must hold its neighbour's context.
        let context = wanted.min(pitch / 2 - margin);
        Self { pitch, margin, context, fade: rate / 40 }
    }

    /// How many of the `wanted` threads to use: fewer where segments are larger than usual.
    pub fn threads(&self, wanted: usize, channels: usize) -> usize {
        let longest = (3 * self.pitch / 2 + self.margin) * channels as u64;
        let affordable = (wanted as u64).saturating_mul(SAMPLES_A_THREAD) / longest;
        affordable.min(wanted as u64).max(1) as usize
    }

    /// The number of segments. The last takes up the remainder, so it has 0.5 to 1.5 of the pitch.
    pub fn count(&self, frames: u64) -> u64 {
        ((frames + self.pitch / 2) / self.pitch).max(1)
    }

    /// Once this many frames are known to exist, segment `index` no longer depends on the length.
    pub fn settled_at(&self, index: u64) -> u64 {
        (index + 2) * self.pitch - self.pitch / 2
    }

    pub fn segment(&self, index: u64, frames: u64) -> Segment {
        let start = index * self.pitch;
        let is_last = index + 1 == self.count(frames);
        let widened = |by: u64| {
            start.saturating_sub(by)..if is_last { frames } else { start + self.pitch + by }
        };
        Segment {
            context: widened(self.margin + self.context),
            read: widened(self.margin),
            kept: widened(self.fade),
            own: widened(0),
        }
    }
}

/// Joins the results of consecutive segments.
#[derive(Default)]
pub(crate) struct Joiner {
    /// The previous segment's side of the next crossfade.
    tail: Option<Clip>,
}

impl Joiner {
    /// Takes the result for all of `segment.read`, and returns the next finished stretch.
    pub fn push(&mut self, segment: &Segment, result: &Clip) -> Clip {
        let local = |frame: u64| (frame - segment.read.start) as usize;
        let next_fade = 2 * segment.own.end - segment.kept.end;
        let finished = result.excerpt(local(segment.kept.start)..local(next_fade));
        let tail = result.excerpt(local(next_fade)..local(segment.kept.end));
        let Some(previous) = self.tail.replace(tail) else {
            return finished;
        };

        let frames = finished.frames();
        let mut samples = finished.into_samples();
        for (channel, signal) in samples.chunks_mut(frames).enumerate() {
            for (n, (new, &old)) in signal.iter_mut().zip(previous.channel(channel)).enumerate() {
                let share = (n as f64 + 0.5) / previous.frames() as f64;
                *new = (f64::from(old) + share * (f64::from(*new) - f64::from(old))) as f32;
            }
        }
        result.with_samples(samples)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_segments_in_work_are_bounded_for_every_shape() {
        for rate in [8000, 48_000, 96_000, 192_000, 384_000] {
            for channels in 1..=Clip::MAX_CHANNELS {
                let grid = Grid::new(rate, channels);
                let longest = grid.segment(1, 5 * grid.pitch / 2 - 1).read;
                let held =
                    (longest.end - longest.start) * (channels * grid.threads(3, channels)) as u64;
                assert!(
                    held <= 3 * SAMPLES_A_THREAD && grid.fade < grid.margin,
                    "{rate} {channels}"
                );
            }
        }
        assert_eq!(Grid::new(96_000, 8).threads(16, 8), 16);
    }

    #[test]
    fn results_that_disagree_are_joined_without_a_step() {
        let (grid, frames, mut joiner) = (Grid::new(8000, 1), 200_000, Joiner::default());
        let part = |index: u64| {
            let segment = grid.segment(index, frames);
            let level = vec![index as f32; (segment.read.end - segment.read.start) as usize];
            joiner.push(&segment, &Clip::new(level, 1, 8000).unwrap()).into_samples()
        };
        let joined: Vec<f32> = (0..grid.count(frames)).flat_map(part).collect();
        // Each step of 1 is spread over 50 ms.
        assert!(joined.windows(2).all(|pair| (0.0..0.0026).contains(&(pair[1] - pair[0]))));
        assert_eq!(joined.last(), Some(&2.0));
    }

    #[test]
    fn joining_the_segments_of_a_signal_gives_the_signal() {
        for (rate, channels) in [(1000, 1), (8001, 2), (44_100, 7)] {
            let grid = Grid::new(rate, channels);
            let edge = grid.settled_at(0);
            assert_eq!((grid.count(edge - 1), grid.count(edge)), (1, 2));
            for frames in [0, 1, edge - 1, edge, 3 * grid.pitch + 5] {
                let ramp = (0..frames as usize * channels).map(|n| n as f32).collect();
                let signal = Clip::new(ramp, channels, rate).unwrap();
                let (mut joiner, mut done) = (Joiner::default(), 0);
                for index in 0..grid.count(frames) {
                    let segment = grid.segment(index, frames);
                    let read =
                        signal.excerpt(segment.read.start as usize..segment.read.end as usize);
                    let part = joiner.push(&segment, &read);
                    assert!(part == signal.excerpt(done..done + part.frames()));
                    done += part.frames();
                }
                assert_eq!(done as u64, frames);
            }
        }
    }
}
