//! QuickTime's IMA ADPCM. A block's header holds only the top nine bits of the running sample.
//! Symphonia forgets the other seven at each block, which adds a buzz at −50 dB.

/// The bytes and frames of one channel's block.
pub const BLOCK_BYTES: usize = 34;
pub const BLOCK_FRAMES: u64 = 64;

/// The IMA's table of step sizes.
const STEPS: [i32; 89] = [
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66,
    73, 80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449,
    494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272,
    2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493,
    10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

/// The state of one channel.
#[derive(Clone, Copy, Default)]
pub struct Ima4 {
    sample: i32,
    step: usize,
}

pub fn decode(channels: &mut [Ima4], packet: &[u8], planes: &mut [Vec<f32>]) {
    planes.iter_mut().for_each(Vec::clear);
    for blocks in packet.as_chunks().0.chunks_exact(channels.len()) {
        for ((channel, block), plane) in channels.iter_mut().zip(blocks).zip(&mut *planes) {
            channel.decode(block, plane);
        }
    }
}

impl Ima4 {
    fn decode(&mut self, block: &[u8; BLOCK_BYTES], plane: &mut Vec<f32>) {
        let header = i32::from(i16::from_be_bytes([block[0], block[1]]));
        let stated = Self { sample: header & !0x7f, step: (header as usize & 0x7f).min(88) };
        if stated.step != self.step || stated.sample.abs_diff(self.sample) > 0x7f {
            *self = stated;
        }
        plane.extend(
            block[2..].iter().flat_map(|byte| [byte & 15, byte >> 4]).map(|c| self.next(c)),
        );
    }

    fn next(&mut self, code: u8) -> f32 {
        let step = STEPS[self.step];
        let part = |bit: u8| (step >> (2 - bit)) * i32::from(code >> bit & 1);
        let change = (step >> 3) + part(0) + part(1) + part(2);
        self.sample =
            (self.sample + if code & 8 == 0 { change } else { -change }).clamp(-32768, 32767);
        let turn = [-1, -1, -1, -1, 2, 4, 6, 8][usize::from(code & 7)];
        self.step = self.step.saturating_add_signed(turn).min(88);
        self.sample as f32 / 32768.0
    }
}
