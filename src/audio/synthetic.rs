//! Synthetic noise for experiments. A sample depends only on the seed, its channel and its position, so
//! overlapping segments of a long recording get the same noise.

use std::f64::consts::TAU;

use super::{Clip, Fault};

/// A kind of synthetic noise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// Gaussian noise with equal power at every frequency, as in the paper.
    #[default]
    White,
    /// Gaussian noise with equal power in every octave above about 20 Hz.
    Pink,
    /// 50 Hz mains hum with its harmonics, the same in every channel.
    Hum,
}

impl Noise {
    /// Every variant.
    pub const ALL: &[Self] = &[Self::White, Self::Pink, Self::Hum];

    /// The name that [`str::parse`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::White => "white",
            Self::Pink => "pink",
            Self::Hum => "hum",
        }
    }

    /// `clean`, which begins at frame `first` of a recording, plus this noise at an RMS of `level`.
    pub(crate) fn added_from(
        self,
        first: u64,
        clean: &Clip,
        level: f64,
        seed: u32,
    ) -> Result<Clip, Fault> {
        let mut samples = clean.samples().to_vec();
        for (channel, signal) in samples.chunks_mut(clean.frames().max(1)).enumerate() {
            let stream = mix(u64::from(seed) << 32 | channel as u64);
            let mut source: Box<dyn FnMut(u64) -> f32> = match self {
                Self::White => Box::new(|n| gaussian(stream, n)),
                Self::Pink => Box::new(pink(stream, clean.rate(), first)),
                Self::Hum => Box::new(hum(mix(seed.into()), clean.rate())),
            };
            for (n, sample) in (first..).zip(signal) {
                *sample += level as f32 * source(n);
            }
        }
        Clip::checked(samples, clean.channels(), clean.rate())
    }
}

/// The SplitMix64 hash.
pub(super) fn mix(value: u64) -> u64 {
    let v = value.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let v = (v ^ v >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let v = (v ^ v >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    v ^ v >> 31
}

/// The `n`th standard normal number of a stream, by the Box–Muller transform.
pub(super) fn gaussian(stream: u64, n: u64) -> f32 {
    let bits = mix(stream.wrapping_add(n));
    let uniform = |bits: u64| ((bits & 0x7F_FFFF) as f32 + 0.5) / 8_388_608.0;
    (-2.0 * uniform(bits).ln()).sqrt() * (TAU as f32 * uniform(bits >> 32)).cos()
}

/// Voss's method: a sum of white noises, each held twice as long as the one before.
fn pink(stream: u64, rate: u32, first: u64) -> impl FnMut(u64) -> f32 {
    let held = move |octave: usize, n: u64| gaussian(mix(stream ^ octave as u64), n >> octave);
    let mut octaves: Vec<f32> = (0..(rate / 10).ilog2() as usize).map(|o| held(o, first)).collect();
    move |n| {
        for (octave, value) in octaves.iter_mut().enumerate().take(n.trailing_zeros() as usize + 1)
        {
            *value = held(octave, n);
        }
        octaves.iter().sum::<f32>() / (octaves.len() as f32).sqrt()
    }
}

/// Up to 20 harmonics of 50 Hz, falling as `1/k`, at seeded phases.
fn hum(stream: u64, rate: u32) -> impl FnMut(u64) -> f32 {
    let harmonics = 1..=20.min((rate - 1) / 100);
    let power: f64 = harmonics.clone().map(|k| 0.5 / f64::from(k * k)).sum();
    let sample = |n: u32| -> f64 {
        let partial = |k: u32| {
            let phase = mix(stream ^ u64::from(k)) as f64 / u64::MAX as f64;
            (TAU * (f64::from(50 * k) * f64::from(n) / f64::from(rate) + phase)).sin()
                / f64::from(k)
        };
        harmonics.clone().map(partial).sum()
    };
    let second: Vec<f32> = (0..rate).map(|n| (sample(n) / power.sqrt()) as f32).collect();
    move |n| second[(n % u64::from(rate)) as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn has_its_level_and_depends_on_seed_and_position_alone() {
        let silence = Clip::new(vec![0.0; 160_000], 2, 8000).unwrap();
        for &kind in Noise::ALL {
            let whole = kind.added_to(&silence, 0.1, 7).unwrap();
            assert!((whole.rms() / 0.1 - 1.0).abs() < 0.02, "{kind:?}: {}", whole.rms());
            assert_ne!(whole, kind.added_to(&silence, 0.1, 8).unwrap());
            let part = kind.added_from(12_345, &silence.excerpt(0..999), 0.1, 7).unwrap();
            assert_eq!(part, whole.excerpt(12_345..13_344));
        }
    }
}
