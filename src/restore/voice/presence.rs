//! Where a recording is plain speech, which the net may clean. It would take anything else that is wanted
//! for noise, so each test here is a veto. All are means over seconds, so nothing switches.

use super::heard::Heard;
use crate::survey::speech::texture::{STEP, Texture};
use crate::survey::speech::{Mix, Track};
use crate::vector::{dot, greater, rough_log2};

/// The frames to each side over which evidence is gathered: the two seconds of a segment's context.
const REACH: usize = 200;
/// A pause of up to twice this many frames, between two stretches of speech, counts as speech.
const BRIDGE: usize = 150;

/// A frame is voiced if its speech is this periodic.
const VOICED: f32 = 0.55;

// Each pair is the figure at which the net is left out, and that at which it is trusted.

/// The share of frames whose pitch glides. Speech has 0.1 to 0.35; whispers, birds and most music next to none.
const GLIDING: [f32; 2] = [0.06, 0.11];
/// The share of voiced frames whose pitch stands still. Speech has about 0.15, and song 0.4 or more.
const STANDING: [f32; 2] = [0.38, 0.26];
/// How far partials hold in the pauses. Music that is 20 dB under a voice still has 0.2. Lines that never
/// change may be a fan's, and so they need more.
const NOTES: [f32; 2] = [0.19, 0.12];
const DRONE: [f32; 2] = [0.37, 0.26];
/// How far partials hold in what the net takes for a voice. Speech has under 0.2, unless a tone sounds
/// with it. In noise, the pitch of a high note seems to glide, but its partials still hold.
const RINGING: [f32; 2] = [0.3, 0.24];
/// How well the onsets behind the voice repeat. Typing has under 0.15.
const BEAT: [f32; 2] = [0.24, 0.15];
/// The product of those, around a frame. Even a little of the net harms music.
const DOUBT: [f32; 2] = [0.4, 0.8];
/// The frames from one beat or bar to the next.
const BEATS: std::ops::Range<usize> = 20..125;

/// For each frame, from 0 to 1.
pub(super) fn presence(heard: &Heard, mix: &Mix) -> Track {
    let [gliding, standing] = mix.pitch().melody(&heard.voicing(), VOICED, REACH);
    let [drone, notes] = held_in_pauses(heard, &mix.texture);
    let vetoes = [
        standing.ramp(STANDING),
        held_in_voice(heard, &mix.texture).ramp(RINGING),
        notes.ramp(NOTES),
        drone.ramp(DRONE),
        beat(heard).ramp(BEAT),
    ];
    let spoken = gliding.ramp(GLIDING).bridged(BRIDGE);
    let all = vetoes.iter().fold(spoken, |all, veto| all.zip(veto, |a, b| a * b));
    all.smoothed(REACH).ramp(DOUBT)
}

/// How far partials hold behind the voice: with the lines that last, and without.
fn held_in_pauses(heard: &Heard, texture: &Texture) -> [Track; 2] {
    /// What the voice itself counts for, which is all there is to go by in a song with no pause.
    const VOICE: f32 = 0.02;
    let voice = heard.voice.greatest(STEP / 2).mean(STEP).resampled(
        0.0,
        STEP as f32,
        texture.level.frames(),
    );
    let held = texture.held(&voice.map(|voice| (1.0 - voice).powi(2) + VOICE), 2 * REACH / STEP);
    held.map(|track| track.resampled(0.0, (STEP as f32).recip(), heard.voice.frames()))
}

/// How far partials hold in the voice itself.
fn held_in_voice(heard: &Heard, texture: &Texture) -> Track {
    let voice = heard.voice.mean(STEP).resampled(0.0, STEP as f32, texture.level.frames());
    let [held, _] = texture.held(&voice.map(|voice| voice * voice + 1e-3), 2 * REACH / STEP);
    held.resampled(0.0, (STEP as f32).recip(), heard.voice.frames())
}

/// How well the onsets of what is not speech match those one and two beats on, at the best tempo.
fn beat(heard: &Heard) -> Track {
    /// The frames that are summed together before they are smoothed.
    const BLOCK: usize = 25;
    let (levels, frames) =
        (heard.powers.map(|power| rough_log2(power + 1.0)), heard.powers.frames());
    let rises =
        levels.zip(&levels.resampled(-2.0, 1.0, frames), |now, before| greater(now - before, 0.0));
    let onsets = rises.zip(&heard.gains, |rise, gain| rise * (1.0 - gain));
    let onsets = onsets.zip(&onsets.mean(BLOCK), |own, around| own - around);
    let (all, width) = (onsets.values(), onsets.row(0).len());
    let lags = 2 * BEATS.end;
    let products = (0..frames).step_by(BLOCK).flat_map(|start| {
        (0..lags).map(move |lag| {
            // Half of the lag to each side keeps the evidence centred.
            let first = start.saturating_sub(lag / 2);
            let end = (start + BLOCK).saturating_sub(lag / 2).min(frames.saturating_sub(lag));
            let span = |shift: usize| &all[(first + shift) * width..(end + shift) * width];
            if first < end { dot(span(0), span(lag)) as f32 } else { 0.0 }
        })
    });
    let best = Track::new(products.collect(), lags).smoothed(2 * REACH / BLOCK).by_row(&|sums| {
        BEATS.map(|lag| sums[lag].midpoint(sums[2 * lag])).fold(0.0, greater) / (sums[0] + 1e-9)
    });
    best.resampled(-0.5, (BLOCK as f32).recip(), frames)
}
