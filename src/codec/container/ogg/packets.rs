use std::collections::VecDeque;
use std::ops::Range;

use super::content::Content;
use super::page::{MAGIC, Page};
use crate::codec::input::Input;
use crate::codec::{Error, Result};

/// Where the parts of a packet lie, one for each page that it is on.
pub type Pieces = Vec<Range<u64>>;

/// The packets of one stream, and of those that are joined to its end.
pub struct Packets<'a> {
    input: &'a Input,
    serial: u32,
    /// Where the next page is looked for.
    pub position: u64,
    sequence: Option<u32>,
    partial: Pieces,
    /// Those that end on the latest page, and have not been taken.
    pub ready: VecDeque<Pieces>,
    /// Whether pages went missing since this was last cleared.
    pub has_lost: bool,
    pub has_ended: bool,
    /// Whether the streams have got past their first pages, so that another such starts a new file.
    is_under_way: bool,
}

impl<'a> Packets<'a> {
    pub fn new(input: &'a Input, serial: u32) -> Self {
        let (sequence, partial, ready) = Default::default();
        let (has_lost, has_ended, is_under_way) = Default::default();
        Self {
            input,
            serial,
            position: 0,
            sequence,
            partial,
            ready,
            has_lost,
            has_ended,
            is_under_way,
        }
    }

    /// The bytes of the next packet, which must be there.
    pub fn header(&mut self) -> Result<Vec<u8>> {
        loop {
            if let Some(pieces) = self.ready.pop_front() {
                return self.input.joined(&pieces);
            }
            self.turn_page()?.ok_or(Error::ENDS_EARLY)?;
        }
    }

    /// Moves to the stream's next page, and makes its packets `ready`.
    pub fn turn_page(&mut self) -> Result<Option<Page>> {
        let Some(page) = self.find_page()? else { return Ok(None) };
        let before = self.sequence.replace(page.sequence).filter(|_| !page.is_first());
        let has_lost = before.is_some_and(|before| before.wrapping_add(1) != page.sequence);
        if has_lost || !page.continues_packet() {
            self.partial.clear();
        }
        (self.has_lost, self.has_ended) = (self.has_lost || has_lost, page.is_last());
        let mut is_orphan = page.continues_packet() && self.partial.is_empty();
        let mut start = page.body.start;
        for sizes in page.lacing.split_inclusive(|&size| size < 255) {
            let end = start + sizes.iter().map(|&size| u64::from(size)).sum::<u64>();
            if !std::mem::take(&mut is_orphan) {
                self.partial.push(start..end);
                if sizes.last() != Some(&255) {
                    self.ready.push_back(std::mem::take(&mut self.partial));
                }
            }
            start = end;
        }
        Ok(Some(page))
    }

    /// The pages of other streams are not read, and so not checked.
    fn find_page(&mut self) -> Result<Option<Page>> {
        loop {
            if let Some(page) = Page::at(self.input, self.position)? {
                let is_next_link = page.is_first()
                    && self.is_under_way
                    && Content::of(&self.input.head(page.body.clone(), 16)?).is_sound();
                let is_ours = page.serial == self.serial || is_next_link;
                if !is_ours || page.is_intact(self.input)? {
                    self.position = page.body.end;
                    if !is_ours {
                        continue;
                    }
                    (self.serial, self.is_under_way) = (page.serial, !page.is_first());
                    return Ok(Some(page));
                }
            }
            let Some(next) = self.input.find(MAGIC, self.position + 1)? else { return Ok(None) };
            self.position = next;
        }
    }
}
