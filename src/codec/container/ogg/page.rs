use std::ops::Range;

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use crate::codec::Result;
use crate::codec::fields::Fields;
use crate::codec::input::Input;

pub const MAGIC: &[u8] = b"OggS";
const HEADER_BYTES: usize = 27;
const CHECKSUM: Range<usize> = 22..26;

/// A page's header (RFC 3533, section 6).
pub struct Page {
    start: u64,
    pub flags: u8,
    /// The time at which the last packet that ends here ends, in frames.
    pub granule: i64,
    /// Names the stream.
    pub serial: u32,
    pub sequence: u32,
    /// The sizes of its segments. One of less than 255 bytes ends a packet.
    pub lacing: Vec<u8>,
    pub body: Range<u64>,
}

impl Page {
    /// The page that starts at `start`, if a whole one does.
    pub fn at(input: &Input, start: u64) -> Result<Option<Self>> {
        let header = input.head(start..input.len(), HEADER_BYTES as u64 + 255)?;
        let parse = || -> Result<Self> {
            let mut fields = Fields::new(&header, false);
            let (flags, granule) = (fields.skip(5)?.u8()?, fields.u64()? as i64);
            let (serial, sequence, count) = (fields.u32()?, fields.u32()?, fields.skip(4)?.u8()?);
            let lacing = fields.take(count.into())?.to_vec();
            let body = start + (HEADER_BYTES + lacing.len()) as u64;
            let body = body..body + lacing.iter().map(|&size| u64::from(size)).sum::<u64>();
            Ok(Self { start, flags, granule, serial, sequence, lacing, body })
        };
        Ok(parse().ok().filter(|page| header.starts_with(MAGIC) && page.body.end <= input.len()))
    }

    pub fn continues_packet(&self) -> bool {
        self.flags & 1 != 0
    }

    pub fn is_first(&self) -> bool {
        self.flags & 2 != 0
    }

    pub fn is_last(&self) -> bool {
        self.flags & 4 != 0
    }

    pub fn is_intact(&self, input: &Input) -> Result<bool> {
        let mut bytes = input.bytes(self.start..self.body.end)?;
        let stated = bytes[CHECKSUM].to_vec();
        seal(&mut bytes);
        Ok(bytes[CHECKSUM] == stated)
    }

    /// A whole page with this header.
    pub fn with_body(&self, body: &[u8]) -> Vec<u8> {
        let numbers = [self.serial, self.sequence, 0].map(u32::to_le_bytes);
        let start = [MAGIC, &[0, self.flags], &self.granule.to_le_bytes(), numbers.as_flattened()];
        let mut bytes =
            [&start.concat()[..], &[self.lacing.len() as u8], &self.lacing, body].concat();
        seal(&mut bytes);
        bytes
    }
}

/// Gives a page its checksum.
fn seal(page: &mut [u8]) {
    page[CHECKSUM].fill(0);
    let mut checksum = Crc32::new(0);
    checksum.process_buf_bytes(page);
    page[CHECKSUM].copy_from_slice(&checksum.crc().to_le_bytes());
}
