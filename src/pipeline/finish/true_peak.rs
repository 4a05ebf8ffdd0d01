//! The peaks between the samples. The `ebur128` crate finds them with the shortest filter that the standard
//! allows, which reads bright sound over half a decibel lower than ffmpeg's meter does.

use std::f64::consts::PI;

use crate::audio::samples::peak;

/// The samples to each side of a gap from which the sound in it is worked out. So it lags by as many.
pub(super) const REACH: usize = 16;
const TAPS: usize = 2 * REACH;
/// The sound is worked out at this rate or more, in hertz, but in no more than so many places a sample.
const FINE_RATE: u32 = 176_400;
const MOST_PLACES: u32 = 8;

pub(super) struct Interpolator {
    /// For each place in a gap.
    filters: Vec<[f32; TAPS]>,
    /// The latest samples of each channel.
    pasts: Vec<Vec<f32>>,
    between: Vec<f32>,
}

impl Interpolator {
    pub fn new(rate: u32, channels: usize) -> Self {
        let places = FINE_RATE.div_ceil(rate).min(MOST_PLACES);
        let filter = |place: u32| {
            std::array::from_fn(|tap| {
                let x =
                    PI * ((REACH - 1) as f64 + f64::from(place) / f64::from(places) - tap as f64);
                (x.sin() / x * (x / TAPS as f64).cos().powi(2)) as f32
            })
        };
        let pasts = vec![vec![0.0; TAPS - 1]; channels];
        Self { filters: (1..places).map(filter).collect(), pasts, between: Vec::new() }
    }

    /// Takes the next samples of a channel. Returns the peak in as many gaps, which lie `REACH` earlier.
    pub fn peak(&mut self, channel: usize, samples: &[f32]) -> f32 {
        let (past, mut highest) = (&mut self.pasts[channel], 0.0_f32);
        past.extend_from_slice(samples);
        for filter in &self.filters {
            self.between.clear();
            self.between.resize(samples.len(), 0.0);
            for (taps, first) in filter.as_chunks::<4>().0.iter().zip((0..).step_by(4)) {
                let [a, b, c, d] = [0, 1, 2, 3].map(|tap| &past[first + tap..][..samples.len()]);
                for (n, sum) in self.between[..samples.len()].iter_mut().enumerate() {
                    *sum += (taps[0] * a[n] + taps[1] * b[n]) + (taps[2] * c[n] + taps[3] * d[n]);
                }
            }
            highest = highest.max(peak(&self.between));
        }
        past.drain(..samples.len());
        highest
    }
}
