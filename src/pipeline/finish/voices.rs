//! Even voices. The result is cut into turns, in each of which a voice keeps one level, and every turn
//! gets one gain. A gain that holds for a whole turn cannot pump.

use std::ops::Range;

use super::gate::{BLOCKS_A_STEP, amplitude, integrated};
use crate::survey::speech::Track;
use crate::vector::{greater, lesser};

/// Voices are followed in frames of 50 ms, and the lengths below are counted in those.
pub(super) const BLOCKS_A_FRAME: usize = 10;
/// The levels that a turn may have lie 1 dB apart, from this many LUFS up. Fainter sound is silence.
const FAINTEST: f32 = -75.0;
const LEVELS: usize = 85;
/// The noise is the lowest level within this reach, and a sound stands so many dB above it.
const NOISE_REACH: usize = 30;
const ABOVE_NOISE: f32 = 6.0;
/// A sound this many dB under the loudest within reach is the tail or the echo of that.
const TAIL: f32 = 18.0;
const TAIL_REACH: usize = 4;
/// The clarity of pitch from which a frame is voiced. Breath, typing and hiss are not, so they are never
/// taken for a soft speaker.
const VOICED: f32 = 0.4;
/// What a new turn costs, in units of log-likelihood: in a pause, and more for each dB of sound that it cuts.
const TURN_COST: f32 = 2.5;
const CUT_COST: f32 = 0.2;
const DEEPEST_CUT: f32 = 25.0;
/// The most that one soft frame can say against a turn's level, since sentences trail off.
const SOFT_COST: f32 = 2.0;
/// What a frame says for or against speech, if the speech net is sure.
const KIND_COST: f32 = 0.4;
/// The net is sure of less than all speech, and of next to no music, so this share is enough.
const ENOUGH_SPEECH: f32 = 0.25;
/// Amid speech it may be in doubt for twice this long.
const DOUBT_REACH: usize = 45;
/// A turn with fewer voiced frames has no level that can be trusted.
const FEWEST_FRAMES: usize = 6;
/// The most dB by which a turn is changed. A voice that is still fainter is in the background.
const MOST_CHANGE: f32 = 24.0;
/// Consonants reach this far from a voiced frame, and lie at most so many dB under their turn.
const CONSONANT_REACH: usize = 4;
const SOFTEST_CONSONANT: f32 = 25.0;
/// A gap of up to twice this is part of the speech. In a longer one the gain lifts nothing.
const GAP_REACH: usize = 3;

/// What is known of a frame, beside its level. Both are from 0 to 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Heard {
    /// How surely it is speech and nothing else.
    pub speech: f32,
    /// How clear its pitch is.
    pub clarity: f32,
}

/// The gains that make the voices even.
pub(super) struct Evening {
    /// At each edge of the blocks.
    pub gains: Vec<f32>,
    /// The least and the greatest gain of a turn, in dB.
    pub range: [f32; 2],
}

struct Turn {
    frames: Range<usize>,
    /// In LUFS, if it is speech.
    loudness: Option<f32>,
}

