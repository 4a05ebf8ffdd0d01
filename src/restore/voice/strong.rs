//! The strong prior, DeepFilterNet3. It filters the phase too, so it gives Studio more than gains.
//!
//! In each coefficient, the net's result over its input is a complex factor. It goes into the centre of
//! Studio's program, and Studio's own gain is softened, so that the result has a geometric mean of the two.
//! All channels of a group get the same factor, which holds the image still.

use super::prior::{Advice, Cells, Reviser, Speech, VoicePrior};
use crate::settings::VoiceModel;
use crate::stft::{Stft, window};
use crate::survey::speech::Track;
use crate::vector::{greater, lesser};

/// The net is causal, and takes about this many seconds to learn a voice and its noise. Where less
/// context comes first, it hears the clip's start twice.
const WARM_UP: f64 = 2.0;
/// It is given this many seconds after the inner frames, for its look-ahead and Studio's last window.
const RUN_OUT: f64 = 0.1;
/// The net's weight in the geometric mean of the two gains. Studio's share saves faint speech that it loses.
const WEIGHT: f32 = 0.7;
/// This is added to Studio's gain, or its zeros would silence what the net has found under the noise.
const LEAST_OWN: f32 = 0.02;
/// Where the input cancels itself, the factor means little. It is held under this.
const LARGEST_FACTOR: f32 = 2.0;
/// A gain is a ratio of sound to noise for Studio, so it must stay under 1.
const LARGEST_GAIN: f32 = 0.999;
/// In hertz. The net knows nothing higher, so Studio alone takes that.
const HIGHEST: usize = 24_000;

impl VoicePrior for VoiceModel {
    fn advise(
        &self,
        Speech { mono, inner, levels, .. }: &Speech,
        trust: Track,
    ) -> Option<Box<dyn Advice>> {
        let samples = |seconds: f64| (seconds * f64::from(mono.rate)) as usize;
        let heard = &mono.signal[..mono.signal.len().min(inner.end + samples(RUN_OUT))];
        let lead = &heard[..heard.len().min(samples(WARM_UP).saturating_sub(inner.start))];
        let speech = self.enhance(&[lead, heard].concat(), mono.rate)?.split_off(lead.len());
        Some(Box::new(Enhanced {
            heard: heard.to_vec(),
            speech,
            trust,
            hop: levels.hop,
            rate: mono.rate,
        }))
    }
}

/// The net's input and its result.
struct Enhanced {
    heard: Vec<f32>,
    speech: Vec<f32>,
    /// Frame `i` is centred on sample `i · hop`.
    trust: Track,
    hop: usize,
    rate: u32,
}

impl Advice for Enhanced {
    fn reviser(&self, first: usize, bins: usize, sensitivity: f32) -> Reviser<'_> {
        let (hop, signals) = (bins - 1, [&self.heard[first..], &self.speech[first..]]);
        let mut stft = Stft::new(&window::sine(2 * hop), hop, 1.0, signals[0].len(), 1);
        let mut spectra = [(); 2].map(|()| vec![0.0; 2 * bins]);
        let reached = bins.min(2 * HIGHEST * hop / self.rate as usize + 1);
        Box::new(move |frame, Cells { block, channels, found, sound, .. }| {
            let mut trust = [0.0];
            self.trust.between((first + frame * hop) as f32 / self.hop as f32, &mut trust);
            if trust[0] <= 0.0 {
                return;
            }
            spectra
                .iter_mut()
                .zip(signals)
                .for_each(|(out, signal)| stft.analyse(frame, signal, out));
            for bin in 0..reached {
                let [heard, speech] = spectra.each_ref().map(|it| [it[bin], it[bins + bin]]);
                let own = sound[bin] / (1.0 + sound[bin]);
                let softened = lesser((own + LEAST_OWN).powf(1.0 - WEIGHT), LARGEST_GAIN);
                let gain = own + trust[0] * (softened - own);
                // The product of this and the gain goes evenly from Studio's own gain to the joint one.
                let [re, im] = factor(heard, speech, sensitivity).map(|part| part * softened);
                let [re, im] =
                    [own + trust[0] * (re - own), trust[0] * im].map(|part| part / (gain + 1e-12));
                let gain = lesser(gain, 1.0 - f32::EPSILON);
                sound[bin] = gain / (1.0 - gain);
                found[bin] *= re * re + im * im;
                for at in channels.iter().map(|channel| 2 * bins * channel + bin) {
                    let [a, b] = [block[at], block[at + bins]];
                    [block[at], block[at + bins]] = [a * re - b * im, a * im + b * re];
                }
            }
        })
    }
}

/// The net's factor on a coefficient, from its input and its result there, with the magnitude weighted.
fn factor([a, b]: [f32; 2], [c, d]: [f32; 2], sensitivity: f32) -> [f32; 2] {
    let power = a * a + b * b + 1e-12;
    let [re, im] = [(c * a + d * b) / power, (d * a - c * b) / power];
    let size = (re * re + im * im).sqrt() + 1e-9;
    // As Wiener's gain would follow a noise that is so many times as strong.
    let gain = lesser(size, LARGEST_FACTOR);
    let gain = gain / (1.0 + (sensitivity - 1.0) * greater(1.0 - gain, 0.0));
    [re, im].map(|part| part * gain.powf(WEIGHT) / size)
}
