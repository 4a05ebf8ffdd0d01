//! The fine structure of the spectrum in the band of a voice. A note keeps its partials where they are,
//! a speaker's never stay for long, and noise has none.

use super::Track;
use crate::stft::{RealFft, window};
use crate::vector::{self, greater, rough_log2};

/// The analysis runs near this rate, in hertz.
const RATE: f64 = 8000.0;
/// The window, which parts the harmonics of a bass note.
const SECONDS: f64 = 0.128;
/// The time between frames, in those of the pitch.
pub(crate) const STEP: usize = 5;
const STEP_SECONDS: f64 = STEP as f64 / super::FRAMES_A_SECOND;
/// A partial is held if it is still there so many frames later, when the windows no longer overlap.
const LAG: usize = 3;
/// The band that is looked at, and the part of it where syllables stand out from wind, in hertz.
const BAND: [f64; 2] = [40.0, 3100.0];
const SYLLABLE_HERTZ: f64 = 300.0;
/// A bin is compared with the bins within so many hertz.
const SURROUNDINGS: f64 = 55.0;
/// How far it may count as under and over them, in doublings of power. Noise has deep holes.
const LIMITS: [f32; 2] = [-1.5, 4.3];
/// Power under this share of the signal's is nothing.
const FAINTEST: f64 = 1e-7;

/// Frame `i` is centred on `i` times [`STEP_SECONDS`].
pub(crate) struct Texture {
    /// How far each bin stands out from its surroundings, in doublings of power.
    relief: Track,
    /// The loudness of those surroundings: the fourth root of their power.
    loudness: Track,
    /// The level of the band of syllables, in dB.
    pub level: Track,
}

impl Texture {
    /// `signal` must have an RMS near 1.
    pub fn new(signal: &[f32], rate: u32) -> Self {
        let (low, rate) = decimated(signal, rate, RATE);
        let size = window::len_for(SECONDS, rate as u32);
        let bin = |hertz: f64| ((hertz * size as f64 / rate) as usize).min(size / 2);
        let (band, reach) = (bin(BAND[0])..bin(BAND[1]), bin(SURROUNDINGS));
        let hann: Vec<f32> = window::hann(size).iter().map(|&w| (w / size as f64) as f32).collect();
        let (mut fft, mut re, mut im) =
            (RealFft::new(size), vec![0.0; size / 2 + 1], vec![0.0; size / 2 + 1]);
        let (mut relief, mut loudness, mut level) = (Vec::new(), Vec::new(), Vec::new());
        let [mut own, mut around] = [(); 2].map(|()| vec![0.0; band.len()]);
        let floor = (FAINTEST / size as f64) as f32;
        for frame in 0..=(low.len() as f64 / rate / STEP_SECONDS) as usize {
            let centre = (frame as f64 * STEP_SECONDS * rate) as isize;
            copy_around(&low, centre - size as isize / 2, fft.frame());
            vector::blend(fft.frame(), &hann, |x, w| x * w);
            fft.forward(&mut re, &mut im);
            vector::blend(&mut re, &im, |re, im| re * re + im * im + floor);
            level.push(10.0 * re[bin(SYLLABLE_HERTZ)..band.end].iter().sum::<f32>().log10());

            vector::blend(&mut own, &re[band.clone()], |_, power| rough_log2(power));
            surroundings(&own, reach, &mut around);
            loudness.extend(around.iter().map(|level| vector::rough_exp2(level / 4.0)));
            vector::blend(&mut own, &around, |own, around| {
                -greater(-greater(own - around, LIMITS[0]), -LIMITS[1])
            });
            surroundings(&own, reach, &mut around);
            relief.extend(own.iter().zip(&around).map(|(own, around)| own - around));
        }
        let [relief, loudness] = [relief, loudness].map(|values| Track::new(values, band.len()));
        Self { relief, loudness, level: Track::new(level, 1) }
    }

    /// The correlation of the fine structure with itself a moment later, from 0 for noise to 1 for a held
    /// note. It is taken within `reach` frames of each, which count by their `weights`. The second track
    /// leaves out the lines that hold through the whole signal.
    pub fn held(&self, weights: &Track, reach: usize) -> [Track; 2] {
        let lasting = self.relief.mean(self.relief.frames());
        [&self.relief, &self.relief.zip(&lasting, |own, lasting| own - lasting)].map(|relief| {
            let sums = (0..relief.frames() as isize).flat_map(|frame| {
                let pair = [frame - 1, frame - 1 + LAG as isize];
                let ([a, b], [loud_a, loud_b]) =
                    (pair.map(|f| relief.row(f)), pair.map(|f| self.loudness.row(f)));
                let inside = pair[0] >= 0 && pair[1] < relief.frames() as isize;
                let weight =
                    if inside { weights.row(pair[0])[0] * weights.row(pair[1])[0] } else { 0.0 };
                let (mut shared, mut all) = (0.0, 0.0);
                for (((a, b), &loud_a), &loud_b) in a.iter().zip(b).zip(loud_a).zip(loud_b) {
                    let loudness = -greater(-loud_a, -loud_b);
                    shared += loudness * a * b;
                    all += loudness * 0.5 * (a * a + b * b);
                }
                [weight * shared, weight * all]
            });
            Track::new(sums.collect(), 2).smoothed(reach).by_row(&|sums| sums[0] / (sums[1] + 1e-9))
        })
    }
}

/// Writes the mean of the `values` within `reach` of each.
fn surroundings(values: &[f32], reach: usize, out: &mut [f32]) {
    let inner = &mut out[reach..values.len() - reach];
    inner.fill(0.0);
    let share = ((2 * reach + 1) as f32).recip();
    for shifted in values.windows(inner.len()) {
        vector::blend(inner, shifted, |sum, value| sum + share * value);
    }
    for edge in 0..reach {
        let (count, last) = (edge + reach + 1, values.len() - 1);
        out[edge] = values[..count].iter().sum::<f32>() / count as f32;
        out[last - edge] = values[last + 1 - count..].iter().sum::<f32>() / count as f32;
    }
}

/// The means of so many samples that about `wanted` are left in a second, and their true rate.
pub(crate) fn decimated(signal: &[f32], rate: u32, wanted: f64) -> (Vec<f32>, f64) {
    let step = (f64::from(rate) / wanted).round().max(1.0) as usize;
    let means = signal.chunks(step).map(|few| few.iter().sum::<f32>() / step as f32);
    (means.collect(), f64::from(rate) / step as f64)
}

/// Copies `signal` from `start`, with zeros beyond its ends.
pub(crate) fn copy_around(signal: &[f32], start: isize, out: &mut [f32]) {
    let skipped = usize::try_from(-start).unwrap_or(0).min(out.len());
    let inside = signal.get(start.max(0) as usize..).unwrap_or_default();
    let len = inside.len().min(out.len() - skipped);
    out[..skipped].fill(0.0);
    out[skipped..][..len].copy_from_slice(&inside[..len]);
    out[skipped + len..].fill(0.0);
}
