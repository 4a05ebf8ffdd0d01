//! Mends Symphonia's reading of 5.1 Vorbis.
//!
//! The specification (section 4.3.5) undoes the coupling of channels from the last step to the
//! first, and Symphonia 0.6.1 from the first to the last. The order matters only where steps share
//! a channel, which libvorbis does for 5.1 alone. So its steps are reversed in the set-up header.

/// The pairs of channels that libvorbis couples.
const STEPS: [(u64, u64); 4] = [(0, 2), (3, 4), (0, 1), (0, 3)];
/// The mappings, which hold the steps, are among this many last bytes of the header.
const TAIL_BYTES: usize = 128;
/// A flag, the number of steps less one, the steps, and two reserved bits.
const FIELD_BITS: usize = 1 + 8 + 6 * STEPS.len() + 2;

pub fn with_coupling_reversed(headers: &[u8]) -> Box<[u8]> {
    let (stated, reversed) = (fields(STEPS.iter()), fields(STEPS.iter().rev()));
    let mut headers = Box::<[u8]>::from(headers);
    let tail = 8 * headers.len().saturating_sub(TAIL_BYTES)..8 * headers.len();
    for start in tail.start..tail.end.saturating_sub(FIELD_BITS) {
        // Vorbis packs its bits from the lowest up.
        let bit = |at: usize| u64::from(headers[at / 8] >> (at % 8) & 1);
        if (0..FIELD_BITS).all(|i| bit(start + i) == stated >> i & 1) {
            for i in (0..FIELD_BITS).filter(|i| (stated ^ reversed) >> i & 1 == 1) {
                headers[(start + i) / 8] ^= 1 << ((start + i) % 8);
            }
        }
    }
    headers
}

fn fields<'a>(steps: impl DoubleEndedIterator<Item = &'a (u64, u64)>) -> u64 {
    let pairs = steps.rfold(0, |bits, (magnitude, angle)| bits << 6 | angle << 3 | magnitude);
    pairs << 9 | (STEPS.len() as u64 - 1) << 1 | 1
}
