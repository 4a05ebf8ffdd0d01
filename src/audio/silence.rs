//! Digital silence holds no noise, so nothing may spill into it from the sound on either side.

use std::ops::Range;

/// Exact zeros count as silence in runs this long. Shorter ones also occur in quiet 8-bit sound.
const SHORTEST: usize = 128;

/// The runs of silence in planar `samples`, whose channels are `frames` long.
pub(crate) fn find(samples: &[f32], frames: usize) -> Vec<Range<usize>> {
    find_in(samples.chunks(frames.max(1)))
}

/// The runs of silence in `channels` of one length, counted as if they lay end to end.
pub(crate) fn find_in<'a>(channels: impl Iterator<Item = &'a [f32]>) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    for (index, channel) in channels.enumerate() {
        let frames = channel.len();
        // A run that is long enough covers one of these probes.
        let mut probe = 0;
        while probe < channel.len() {
            let zeros_after = channel[probe..].iter().take_while(|&&v| v == 0.0).count();
            if zeros_after > 0 {
                let start =
                    probe - channel[..probe].iter().rev().take_while(|&&v| v == 0.0).count();
                probe += zeros_after;
                if probe - start >= SHORTEST {
                    runs.push(index * frames + start..index * frames + probe);
                }
            }
            probe += SHORTEST;
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_long_runs_at_any_offset_and_within_one_channel() {
        for start in 1..300 {
            let mut samples = vec![1.0; 2000];
            samples[start..start + SHORTEST].fill(0.0);
            samples[600..600 + SHORTEST - 1].fill(0.0);
            samples[900..1200].fill(0.0);
            assert_eq!(find(&samples, 1000), [start..start + SHORTEST, 1000..1200]);
        }
    }
}
