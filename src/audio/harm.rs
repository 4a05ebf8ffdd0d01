//! Seeded damage, for experiments. Like the noise, it depends only on the seed and the position.

use super::Clip;
use super::measure::from_decibels;
use super::synthetic::{gaussian, mix};

/// Each slot of so many seconds has one click, or one gap, at a seeded place.
const CLICK_SLOT: f64 = 0.05;
const GAP_SLOT: f64 = 0.4;
/// The longest click and the longest gap, in seconds.
const LONGEST_CLICK: f64 = 0.000_8;
const LONGEST_GAP: f64 = 0.08;

/// A kind of damage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Harm {
    /// Hard clipping on both sides.
    Clipping,
    /// Bursts of noise that last less than a millisecond.
    Clicks,
    /// Runs of zeros.
    Gaps,
    /// A hall's echo. It lacks that of the sound before the clip, for the first second.
    Room,
}

impl Harm {
    /// `clean`, which begins at frame `first` of a recording whose RMS is `rms`, with damage that lies
    /// roughly `snr` dB below it.
    pub fn done_to(self, clean: &Clip, first: u64, rms: f64, snr: f64, seed: u32) -> Clip {
        if self == Self::Room {
            return super::room::echoing(clean, snr, seed);
        }
        let (rate, share) = (f64::from(clean.rate()), from_decibels(-snr).powi(2));
        let frames = |seconds: f64| (seconds * rate).ceil() as u64;
        let mut samples = clean.samples().to_vec();
        for (channel, signal) in samples.chunks_mut(clean.frames().max(1)).enumerate() {
            let stream = mix(u64::from(seed) << 32 | channel as u64);
            let numbered = (first..).zip(signal);
            match self {
                Self::Clipping => {
                    // This line fits a Gaussian signal from 3 to 30 dB.
                    let ceiling = (rms * (0.2 + 0.085 * snr).max(0.1)) as f32;
                    numbered.for_each(|(_, v)| *v = v.min(ceiling).max(-ceiling));
                }
                Self::Clicks => {
                    let (slot, len) = (frames(CLICK_SLOT), frames(LONGEST_CLICK));
                    let size = (rms * (share * slot as f64 / len as f64).sqrt()) as f32;
                    for (n, v) in numbered.filter(|&(n, _)| is_hit(stream, n, slot, len)) {
                        let added = size * gaussian(!stream, n / slot) * gaussian(stream, n);
                        *v = (*v + added).clamp(f32::MIN, f32::MAX);
                    }
                }
                Self::Room => {}
                Self::Gaps => {
                    let (slot, len) =
                        (frames(GAP_SLOT), frames((share * GAP_SLOT).min(LONGEST_GAP)));
                    // A lost packet takes every channel.
                    let stream = mix(seed.into());
                    numbered
                        .filter(|&(n, _)| is_hit(stream, n, slot, len))
                        .for_each(|(_, v)| *v = 0.0);
                }
            }
        }
        clean.with_samples(samples)
    }
}

/// Whether frame `n` is among the `len` that are hit in its slot, somewhere in the middle half of that.
fn is_hit(stream: u64, n: u64, slot: u64, len: u64) -> bool {
    let start = slot / 4 + mix(stream ^ (n / slot)) % (slot / 2);
    (start..start + len).contains(&(n % slot))
}
