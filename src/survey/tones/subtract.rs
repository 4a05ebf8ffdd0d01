//! Takes tones from under the sound.

use num_complex::Complex32;

use super::fit::Fit;
use super::frames::{FRAME_SECONDS, ToneFrames};
use super::lobe::REACH;
use super::tone::Tone;
use crate::audio::{Clip, silence};
use crate::stft::RealFft;

/// `clip` without all of `tones`, whether they are sure or not.
pub(crate) fn subtract(clip: &Clip, tones: &[Tone]) -> Clip {
    if tones.is_empty() {
        return clip.clone();
    }
    let mut frames = ToneFrames::new(std::slice::from_ref(clip), FRAME_SECONDS);
    let mut fits = Vec::new();
    for tone in tones {
        let Some(fit) = tone.fit(&frames) else { continue };
        fit.erase(&mut frames);
        fits.push(fit);
    }
    let mut samples = clip.samples().to_vec();
    for (channel, samples) in samples.chunks_mut(clip.frames().max(1)).enumerate() {
        take_out(samples, channel, &fits, &frames);
    }
    for run in silence::find(clip.samples(), clip.frames()) {
        samples[run].fill(0.0);
    }
    clip.with_samples(samples)
}

/// Turns the fits into sound, a frame at a time. Hann frames at half overlap add up to 1.
fn take_out(samples: &mut [f32], channel: usize, fits: &[Fit], frames: &ToneFrames) {
    let hop = frames.size / 2;
    let (mut fft, mut row) =
        (RealFft::<f32>::new(frames.size), vec![Complex32::ZERO; frames.width()]);
    let (mut re, mut im) = (vec![0.0; hop + 1], vec![0.0; hop + 1]);
    // The adjoint doubles the inner bins, and a lobe is that of twice the window.
    let unit = frames.units[channel] / 4.0;
    for t in 0..frames.len() {
        row.fill(Complex32::ZERO);
        fits.iter().for_each(|fit| fit.subtract(frames, t, channel, &mut row));
        for ((re, im), value) in re.iter_mut().zip(&mut im).zip(&row[REACH..]) {
            (*re, *im) = (value.re, value.im);
        }
        fft.adjoint(&re, &im);
        let (late, early) = fft.frame().split_at(hop);
        for (half, start) in [(early, (t * hop).wrapping_sub(hop)), (late, t * hop)] {
            for (sample, &v) in samples.get_mut(start..).unwrap_or_default().iter_mut().zip(half) {
                *sample = (f64::from(*sample) + unit * f64::from(v))
                    .clamp(f32::MIN.into(), f32::MAX.into()) as f32;
            }
        }
    }
}
