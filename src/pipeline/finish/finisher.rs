//! The second pass: what gain the measurements call for, and what the user is told of it.

use super::gate::{amplitude, decibels};
use super::levels::Levels;
use super::limiter::{Curve, Limiting};
use super::voices::Evening;
use crate::audio::Clip;
use crate::audio::order::quantile;

/// The most dB that are added to make up for the loudness that the limiter takes. More would crush the sound.
const MOST_DRIVE: f64 = 9.0;
/// The search for the gain ends within this many LU of its aim, or after so many halvings.
const CLOSE_ENOUGH: f64 = 0.02;
const HALVINGS: usize = 12;
/// A loudness further than this many LU from the target has missed it. EBU R 128 allows as much.
const TOLERANCE: f64 = 0.5;
/// Restored peaks may turn the whole result down by this factor, which is 6 dB. The limiter does the rest,
/// if that is needed in no more than this share of the time.
const MOST_HEADROOM: f32 = 2.0;
const FEW: f32 = 0.05;
/// Even voices lift no peak past −1 dB, or past the highest that there was.
const EVEN_CEILING: f32 = 0.891;
/// Turns that differ by fewer dB are even.
const EVEN: f32 = 1.0;

/// The loudness in LUFS and the highest true peak in dB that the samples are to have. An encoder may
/// change both, so they can differ from those that the file is to have.
#[derive(Debug, Clone, Copy)]
pub(super) struct Aim {
    pub loudness: f64,
    pub ceiling: f64,
}

/// The second pass, which applies what the first has measured.
pub struct Finisher {
    pub(super) curve: Curve,
    /// The frame at which the next piece begins.
    position: u64,
    /// The loudness that was asked for.
    pub(super) target: Option<f64>,
    /// The loudness and the true peak of the result, if a loudness was asked for and could be measured.
    pub(super) reached: Option<[f64; 2]>,
    /// If even voices were asked for, the range of their gains, unless there are none.
    pub(super) voices: Option<Option<[f32; 2]>>,
    /// What all of the result is multiplied by.
    gain: f32,
    limiting: Option<Limiting>,
}

/// What the user should be told, each in a few words without a capital or a full stop.
#[derive(Debug, Default, serde::Serialize)]
pub struct Report {
    /// What was done as asked.
    pub notes: Vec<String>,
    /// What could not be, or had to be done besides.
    pub warnings: Vec<String>,
}

impl Finisher {
    /// Without a loudness to `aim` at, it brings the peaks under `ceiling`, if there is one.
    pub(super) fn new(
        levels: &Levels,
        sample_peak: f32,
        evening: Option<Evening>,
        aim: Option<Aim>,
        ceiling: Option<f32>,
    ) -> Self {
        let is_evened = evening.is_some();
        let base = evening.map_or(Curve::constant(1.0), |it| Curve::new(levels.block, it.gains));
        let with = |gain, (curve, limiting)| Self {
            curve,
            position: 0,
            target: None,
            reached: None,
            voices: None,
            gain,
            limiting,
        };
        if let Some((aim, loudness)) = aim.zip(base.loudness(levels)) {
            let gain = gain_for(aim, loudness, &base, levels);
            let finisher = with(gain, base.limited(levels, gain, amplitude(aim.ceiling)));
            let peak = decibels(finisher.curve.peak(levels));
            let reached = finisher.curve.loudness(levels).map(|loudness| [loudness, peak]);
            return Self { reached, ..finisher };
        }
        let gain = ceiling.map_or(1.0, |ceiling| ceiling / headroom(levels, ceiling));
        if !is_evened && ceiling.is_none_or(|ceiling| gain == ceiling / levels.highest()) {
            return with(gain, (Curve::constant(gain), None));
        }
        with(gain, base.limited(levels, gain, ceiling.unwrap_or(sample_peak.max(EVEN_CEILING))))
    }

