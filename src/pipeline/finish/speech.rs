//! Where the result is speech, frame by frame.

use super::voices::{BLOCKS_A_FRAME, Heard};
use crate::audio::Clip;
use crate::survey::speech::pitch::FRAMES_A_SECOND;
use crate::survey::speech::{Mono, plain_speech};

/// Adds the frames whose middles lie in `piece`, which begins at frame `first` of the result. A `block`
/// is counted in such frames too.
pub(super) fn listen(heard: &mut Vec<Heard>, piece: &Clip, first: u64, block: usize) {
    let channels: Vec<usize> = (0..piece.channels()).collect();
    let tracks = Mono::new(piece, &channels).map(|mono| (plain_speech(&mono), mono.pitch.clarity));
    let length = (BLOCKS_A_FRAME * block) as u64;
    loop {
        let middle = heard.len() as u64 * length + length / 2 - first;
        if middle >= piece.frames() as u64 {
            return;
        }
        let at = (middle as f64 / f64::from(piece.rate()) * FRAMES_A_SECOND) as isize;
        heard.push(tracks.as_ref().map_or_else(Heard::default, |(speech, clarity)| Heard {
            speech: speech.row(at)[0],
            clarity: (at - 1..=at + 1).map(|at| clarity.row(at)[0]).sum::<f32>() / 3.0,
        }));
    }
}
