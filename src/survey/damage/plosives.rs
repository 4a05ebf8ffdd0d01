//! The thump that the breath of a "p" or a "b" makes in a microphone.
//!
//! It is a brief, loud burst below the voice's pitch, with which a syllable begins. A kick drum is much the
//! same burst, so a thump counts only if the speech net hears plain speech once the thumps are gone.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::clicks::decimated;
use super::disturbance::{Detector, Disturbance, Excess, mean, powers, runs_of};
use super::{quantile, samples_in, short_dot, sides};
use crate::audio::Clip;
use crate::stft::window;
use crate::survey::speech::{Mono, plain_speech};
use crate::vector;

/// Thumps are looked for at about this sample rate, in cells of so many samples: 10 ms.
const LOW_RATE: f64 = 700.0;
const CELL: usize = 7;
/// Few voices go below the first pitch, in hertz. What is subtracted reaches up to the second.
const UNDER_VOICE: f64 = 85.0;
const THUMP_TOP: f64 = 125.0;
/// The length of the filters for those, in seconds.
const FILTER: f64 = 0.04;
/// At its height, a thump has this share of all the power, and this share of the recording's mean power.
const DOMINANT: f32 = 0.4;
const LOUD: f32 = 0.5;
/// Its change over so many seconds has less than this share of its power. That of 80 Hz has 0.06.
const TREBLE_LAG: f64 = 0.000_5;
const TREBLE: f64 = 0.2;
/// It also has this many times the power that the bass has for this share of the time.
const RARE: f32 = 100.0;
const USUAL: f32 = 0.75;
/// It lasts while it has this share of its height, and for at most so many cells.
const TAIL: f32 = 0.01;
const LONGEST: usize = 20;
/// The voice is compared over so many cells before a thump and from its start, and must grow by this factor.
const SYLLABLE: usize = 15;
const ONSET: f32 = 1.5;
/// At least one thump in so many must begin a syllable in that way.
const ONSET_IN: usize = 3;
/// What is subtracted fades in and out over so many seconds beyond the thump.
const FADE: f64 = 0.01;

pub(crate) struct Plosives;

impl Detector for Plosives {
    const KIND: Disturbance = Disturbance::Plosives;

    fn find(clip: &Clip) -> Vec<Excess> {
        let mut found = Vec::new();
        for channel in 0..clip.channels() {
            let (signal, rate) = (clip.channel(channel), clip.rate());
            let bass = |span| bass_of(signal, span, rate, channel);
            let mut thumps: Vec<Excess> = thumps(signal, rate).into_iter().map(bass).collect();
            let rest = Excess::subtracted(clip, &thumps);
            let Some(mono) = rest.and_then(|rest| Mono::new(&rest, &[channel])) else { continue };
            let speech = plain_speech(&mono);
            thumps.retain(|thump| {
                let frame = thump.span().end as f64 / signal.len() as f64 * speech.frames() as f64;
                speech.row(frame as isize)[0] > 0.0
            });
            found.append(&mut thumps);
        }
        found
    }
}

/// The samples of each burst of bass, if enough of those begin a syllable.
fn thumps(signal: &[f32], rate: u32) -> Vec<Range<usize>> {
    let factor = samples_in(LOW_RATE.recip(), rate);
    let taps = low_pass(UNDER_VOICE, rate / factor as u32);
    let mut low = decimated(signal, factor);
    let offset = mean(&low);
    low.iter_mut().for_each(|v| *v -= offset);
    // The decimator's gain is 3/4.
    let bass: Vec<f32> = (0..low.len()).map(|n| filtered(&low, n, &taps) / 0.75).collect();
    let (bass, mut all) = (powers(&bass, CELL), powers(signal, CELL * factor));
    all.resize(bass.len(), 0.0);
    let voice: Vec<f32> = all.iter().zip(&bass).map(|(all, bass)| (all - bass).max(0.0)).collect();
    let (usual, level) = (quantile(&bass, USUAL), mean(&voice));
    let least = (RARE * usual).max(LOUD * level);

    let (mut thumps, mut onsets) = (Vec::<Range<usize>>::new(), 0);
    for top in runs_of(bass.len(), |n| bass[n] > least && bass[n] > DOMINANT * all[n]) {
        let height = bass[top.clone()].iter().copied().fold(0.0, f32::max);
        let lasts = |power: &&f32| **power > (TAIL * height).max(2.0 * usual);
        let start = top.start - bass[..top.start].iter().rev().take_while(lasts).count();
        let end = top.end + bass[top.end..].iter().take_while(lasts).count();
        if thumps.last().is_some_and(|last| last.end >= start) {
            continue;
        }
        let [before, after] = sides(&voice, &(start..start), SYLLABLE).map(mean);
        let core = &signal[top.start * CELL * factor..signal.len().min(top.end * CELL * factor)];
        if end - start <= LONGEST && is_dull(core, rate) {
            thumps.push(start..end);
            onsets += usize::from(after > ONSET * before);
        }
    }
    let samples = |cells: &Range<usize>| cells.start * CELL * factor..cells.end * CELL * factor;
    if ONSET_IN * onsets < thumps.len() { Vec::new() } else { thumps.iter().map(samples).collect() }
}

/// A drum that thumps has treble too.
fn is_dull(burst: &[f32], rate: u32) -> bool {
    let later = &burst[samples_in(TREBLE_LAG, rate).min(burst.len())..];
    vector::distance_squared(later, &burst[..later.len()]) < TREBLE * vector::norm_squared(burst)
}

fn bass_of(signal: &[f32], thump: Range<usize>, rate: u32, channel: usize) -> Excess {
    let (taps, fade) = (low_pass(THUMP_TOP, rate), samples_in(FADE, rate));
    let span = thump.start.saturating_sub(fade)..signal.len().min(thump.end + fade);
    let offset = mean(signal);
    let faded = |n: usize| {
        let outside = thump.start.saturating_sub(n).max(n.saturating_sub(thump.end));
        let gain = (PI / 2.0 * outside as f64 / fade as f64).cos().powi(2);
        gain as f32 * (filtered(signal, n, &taps) - offset)
    };
    Excess { channel, start: span.start, samples: span.map(faded).collect() }
}

/// A windowed sinc.
fn low_pass(hertz: f64, rate: u32) -> Vec<f32> {
    let half = samples_in(FILTER / 2.0, rate);
    let tap = |(n, window): (usize, &f64)| {
        let angle = TAU * hertz / f64::from(rate) * (n as f64 - half as f64);
        window * if n == half { 1.0 } else { angle.sin() / angle }
    };
    let taps: Vec<f64> = window::hann(2 * half + 1).iter().enumerate().map(tap).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|tap| (tap / sum) as f32).collect()
}

/// Sample `n` of the signal through symmetric `taps`, with no delay.
fn filtered(signal: &[f32], n: usize, taps: &[f32]) -> f32 {
    let half = taps.len() / 2;
    let under = &signal[n.saturating_sub(half)..signal.len().min(n + half + 1)];
    short_dot(under, &taps[half.saturating_sub(n)..][..under.len()])
}
