//! Which end of its bytes a narrower sample is at. The standard says the top, and `arecord` writes
//! `S24_LE`, `S20_3LE` and their kind at the bottom, under the same header.

use std::ops::Range;

use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

const BLOCK_SAMPLES: u64 = 1 << 14;
/// This many samples that only make sense at the bottom settle it.
const ENOUGH: u64 = 1 << 16;

/// Whether the samples, of `bits` in `width` bytes each, lie at the bottom.
///
/// There they have only zeros or their sign above them. At the top they have zeros below them. Very
/// quiet sound can be both, and then the standard holds.
pub fn is_low(input: &Input, data: Range<u64>, width: usize, bits: usize) -> Result<bool> {
    let unused = (1 << (8 * width - bits)) - 1;
    let (data, step) = (input.clamp(data), BLOCK_SAMPLES * width as u64);
    let (mut using_low_bits, mut zero_filled, mut sign_filled) = (0, 0, 0);
    for start in data.clone().step_by(step as usize) {
        for sample in input.head(start..data.end, step)?.chunks_exact(width) {
            let word = Fields::new(sample, false).uint(width)?;
            match (word >> bits, word >> (bits - 1) & 1) {
                (0, sign) => zero_filled += sign,
                (above, 1) if above == unused => sign_filled += 1,
                _ => return Ok(false),
            }
            using_low_bits += u64::from(word & unused != 0);
        }
        if using_low_bits >= ENOUGH {
            break;
        }
    }
    // Read from the top, such a sound would never once be negative.
    Ok(using_low_bits > 0 || (zero_filled > 0 && sign_filled == 0))
}
