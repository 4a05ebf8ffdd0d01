//! Finds the pauses in which a file's clock runs on and it stores no sound.
//!
//! Timestamps are rounded, jitter, and drift from the sound's own clock. Silence for any of those
//! would be a dropout, so a pause must be a step that lasts: every packet just after it is later
//! than every packet just before.

/// Just under the shortest packet in common use, which is the least that can go missing.
const LEAST_PAUSE_SECONDS: f64 = 0.008;
/// Times are often rounded to milliseconds, so a start this late is on time.
const LEAST_LATE_START_SECONDS: f64 = 0.002;
/// How many packets on each side must agree: about a second, in which any jitter shows its range.
const WITNESSES: usize = 50;
/// A step is a damaged timestamp if the clock later falls back by this much.
const RELAPSE_SECONDS: f64 = 1.0;
/// A file in which everything starts later than this is a piece of a live stream, and no one wants
/// silence for the hours before it.
const LONGEST_WAIT_SECONDS: f64 = 10.0;
/// Steps at nearly every packet, of at least this many, are a clock of another speed.
const FEWEST_REGULAR_STEPS: usize = 8;

/// Compares the times that a container gives its packets with the sound that came before them.
pub struct Clock {
    rate: f64,
    /// A packet's first frame, and by how many seconds it is due later than that.
    marks: Vec<(u64, f64)>,
}

impl Clock {
    pub fn new(rate: u32) -> Self {
        Self { rate: rate.into(), marks: Vec::new() }
    }

    /// Notes that the packet which starts at `frame` is due at `seconds`.
    pub fn see(&mut self, frame: u64, seconds: f64) {
        self.marks.pop_if(|(last, _)| *last == frame);
        self.marks.push((frame, seconds - frame as f64 / self.rate));
    }

    /// The time of frame 0 once a late start is filled, and the pauses: before which frame, and for
    /// how many. `others` is when the file's other tracks start, if it has any.
    pub fn pauses(&self, others: Option<f64>) -> (f64, Vec<(u64, u64)>) {
        let Some(&(_, first)) = self.marks.first() else { return (0.0, Vec::new()) };
        let earliest = others.map_or(first, |others| others.min(first));
        let mut start = if earliest > LONGEST_WAIT_SECONDS { earliest } else { 0.0 };
        if first - start < LEAST_LATE_START_SECONDS {
            start = first;
        }
        let (mut pauses, mut filled) = (Vec::new(), start);
        for (frame, late) in [(0, first)].into_iter().chain(self.steps()) {
            let frames = ((late - filled) * self.rate).round() as u64;
            if frames > 0 {
                pauses.push((frame, frames));
                filled += frames as f64 / self.rate;
            }
        }
        (start, pauses)
    }

    /// The frames at which the sound falls behind for good, and how far behind it then is.
    fn steps(&self) -> Vec<(u64, f64)> {
        let marks = &self.marks;
        let (mut steps, mut least_later) = (Vec::new(), f64::INFINITY);
        for index in (1..marks.len()).rev() {
            let (frame, late) = marks[index];
            least_later = least_later.min(late);
            if late - marks[index - 1].1 < LEAST_PAUSE_SECONDS {
                continue;
            }
            let before = marks[..index].iter().rev().take(WITNESSES).map(|mark| mark.1);
            let after = marks[index..].iter().take(WITNESSES).map(|mark| mark.1);
            let (before, after) = (before.fold(f64::MIN, f64::max), after.fold(late, f64::min));
            let relapses = least_later < after - RELAPSE_SECONDS;
            if after - before >= LEAST_PAUSE_SECONDS && !relapses {
                steps.push((frame, after));
            }
        }
        if steps.len() >= FEWEST_REGULAR_STEPS && 10 * steps.len() >= 9 * (marks.len() - 1) {
            steps.clear();
        }
        steps.reverse();
        steps
    }
}
