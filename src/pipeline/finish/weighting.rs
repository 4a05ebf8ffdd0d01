//! The weights that ITU-R BS.1770 gives to frequencies and to speakers. The `ebur128` crate has them too, and
//! the tests compare the two, but its code and tables would add 19 kB to the page's download.

use std::f64::consts::{PI, SQRT_2};

/// The standard's two filters, as the analogue ones that give its coefficients at 48 kHz. Each has a
/// frequency in hertz and a Q. The first is a shelf, with these gains at the top and on its slope.
const SHELF: [f64; 2] = [1681.9745, 0.707_175_24];
const SHELF_GAINS: [f64; 2] = [1.584_864_7, 1.258_720_9];
const HIGH_PASS: [f64; 2] = [38.135_471, 0.500_327_04];
/// Lower rates have no room for the shelf.
pub(super) const LOWEST_RATE: u32 = 4000;
/// −0.691 dB, which makes up for the filters' gain at 997 Hz.
const CALIBRATION: f64 = 0.852_904;
/// A filter's state is 0 under this, since processors are slow on the denormal numbers that it would decay to.
const FAINTEST: f64 = 1e-30;

/// The speakers of a sound that does not name them, as WAV masks, by its number of channels.
const USUAL_SPEAKERS: [u32; 9] = [0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
/// In such a mask: the subwoofer, which does not count, and the speakers at the back and the sides,
/// which count for 1.5 dB more.
const SUBWOOFER: u32 = 0x8;
const SURROUNDS: u32 = 0x730;

pub(super) struct Weighting {
    /// Of each filter: b₀, b₁, b₂, a₁ and a₂.
    filters: [[f64; 5]; 2],
    /// Of each channel: its weight, and the state of its filters.
    channels: Vec<(f64, [[f64; 2]; 2])>,
}

impl Weighting {
    /// `speakers` is WAV's mask of the channels, or 0 for the usual ones.
    pub fn new(rate: u32, channels: usize, speakers: u32) -> Self {
        let filter = |[hertz, q]: [f64; 2], [top, slope, bottom]: [f64; 3]| {
            let angle = PI * hertz / f64::from(rate);
            let k = angle.sin() / angle.cos();
            let bilinear = |a: f64, b: f64, c: f64| [a + b + c, 2.0 * (c - a), a - b + c];
            let [b0, b1, b2] = bilinear(top, slope * k / q, bottom * k * k);
            let [a0, a1, a2] = bilinear(1.0, k / q, k * k);
            [b0, b1, b2, a1, a2].map(|coefficient| coefficient / a0)
        };
        let shelf = filter(SHELF, [SHELF_GAINS[0], SHELF_GAINS[1], 1.0]);
        // The standard does not scale this one to a gain of 1.
        let [.., a1, a2] = filter(HIGH_PASS, [1.0, 0.0, 0.0]);

        let is_named = speakers.count_ones() as usize == channels;
        let mut mask =
            if is_named { speakers } else { *USUAL_SPEAKERS.get(channels).unwrap_or(&0) };
        let next_channel = |_| {
            let lowest = mask & mask.wrapping_neg();
            mask ^= lowest;
            let weight = match lowest {
                SUBWOOFER => 0.0,
                _ if lowest & SURROUNDS != 0 => SQRT_2,
                _ => 1.0,
            };
            (CALIBRATION * weight, Default::default())
        };
        Self {
            filters: [shelf, [1.0, -2.0, 1.0, a1, a2]],
            channels: (0..channels).map(next_channel).collect(),
        }
    }

    /// Takes the next samples of a channel, and returns their weighted energy.
    pub fn energy(&mut self, channel: usize, samples: &[f32]) -> f64 {
        let ((weight, mut states), mut energy) = (self.channels[channel], 0.0);
        for &sample in samples {
            let mut signal = f64::from(sample);
            for ([b0, b1, b2, a1, a2], state) in self.filters.iter().zip(&mut states) {
                let output = b0 * signal + state[0];
                *state = [b1 * signal + state[1] - a1 * output, b2 * signal - a2 * output];
                signal = output;
            }
            energy += signal * signal;
        }
        self.channels[channel].1 =
            states.map(|it| it.map(|v| if v.abs() < FAINTEST { 0.0 } else { v }));
        weight * energy
    }
}
