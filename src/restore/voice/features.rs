//! What the guide is told of each band in each frame. All of it is relative, so that the level of the
//! recording does not matter. Any change here needs the guide trained again, by `scripts/training/guide.py`.

use std::ops::Range;

use super::levels::{BANDS, Levels, PEAKS};
use super::tracks::RnnoiseTracks;
use crate::survey::speech::Track;
use crate::vector::{clip, greater, rough_log2};

pub(super) const FEATURES: usize = 38;
/// The bands of vowels, of hissed consonants, and of both.
const LOW: Range<usize> = 3..10;
const HIGH: Range<usize> = 14..19;
const BOTH: Range<usize> = LOW.start..HIGH.end;
/// How far slow means reach, in seconds: as far as a segment's context.
const SLOW: f32 = 2.0;

/// Tracks with a figure for each band, or one for all of them. Those that never change have one frame.
pub(super) struct GuideFeatures {
    tracks: Vec<Track>,
    /// Each band's power over its steady noise, in doublings.
    pub snr: Track,
}

impl GuideFeatures {
    pub fn new(rnnoise: &RnnoiseTracks, levels: &Levels) -> Self {
        let (power, frames) = (&levels.power, levels.power.frames());
        let [brief, half, slow] = [0.1, 0.5, SLOW].map(|seconds| levels.frames_in(seconds));
        let at = |track: &Track, later: f32| levels.aligned(track, later);
        let log = |track: &Track| track.map(|power| rough_log2(greater(power, 1e-12)));
        let weighted = |track: &Track, weights: &Track| {
            track
                .zip(weights, |a, b| a * b)
                .mean(slow)
                .zip(&weights.mean(slow), |sum, all| sum / all)
        };
        let level = log(power);
        let above = |other: &Track| level.zip(other, |own, other| clip((own - other) / 4.0, 4.0));
        let beside = |track: &Track, way: isize| {
            let shifted = track.rows().flat_map(|row| {
                (0..BANDS).map(move |band| row[band.saturating_add_signed(way).min(BANDS - 1)])
            });
            Track::new(shifted.collect(), BANDS)
        };
        let peaks = Track::new(PEAKS.to_vec(), BANDS);

        let odds = rnnoise.gains.map(|gain| rough_log2((gain + 0.01) / (1.01 - gain)) / 3.0);
        let (now, gains) = (at(&odds, 0.0), at(&rnnoise.gains, 0.0));
        let speech = power.zip(&gains, |power, gain| power * gain * gain);
        let rest = power.zip(&speech, |all, speech| all - speech);
        let (speech, pauses) = (
            speech.mean(slow),
            at(&rnnoise.voice.greatest(3), 0.0).map(|voice| (1.0 - voice).powi(2) + 1e-3),
        );
        let (snr, over_pauses) = (above(&log(&levels.noise)), above(&weighted(&level, &pauses)));
        let (calm, periodicity) = (log(&power.mean(1)), at(&rnnoise.periodicity, 0.0));
        let fast = rnnoise.powers.map(|power| rough_log2(power + 0.01) / 4.0);
        let change =
            |by: f32| at(&fast, by).zip(&at(&fast, -by), |after, before| clip(after - before, 4.0));
        let pitch = at(&rnnoise.pitch, 0.0);
        let usual_pitch =
            weighted(&pitch, &at(&rnnoise.voicing(), 0.0).map(|voicing| voicing.powi(4) + 1e-6));
        let octaves = peaks.map(|hertz| (hertz + 20.0).log2()).resampled(0.0, 0.0, frames);
        let over_pitch = |pitch: &Track| octaves.zip(pitch, |own, pitch| clip(own - pitch, 2.0));

        let tracks: [Track; FEATURES] = [
            // What the net says, also a little later, by when it knows better.
            at(&odds, 2.0),
            at(&odds, 5.0),
            at(&odds, -3.0),
            beside(&now, 1),
            beside(&now, -1),
            now.across(BOTH),
            now.mean(slow),
            now,
            at(&rnnoise.voice, 0.0),
            at(&rnnoise.voice, 4.0),
            at(&rnnoise.voice.mean(15), 0.0),
            // The power against the steady noise.
            beside(&snr, 1),
            beside(&snr, -1),
            snr.resampled(1.0, 1.0, frames),
            snr.resampled(-1.0, 1.0, frames),
            snr.across(BOTH),
            snr,
            // Against the pauses, the speech, and its own surroundings.
            over_pauses.across(LOW),
            over_pauses.across(HIGH),
            over_pauses,
            above(&log(&weighted(&rest, &pauses))),
            above(&log(&speech)),
            above(
                &log(&levels.total(&speech, 0..BANDS))
                    .map(|total| total + (levels.rate as f32 / 8000.0).log2()),
            ),
            above(&calm.least(brief)),
            above(&calm.least(half)),
            above(&log(&power.mean(brief))),
            above(&level.mean(slow)),
            change(1.0),
            change(3.0).across(HIGH),
            // How periodic it is, and where it lies from the pitch.
            at(&rnnoise.periodicity, 1.5),
            periodicity.across(LOW),
            periodicity.mean(brief),
            periodicity,
            over_pitch(&pitch),
            over_pitch(&usual_pitch),
            peaks.map(|hertz| (hertz + 20.0).log2() / 3.0 - 3.0),
            peaks.map(|hertz| (-hertz / 60.0).exp()),
            peaks.map(|hertz| (-hertz / 400.0).exp()),
        ];
        Self {
            tracks: tracks.into(),
            snr: level.zip(&log(&levels.noise), |own, noise| own - noise),
        }
    }

    /// Those of one frame, by band.
    pub fn at(&self, frame: usize) -> [[f32; FEATURES]; BANDS] {
        let mut features = [[0.0; FEATURES]; BANDS];
        for (index, track) in self.tracks.iter().enumerate() {
            match track.row(frame as isize) {
                &[feature] => features.iter_mut().for_each(|band| band[index] = feature),
                row => {
                    features.iter_mut().zip(row).for_each(|(band, &feature)| band[index] = feature)
                }
            }
        }
        features
    }
}
