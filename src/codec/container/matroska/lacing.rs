//! The three ways in which Matroska packs several packets into one block (RFC 9559, section 10.3).

use std::ops::Range;

use super::element::number;
use crate::codec::fields::Fields;

pub const NONE: u8 = 0;
pub const XIPH: u8 = 1;
const FIXED: u8 = 2;

/// Where the packets lie within `data`, unless it contradicts itself.
pub fn split(lacing: u8, data: &[u8]) -> Option<Vec<Range<usize>>> {
    let mut fields = Fields::big(data);
    let before_last = usize::from(fields.u8().ok()?);
    let mut sizes: Vec<u64> = Vec::new();
    for _ in 0..before_last {
        sizes.push(match (lacing, sizes.last()) {
            (XIPH, _) => {
                let full = fields.rest().iter().position(|&byte| byte != 255)?;
                255 * full as u64 + fields.skip(full).ok()?.uint(1).ok()?
            }
            (FIXED, _) => (fields.rest().len() / (before_last + 1)) as u64,
            (_, None) => number(&mut fields)?.0,
            (_, Some(previous)) => {
                let (change, width) = number(&mut fields)?;
                previous.checked_add(change)?.checked_sub((1 << (7 * width - 1)) - 1)?
            }
        });
    }
    let mut start = data.len() - fields.rest().len();
    let mut places = Vec::new();
    for size in sizes {
        let end = start.checked_add(size.try_into().ok()?).filter(|&end| end <= data.len())?;
        places.push(start..end);
        start = end;
    }
    places.push(start..data.len());
    Some(places)
}
