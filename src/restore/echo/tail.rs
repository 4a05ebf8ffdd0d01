//! The echo that no filter reaches, as when the speaker moves. Studio takes it as noise that decays: in
//! each bin, a share of the mean of the earlier sound, weighted as the room would leave it.

use super::{LATE_SECONDS, Presence, transform};
use crate::audio::{Clip, order, samples};
use crate::vector::{self, greater};

/// The share is measured apart in the bands that end at these hertz, and in the one above.
const EDGES: [f64; 4] = [350.0, 700.0, 1400.0, 2800.0];
const BANDS: usize = EDGES.len() + 1;
/// This quantile of a band's power is its steady noise, which is no echo.
const NOISE_QUANTILE: f32 = 0.1;
/// Just after loud sound, a band holds echo alone in at least this share of the frames.
const ECHO_QUANTILE: f32 = 0.1;
/// That low quantile falls short of the echo's mean by about this factor, in simulated rooms.
const SHORTFALL: f32 = 4.0;
/// Held notes look like an echo that never fades. No more than this share is taken for one.
const LARGEST_SHARE: f32 = 0.6;

pub(crate) struct Tail {
    /// The seconds in which it falls by 60 dB.
    decay: f32,
    shares: [f32; BANDS],
    presence: Presence,
    /// The frame of the recording from which `presence` counts.
    first: u64,
    rate: u32,
}

impl Tail {
    /// Measures it in a `clip` from which the predicted echo has gone, and that begins at frame `first`.
    pub(super) fn new(clip: &Clip, first: u64, decay: f32, presence: Presence) -> Self {
        let (powers, hop) = band_powers(clip);
        let share = |mut powers: Vec<f32>| {
            let noise = order::quantile(&mut powers.clone(), NOISE_QUANTILE);
            powers.iter_mut().for_each(|power| *power = greater(*power - noise, 0.0));
            let mut past = Past::new(decay, hop, clip.rate(), 1);
            let mut earlier: Vec<f32> =
                powers.iter().map(|&power| past.advance(&[power])[0]).collect();
            let mut heard: Vec<[f32; 2]> = (powers.iter().zip(&earlier).enumerate())
                .filter(|(frame, _)| presence.at(frame * hop) > 0.0)
                .map(|(_, (&now, &earlier))| [now, earlier])
                .collect();
            earlier.clear();
            earlier.extend(heard.iter().map(|frame| frame[1]));
            let usual = order::quantile(&mut earlier, 0.5);
            heard.retain(|frame| frame[1] > usual);
            let mut ratios: Vec<f32> = heard.iter().map(|[now, earlier]| now / earlier).collect();
            (SHORTFALL * order::quantile(&mut ratios, ECHO_QUANTILE)).min(LARGEST_SHARE)
        };
        Self { decay, shares: powers.map(share), presence, first, rate: clip.rate() }
    }

    /// How far echo is being removed at a frame of the recording, from 0 to 1.
    pub fn presence_at(&self, frame: u64) -> f32 {
        self.presence.at((frame - self.first) as usize)
    }

    /// Revises, frame after frame, the power of the sound that Studio expects, given its pilot's. The
    /// transform has so many `bins`, overlaps by half, and begins at frame `first` of the recording.
    pub fn reviser(
        &self,
        first: u64,
        bins: usize,
        sensitivity: f32,
    ) -> impl FnMut(usize, &[f32], &mut [f32]) {
        let shares: Vec<f32> =
            (0..bins).map(|bin| sensitivity * self.shares[band_of(bin, bins, self.rate)]).collect();
        let mut past = Past::new(self.decay, bins - 1, self.rate, bins);
        move |frame, pilot, sound| {
            let presence = self.presence_at(first + (frame * (bins - 1)) as u64);
            let earlier = past.advance(pilot);
            for (((sound, pilot), earlier), share) in
                sound.iter_mut().zip(pilot).zip(earlier).zip(&shares)
            {
                // Wiener's gain for the noise, times that for the echo.
                let echo = presence * share * earlier / (pilot + 1e-12);
                *sound /= 1.0 + echo + echo * *sound;
            }
        }
    }
}

fn band_of(bin: usize, bins: usize, rate: u32) -> usize {
    EDGES.partition_point(|&edge| edge <= bin as f64 * f64::from(rate) / (2 * (bins - 1)) as f64)
}

/// Each band's power in each frame, over all channels, and the frames' hop.
fn band_powers(clip: &Clip) -> ([Vec<f32>; BANDS], usize) {
    let mut stft = transform(clip);
    let (bins, gain) = (stft.bins(), f64::from(clip.peak().max(f32::MIN_POSITIVE)).recip());
    let start =
        |band: usize| (0..bins).filter(|&bin| band_of(bin, bins, clip.rate()) < band).count();
    let bands: [_; BANDS] = std::array::from_fn(|band| start(band)..start(band + 1));
    let (mut powers, mut block) =
        ([(); BANDS].map(|()| vec![0.0; stft.frames()]), vec![0.0; 2 * bins]);
    for channel in 0..clip.channels() {
        let signal: Vec<f32> = samples::scaled(clip.channel(channel), gain).collect();
        for frame in 0..stft.frames() {
            stft.analyse(frame, &signal, &mut block);
            for (powers, band) in powers.iter_mut().zip(&bands) {
                let (re, im) = (&block[band.clone()], &block[bins..][band.clone()]);
                powers[frame] += vector::sum(re, im, |re, im| re * re + im * im) as f32;
            }
        }
    }
    (powers, bins - 1)
}

/// The fading mean of the frames that are early enough to be heard as echo.
struct Past {
    /// What a frame leaves of the mean.
    kept: f32,
    /// The latest frames, the oldest first.
    recent: Vec<Vec<f32>>,
    mean: Vec<f32>,
}

impl Past {
    fn new(decay: f32, hop: usize, rate: u32, width: usize) -> Self {
        let seconds = hop as f64 / f64::from(rate);
        let delay = ((LATE_SECONDS / seconds).round() as usize).max(1);
        let kept = 1e-6_f32.powf(seconds as f32 / decay);
        Self { kept, recent: vec![vec![0.0; width]; delay], mean: vec![0.0; width] }
    }

    /// Takes the next frame's powers, and gives the mean for that frame.
    fn advance(&mut self, powers: &[f32]) -> &[f32] {
        let kept = self.kept;
        // The small term keeps a long silence clear of denormal numbers.
        vector::blend(&mut self.mean, &self.recent[0], |mean, old| {
            old + kept * (mean - old) + 1e-20
        });
        self.recent[0].copy_from_slice(powers);
        self.recent.rotate_left(1);
        &self.mean
    }
}
