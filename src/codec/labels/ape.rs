//! The APEv2 tag that some programs put at the end of an MP3.

use super::{Labels, Picture, quoted, text};
use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

const FOOTER_BYTES: u64 = 32;

/// Reads the tag that ends at `end`, if one does.
pub fn read(input: &Input, end: u64, labels: &mut Labels) -> Result<()> {
    let footer = input.bytes(end.saturating_sub(FOOTER_BYTES)..end)?;
    let mut fields = Fields::new(&footer, false);
    if !footer.starts_with(b"APETAGEX") {
        return Ok(());
    }
    let (size, count) = (fields.skip(12)?.uint(4)?, fields.u32()?);
    let items = input.bytes(end.saturating_sub(size)..end)?;
    let mut fields = Fields::new(&items, false);
    for _ in 0..count {
        let (size, is_binary) = (fields.u32()?, fields.u32()? & 6 == 2);
        let key = text(fields.until_zero()?);
        let value = fields.take(size as usize)?;
        if !is_binary {
            value.split(|&byte| byte == 0).for_each(|value| labels.add_tag(&key, &text(value)));
        } else if key.to_ascii_lowercase().starts_with("cover art") {
            let mut value = Fields::big(value);
            value.until_zero()?;
            labels.add_picture(Picture::cover(value.rest().into()));
        } else {
            labels.pass_over(format!("the tag {}", quoted(&key)));
        }
    }
    Ok(())
}
