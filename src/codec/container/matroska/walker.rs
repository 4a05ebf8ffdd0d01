//! Goes through a file's elements and blocks in their order.

use std::ops::Range;

use super::element::{Element, number};
use super::{CLUSTER, SEGMENT, TIMESTAMP};
use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

/// It steps into the segment and its clusters, so it needs no parent's size, and over damage to the
/// next cluster.
#[derive(Default)]
pub struct Walker {
    pub position: u64,
    /// The furthest end that the segment or a cluster claims.
    pub stated_end: u64,
    pub has_gaps: bool,
    /// The time of the latest cluster, in ticks.
    pub cluster: Option<u64>,
}

impl Walker {
    /// The next element that lies whole in the file. It steps into those called `inner` too.
    pub fn next<'a>(&mut self, input: &'a Input, inner: &[u32]) -> Result<Option<Element<'a>>> {
        let holds = |it: &Element| [SEGMENT, CLUSTER].contains(&it.id) || inner.contains(&it.id);
        while self.position < input.len() {
            let fits = |element: &Element| holds(element) || element.body.end <= input.len();
            let Some(element) = Element::at(input, self.position)?.filter(fits) else {
                let found = input.find(&CLUSTER.to_be_bytes(), self.position + 1)?;
                let Some(cluster) = found else { break };
                (self.position, self.has_gaps) = (cluster, true);
                continue;
            };
            let Range { start, end } = element.body;
            if holds(&element) {
                self.stated_end = self.stated_end.max(if end == u64::MAX { 0 } else { end });
                self.position = start;
                continue;
            }
            if element.id == TIMESTAMP {
                let bytes = input.head(start..end, 8)?;
                self.cluster = Some(Fields::big(&bytes).uint(bytes.len())?);
            }
            self.position = end;
            return Ok(Some(element));
        }
        Ok(None)
    }
}

/// The header of a block.
pub struct Block {
    pub track: u64,
    /// In ticks from its cluster's time.
    pub time: i16,
    pub flags: u8,
    /// Its packets. The time and the flags are the three bytes before them.
    pub data: Range<u64>,
}

impl Block {
    pub fn of(element: &Element) -> Result<Option<Self>> {
        let header = element.input.head(element.body.clone(), 11)?;
        let mut fields = Fields::big(&header);
        let (Some((track, width)), &[high, low, flags, ..]) = (number(&mut fields), fields.rest())
        else {
            return Ok(None);
        };
        let data = element.body.start + width as u64 + 3..element.body.end;
        Ok(Some(Self { track, time: i16::from_be_bytes([high, low]), flags, data }))
    }
}
