//! The power of a recording and of its steady noise, in the bands and frames of the guide.

use super::bands::Triangles;
use super::net;
use crate::audio::Clip;
use crate::stft::{Stft, window};
use crate::survey::noise::Estimate;
use crate::survey::speech::Track;
use crate::vector;

/// A window that parts the harmonics of a low voice, and is shorter than most of its sounds.
const SECONDS: f64 = 0.036;
/// This near to a change, the louder of the two noises counts, so that the change itself does not pass
/// for unsteady noise.
const CHANGE_SECONDS: f64 = 0.2;
/// Power under this share of the mean is nothing.
const FAINTEST: f64 = 1e-7;

/// The guide has the net's bands, and between its first two these, which part rumble from a low voice.
pub(super) const BASS_PEAKS: [f32; 2] = [60.0, 125.0];
/// Its last band goes on to here, in hertz. What lies above is left to Studio.
const TOP: f32 = 24_000.0;
pub(super) const BANDS: usize = net::BANDS + BASS_PEAKS.len();
pub(super) const PEAKS: [f32; BANDS] = {
    let mut peaks = [0.0; BANDS];
    let (bass, rest) = peaks.split_at_mut(1 + BASS_PEAKS.len());
    bass.split_at_mut(1).1.copy_from_slice(&BASS_PEAKS);
    rest.copy_from_slice(net::PEAKS.split_at(1).1);
    peaks[BANDS - 1] = TOP;
    peaks
};

/// The window that suits speech, in samples.
pub(crate) fn window_for(rate: u32) -> usize {
    window::len_for(SECONDS, rate)
}

/// Powers are means over a band and the channels, where their mean over everything is 1. Frame `i` is
/// centred on sample `i · hop`.
pub(super) struct Levels {
    pub power: Track,
    pub noise: Track,
    /// The share of all frequencies that each band has.
    pub widths: [f32; BANDS],
    pub hop: usize,
    pub rate: u32,
}

impl Levels {
    /// The channels must not be silent.
    pub fn new(clip: &Clip, channels: &[usize], estimate: &Estimate) -> Self {
        let (rate, size) = (clip.rate(), window_for(clip.rate()));
        let mut stft = Stft::new(&window::sine(size), size / 2, 1.0, clip.frames(), 1);
        let (bins, frames) = (stft.bins(), stft.frames());
        let triangles = Triangles::new(&PEAKS, bins, rate);
        let counts = triangles.gather(&vec![1.0; bins]);
        let shares = counts.map(|count| (count.max(1e-3) * channels.len() as f32).recip());
        let squares = channels.iter().flat_map(|&c| clip.channel(c)).map(|&v| f64::from(v).powi(2));
        let gain = ((channels.len() * clip.frames()) as f64 / squares.sum::<f64>()).sqrt();

        let [mut power, mut noise] = [(); 2].map(|()| vec![FAINTEST as f32; frames * BANDS]);
        let slack = (CHANGE_SECONDS * f64::from(rate)) as usize;
        let mut block = vec![0.0; 2 * bins];
        for &channel in channels {
            let signal: Vec<f32> =
                clip.channel(channel).iter().map(|&v| (f64::from(v) * gain) as f32).collect();
            let own = &estimate.channels[channel];
            let steady: Vec<[f32; BANDS]> = own
                .regimes
                .iter()
                .map(|regime| {
                    // Declared noise may be any number of times the recording.
                    let seen = regime
                        .spectrum
                        .seen_by(size, rate)
                        .into_iter()
                        .map(|p| (p * gain * gain).min(FAINTEST.recip()) as f32);
                    triangles.gather(&seen.collect::<Vec<_>>())
                })
                .collect();
            for (frame, (power, noise)) in
                power.chunks_mut(BANDS).zip(noise.chunks_mut(BANDS)).enumerate()
            {
                stft.analyse(frame, &signal, &mut block);
                let (re, im) = block.split_at_mut(bins);
                vector::blend(re, im, |re, im| re * re + im * im);
                vector::fold_in(power, &triangles.gather(re), &shares, |sum, own, share| {
                    sum + share * own
                });
                let under = stft.span(frame).1;
                let [before, after] = [under.start.saturating_sub(slack), under.end + slack]
                    .map(|at| &steady[own.under(at..at).0]);
                let louder: [f32; BANDS] =
                    std::array::from_fn(|band| vector::greater(before[band], after[band]));
                let level = own.under(under).1;
                vector::fold_in(noise, &louder, &shares, |sum, own, share| {
                    sum + share * level * own
                });
            }
        }
        let [power, noise] = [power, noise].map(|values| Track::new(values, BANDS));
        Self { power, noise, widths: counts.map(|count| count / bins as f32), hop: size / 2, rate }
    }

    /// The number of frames in some seconds.
    pub fn frames_in(&self, seconds: f32) -> usize {
        (seconds * self.rate as f32 / self.hop as f32).round() as usize
    }

    /// A track of the net's in these frames, as it is so many of its own frames `later`. One that has the
    /// net's bands gets the guide's.
    pub fn aligned(&self, track: &Track, later: f32) -> Track {
        let step = self.hop as f32 / self.rate as f32 * net::FRAMES_A_SECOND as f32;
        let track = track.resampled(later, step, self.power.frames());
        if track.row(0).len() == 1 {
            return track;
        }
        let mut values = Vec::with_capacity(track.frames() * BANDS);
        for row in track.rows() {
            values.push(row[0]);
            values
                .extend(BASS_PEAKS.map(|hertz| row[0] + (row[1] - row[0]) * hertz / net::PEAKS[1]));
            values.extend_from_slice(&row[1..]);
        }
        Track::new(values, BANDS)
    }

    /// The power of some bands together.
    pub fn total(&self, powers: &Track, bands: std::ops::Range<usize>) -> Track {
        powers.by_row(&|row| vector::dot(&row[bands.clone()], &self.widths[bands.clone()]) as f32)
    }
}
