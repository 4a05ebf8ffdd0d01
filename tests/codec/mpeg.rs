//! MP3 packets made bit by bit, for what no encoder at hand writes.

use dpfs::denoise::Clip;
use dpfs::internal::codec::Warning;

use crate::support::*;

const PACKETS: usize = 20;
/// The `global_gain` at which a spectral line of 1 is about full scale. Four steps double it.
const UNIT_GAIN: u8 = 210;

/// Packets of 44.1 kHz in mixed blocks, with one gain for each channel. Only `line` sounds.
fn mixed_blocks(gains: &[u8], line: usize) -> Vec<u8> {
    let data = "1111".repeat(line / 4) + "01110";
    let is_mono = gains.len() == 1;
    let mut bits = format!("{:032b}", if is_mono { 0xfffb_50c0_u32 } else { 0xfffb_5000 });
    bits += &"0".repeat(if is_mono { 18 } else { 20 });
    for gain in gains.repeat(2) {
        // After the gain: no scale factors, switched windows, short, mixed, and the plain table.
        bits += &format!("{:012b}{:09b}{gain:08b}00001101{:022b}", data.len(), 0, 1);
    }
    bits += &data.repeat(2 * gains.len());
    let bits = format!("{bits:0<1664}");
    let byte = |at: usize| u8::from_str_radix(&bits[at..at + 8], 2).unwrap();
    (0..bits.len()).step_by(8).map(byte).collect::<Vec<_>>().repeat(PACKETS)
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

#[test]
fn every_band_of_a_mixed_block_has_its_gain() {
    // In the first long band, in the last, and in a short one.
    for line in [0, 32, 60] {
        let level = 1024.0 * peak(decode(&mixed_blocks(&[UNIT_GAIN - 40], line)).samples());
        assert!((0.5..3.0).contains(&level), "line {line}: {level}");
    }
}

#[test]
fn absurd_samples_are_silenced_with_a_warning() {
    let [fine, absurd] = [UNIT_GAIN - 8, UNIT_GAIN + 40].map(|gain| mixed_blocks(&[gain], 0));
    let mut reader = open(&[&fine[..], &absurd, &fine].concat()).unwrap();
    let clip = reader.read(0..u64::MAX).unwrap();
    assert!((0.1..1.0).contains(&peak(clip.samples())));
    assert_eq!(reader.warnings(), [Warning::Gaps]);
}

#[test]
fn a_file_that_is_mono_at_first_keeps_its_stereo() {
    let (mono, stereo) = (mixed_blocks(&[200], 0), mixed_blocks(&[200, 0], 0));
    let clip = decode(&[&mono[..], &mono, &stereo].concat());
    let peaks = |part: Clip| [0, 1].map(|channel| peak(part.channel(channel)) > 0.01);
    assert_eq!(peaks(clip.excerpt(0..10_000)), [true, true]);
    assert_eq!(peaks(clip.excerpt(clip.frames() - 10_000..usize::MAX)), [true, false]);
    let one_false_header = [&mono[..], &stereo[..stereo.len() / PACKETS], &mono].concat();
    assert_eq!(decode(&one_false_header).channels(), 1);
}
