use super::{Error, Result};

/// The fields of a header, one after another. Reading past its end is an error, never a panic.
#[derive(Clone)]
pub struct Fields<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Fields<'a> {
    pub fn new(bytes: &'a [u8], big_endian: bool) -> Self {
        Self { rest: bytes, big_endian }
    }

    pub fn big(bytes: &'a [u8]) -> Self {
        Self::new(bytes, true)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or(Error::ENDS_EARLY)
    }

    pub fn skip(&mut self, count: usize) -> Result<&mut Self> {
        self.take(count)?;
        Ok(self)
    }

    /// The bytes that follow their own count, of 32 bits.
    pub fn counted(&mut self) -> Result<&'a [u8]> {
        let count = self.u32()?;
        self.take(count as usize)
    }

    /// The bytes before the next zero, which is passed too.
    pub fn until_zero(&mut self) -> Result<&'a [u8]> {
        let count = self.rest.iter().position(|&byte| byte == 0).ok_or(Error::ENDS_EARLY)?;
        Ok(&self.take(count + 1)?[..count])
    }

    pub fn code(&mut self) -> Result<[u8; 4]> {
        let (code, rest) = self.rest.split_first_chunk().ok_or(Error::ENDS_EARLY)?;
        self.rest = rest;
        Ok(*code)
    }

    /// An unsigned integer of up to eight bytes.
    pub fn uint(&mut self, width: usize) -> Result<u64> {
        let bytes = self.take(width)?.iter();
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        Ok(if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    }

    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.uint(1)? as u8)
    }

    pub fn u16(&mut self) -> Result<u16> {
        Ok(self.uint(2)? as u16)
    }

    pub fn u32(&mut self) -> Result<u32> {
        Ok(self.uint(4)? as u32)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.uint(8)
    }

    /// A sample rate stored as a double.
    pub fn rate(&mut self) -> Result<u32> {
        Ok(f64::from_bits(self.u64()?).round() as u32)
    }

    /// An integer in seven-bit groups, the top bit of each byte saying that another follows.
    pub fn varint(&mut self) -> Result<u64> {
        let mut value = 0;
        for _ in 0..9 {
            let byte = self.u8()?;
            value = value << 7 | u64::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Error::Damaged("a length is absurd"))
    }
}