    /// Takes the pieces that were held back, in order, and returns what is to be written for each.
    pub fn apply(&mut self, piece: Clip) -> Clip {
        let first = self.position;
        self.position += piece.frames() as u64;
        self.curve.apply(piece, first, 1.0)
    }

    /// What has been done, and what could not be.
    pub fn report(&self) -> Report {
        let Report { mut notes, mut warnings } = Report::default();
        match self.voices {
            Some(Some([least, most])) if most - least >= EVEN => notes.push(format!(
                "voices that were up to {} dB apart are now even",
                figure((most - least).into())
            )),
            Some(Some(_)) => notes.push("the voices were even already".into()),
            Some(None) => {
                warnings.push("no plain speech was found, so no voices were evened".into())
            }
            None => {}
        }
        let change = decibels(self.gain);
        let (way, by) = (if change < 0.0 { "down" } else { "up" }, figure(change.abs()));
        match (self.target, self.reached) {
            (Some(target), Some([loudness, peak])) => {
                let [loudness_text, peak_text] = [loudness, peak].map(figure);
                notes.push(format!(
                    "turned {way} by {by} dB, to {loudness_text} LUFS with true peaks at {peak_text} dB"
                ));
                if (loudness - target).abs() > TOLERANCE {
                    warnings.push(format!(
                        "{} LUFS is out of reach without crushing the sound: choose {} or less",
                        figure(target),
                        figure(loudness.min(target).floor())
                    ));
                }
                if peak > super::TRUE_PEAK {
                    warnings.push("the encoder lifts peaks past −1 dB: choose a higher bitrate".into());
                }
            }
            (Some(_), None) => warnings.push(
                "the loudness was left as it is: it cannot be measured in silence, in under 0.4 s, or at a rate under 4 kHz"
                    .into(),
            ),
            (None, _) => {}
        }
        let is_for_headroom = self.reached.is_none() && self.gain < 1.0;
        if is_for_headroom {
            let reason = "so that its peaks fit. A float WAV keeps the level";
            warnings.push(format!("turned down by {by} dB, {reason}"));
        }
        if let Some(Limiting { deepest, share }) = self.limiting {
            let (depth, percent) = (figure(-decibels(deepest)), figure((100.0 * share).max(0.1)));
            let words =
                format!("the limiter lowers peaks by up to {depth} dB, in {percent}% of the time");
            if is_for_headroom { &mut warnings } else { &mut notes }.push(words);
        }
        Report { notes, warnings }
    }
}

/// The gain with which a sound of this `loudness` meets its aim, once the limiter has taken its share.
fn gain_for(aim: Aim, loudness: f64, base: &Curve, levels: &Levels) -> f32 {
    let plain = aim.loudness - loudness;
    // A faint sound has parts under the absolute gate, which count once it has been turned up.
    let (mut low, mut high, mut gain) = (plain - MOST_DRIVE, plain + MOST_DRIVE, plain);
    for _ in 0..HALVINGS {
        let (curve, _) = base.limited(levels, amplitude(gain), amplitude(aim.ceiling));
        let excess = curve.loudness(levels).map_or(f64::MIN, |reached| reached - aim.loudness);
        if excess.abs() < CLOSE_ENOUGH {
            break;
        }
        *(if excess > 0.0 { &mut high } else { &mut low }) = gain;
        gain = (low + high) / 2.0;
    }
    amplitude(gain)
}

/// The peak that is brought down to `ceiling` by turning everything down. Higher ones are limited.
fn headroom(levels: &Levels, ceiling: f32) -> f32 {
    let (highest, affordable) = (levels.highest(), MOST_HEADROOM * ceiling);
    if highest <= affordable {
        return highest;
    }
    quantile(&mut levels.peaks.clone(), 1.0 - FEW).max(affordable)
}

/// To a tenth, with a true minus sign.
fn figure(value: f64) -> String {
    let tenths = (10.0 * value).round() as i32;
    format!("{}{}.{}", if tenths < 0 { "−" } else { "" }, tenths.abs() / 10, tenths.abs() % 10)
}