/// From the weighted `powers` of the blocks. The `spared` frames count as silence, and keep their level.
/// `None` if nobody speaks.
pub(super) fn even(powers: &[f32], heard: &[Heard], spared: &[Range<usize>]) -> Option<Evening> {
    let mean = |blocks: &[f32]| blocks.iter().map(|power| power / blocks.len() as f32).sum::<f32>();
    let frames: Vec<f32> = powers.chunks(BLOCKS_A_FRAME).take(heard.len()).map(mean).collect();
    let mut free = vec![1.0; frames.len()];
    for stretch in spared {
        free[stretch.start.min(frames.len())..stretch.end.min(frames.len())].fill(0.0);
    }
    let free = (!free.is_empty()).then(|| Track::new(free, 1))?;
    let power = Track::new(frames, 1).zip(&free, |power, free| power * free);
    let heard = &heard[..power.frames()];
    let in_decibels = |power: f32| greater(10.0 * power.log10(), FAINTEST);
    let (level, smooth) = (power.map(in_decibels), power.mean(1).map(in_decibels));
    let noise = level.mean(1).least(NOISE_REACH);
    let is = |truth: bool| f32::from(u8::from(truth));
    let sounding = level.zip(&noise, |level, noise| is(level > noise + ABOVE_NOISE));
    let voiced = Track::new(heard.iter().map(|frame| is(frame.clarity > VOICED)).collect(), 1)
        .zip(&sounding, lesser)
        .zip(&level.zip(&level.greatest(TAIL_REACH), |own, most| is(own > most - TAIL)), lesser);
    let speech =
        Track::new(heard.iter().map(|frame| frame.speech).collect(), 1).bridged(DOUBT_REACH);
    let cuts = smooth.zip(&noise, |level, noise| {
        TURN_COST + CUT_COST * lesser(greater(level - noise, 0.0), DEEPEST_CUT)
    });

    let loudness_of = |frames: &mut dyn Iterator<Item = usize>| {
        let mut powers = frames.map(|frame| power.values()[frame].into());
        integrated(&mut powers, BLOCKS_A_STEP / BLOCKS_A_FRAME).map(|loudness| loudness as f32)
    };
    let turn = |(frames, is_speech): (Range<usize>, bool)| {
        let count = voiced.values()[frames.clone()].iter().sum::<f32>() as usize;
        let is_voice = is_speech && count >= FEWEST_FRAMES;
        Turn { loudness: is_voice.then(|| loudness_of(&mut frames.clone())).flatten(), frames }
    };
    let turns = cut(level.values(), voiced.values(), cuts.values(), speech.values());
    let turns: Vec<Turn> = turns.into_iter().rev().map(turn).collect();
    // The loudness of all the speech stays, so a later gain has no more noise to lift than it had.
    let spoken = turns.iter().filter(|turn| turn.loudness.is_some());
    let common = loudness_of(&mut spoken.flat_map(|turn| turn.frames.clone()))?;

    let (mut gains, mut range) = (vec![0.0; heard.len()], [f32::MAX, f32::MIN]);
    for Turn { frames, loudness } in turns {
        let Some(loudness) = loudness else { continue };
        let gain = (common - loudness).clamp(-MOST_CHANGE, MOST_CHANGE);
        range = [lesser(range[0], gain), greater(range[1], gain)];
        gains[frames].fill(gain);
    }
    let gains = Track::new(gains, 1);
    let audible = level.zip(&gains, |level, gain| level + gain);
    let audible = audible.map(|level| level - common).map(|level| is(level > -SOFTEST_CONSONANT));
    let speaking = voiced.greatest(CONSONANT_REACH).zip(&sounding, lesser).zip(&audible, lesser);
    let lifted = gains.zip(&speaking.bridged(GAP_REACH).greatest(2), |gain, speaking| {
        if gain > 0.0 { gain * speaking } else { gain }
    });
    // Each fade lies on the side of the higher gain, so that it lifts nothing that is loud already.
    let faded = lifted.least(1).mean(1).zip(&free.least(2).mean(1), |gain, free| gain * free);
    let step = (BLOCKS_A_FRAME as f32).recip();
    let at_edge = |edge: usize| {
        let (frame, within) =
            ((edge + BLOCKS_A_FRAME / 2) / BLOCKS_A_FRAME, edge + BLOCKS_A_FRAME / 2);
        let [from, to] = [frame as isize - 1, frame as isize].map(|frame| faded.row(frame)[0]);
        amplitude((from + (to - from) * step * (within % BLOCKS_A_FRAME) as f32).into())
    };
    Some(Evening { gains: (0..=powers.len()).map(at_edge).collect(), range })
}

/// The likeliest turns, the last first, and whether each is speech. This is Viterbi's search over a level
/// and a kind of sound, in which the power of a `voiced` frame is exponential about its turn's.
fn cut(levels: &[f32], voiced: &[f32], cuts: &[f32], speech: &[f32]) -> Vec<(Range<usize>, bool)> {
    let misfit = |excess: f32| {
        let nepers = excess * std::f32::consts::LN_10 / 10.0;
        let cost = nepers.exp() - 1.0 - nepers;
        if excess < 0.0 { lesser(cost, SOFT_COST) } else { cost }
    };
    let misfits: Vec<f32> = (0..2 * LEVELS).map(|n| misfit(LEVELS as f32 - n as f32)).collect();
    // For each kind and level, the least cost so far and where its last turn began.
    let mut states = [[(0.0, 0); LEVELS]; 2];
    let mut last_turns = Vec::with_capacity(levels.len());
    for (frame, &level) in levels.iter().enumerate() {
        let own = ((level - FAINTEST).round() as usize).min(LEVELS - 1);
        let doubt = KIND_COST * (1.0 - speech[frame] / ENOUGH_SPEECH).max(-1.0);
        let mut best = (f32::MAX, 0, false);
        for (states, is_speech) in states.iter_mut().zip([false, true]) {
            for ((cost, start), misfit) in states.iter_mut().zip(&misfits[LEVELS - own..]) {
                if *cost > cuts[frame] {
                    (*cost, *start) = (cuts[frame], frame as u32);
                }
                *cost += voiced[frame] * (misfit + if is_speech { doubt } else { 0.0 });
                if *cost < best.0 {
                    best = (*cost, *start, is_speech);
                }
            }
        }
        states.as_flattened_mut().iter_mut().for_each(|state| state.0 -= best.0);
        last_turns.push((best.1, best.2));
    }
    let (mut turns, mut end) = (Vec::new(), levels.len());
    while end > 0 {
        let (start, is_speech) = last_turns[end - 1];
        turns.push((start as usize..end, is_speech));
        end = start as usize;
    }
    turns
}
