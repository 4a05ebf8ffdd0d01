//! Writes elements (RFC 8794).

use crate::codec::Result;
use crate::codec::container::matroska::element::Element;

const CHECKSUM: u32 = 0xbf;

/// In as few bytes as hold it.
pub fn unsigned(value: u64) -> Vec<u8> {
    value.to_be_bytes()[(value.leading_zeros() as usize / 8).min(7)..].into()
}

/// A number whose leading zeros give its width. All ones would mean "unknown".
pub fn variable(value: u64) -> Vec<u8> {
    let width = (1..8).find(|width| value < (1 << (7 * width)) - 1).unwrap_or(8);
    (value | 1 << (7 * width)).to_be_bytes()[8 - width..].into()
}

/// The same in eight bytes, for a size that is filled in later.
pub fn wide(value: u64) -> [u8; 8] {
    (value | 1 << 56).to_be_bytes()
}

pub fn header(id: u32, size: u64) -> Vec<u8> {
    [unsigned(id.into()), variable(size)].concat()
}

pub fn element(id: u32, body: &[u8]) -> Vec<u8> {
    [&header(id, body.len() as u64), body].concat()
}

pub fn number(id: u32, value: u64) -> Vec<u8> {
    element(id, &unsigned(value))
}

/// With its header.
pub fn whole(element: &Element) -> Result<Vec<u8>> {
    element.input.bytes(element.start..element.body.end)
}

/// What `change` makes of each child of `parent`, end to end. A checksum would be wrong, and goes.
pub fn changed(
    parent: &Element,
    mut change: impl FnMut(&Element) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    let mut body = Vec::new();
    for child in parent.children() {
        let child = child?;
        if child.id != CHECKSUM && child.body.end <= parent.body.end {
            body.extend(change(&child)?);
        }
    }
    Ok(body)
}

/// The children that `keeps` chooses, end to end.
pub fn kept(parent: &Element, keeps: impl Fn(&Element) -> Result<bool>) -> Result<Vec<u8>> {
    changed(parent, |child| if keeps(child)? { whole(child) } else { Ok(Vec::new()) })
}
