use std::ops::Range;

use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

/// A node of the file's tree (RFC 8794). Nothing is read until it is asked for.
#[derive(Clone)]
pub struct Element<'a> {
    pub input: &'a Input,
    pub id: u32,
    /// Where its header starts.
    pub start: u64,
    /// It ends at `u64::MAX` if the writer did not know its size.
    pub body: Range<u64>,
}

impl<'a> Element<'a> {
    /// The element that starts at `position`, if one does.
    pub fn at(input: &'a Input, position: u64) -> Result<Option<Self>> {
        let header = input.head(position..input.len(), 12)?;
        let mut fields = Fields::big(&header);
        let (Some((id, id_width @ ..=4)), Some((size, width))) =
            (number(&mut fields), number(&mut fields))
        else {
            return Ok(None);
        };
        let start = position + (id_width + width) as u64;
        let end = if size == (1 << (7 * width)) - 1 { u64::MAX } else { start + size };
        // By custom an id keeps the bit that marks its width.
        Ok(Some(Self {
            input,
            id: (id | 1 << (7 * id_width)) as u32,
            start: position,
            body: start..end,
        }))
    }

    pub fn children(&self) -> impl Iterator<Item = Result<Self>> + use<'a> {
        let (input, mut rest) = (self.input, self.body.clone());
        std::iter::from_fn(move || {
            let child =
                if rest.is_empty() { None } else { Self::at(input, rest.start).transpose() };
            rest.start = if let Some(Ok(child)) = &child { child.body.end } else { rest.end };
            child
        })
    }

    /// The children called `id`.
    pub fn all(&self, id: u32) -> impl Iterator<Item = Result<Self>> + use<'a> {
        self.children().filter(move |child| !child.as_ref().is_ok_and(|child| child.id != id))
    }

    pub fn find(&self, id: u32) -> Result<Option<Self>> {
        self.all(id).next().transpose()
    }

    /// The content of a child; none if it is absent.
    pub fn bytes(&self, id: u32) -> Result<Vec<u8>> {
        self.find(id)?.map_or(Ok(Vec::new()), |child| self.input.bytes(child.body))
    }

    pub fn uint(&self, id: u32) -> Result<Option<u64>> {
        let bytes = self.bytes(id)?;
        Ok(Fields::big(&bytes).uint(bytes.len()).ok().filter(|_| (1..=8).contains(&bytes.len())))
    }

    pub fn float(&self, id: u32) -> Result<Option<f64>> {
        let bytes = self.bytes(id)?;
        let single = bytes[..].try_into().map(|bytes| f32::from_be_bytes(bytes).into());
        Ok(single.or_else(|_| bytes[..].try_into().map(f64::from_be_bytes)).ok())
    }

    pub fn text(&self, id: u32) -> Result<String> {
        self.find(id)?.map_or(Ok(String::new()), |child| self.input.text(child.body))
    }
}

/// A number whose leading zeros give its width, and that width in bytes.
pub fn number(fields: &mut Fields) -> Option<(u64, usize)> {
    let width = fields.rest().first().filter(|&&first| first != 0)?.leading_zeros() as usize + 1;
    Some((fields.uint(width).ok()? & ((1 << (7 * width)) - 1), width))
}
