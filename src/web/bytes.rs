//! A file that JavaScript holds, as Rust reads and writes it.

use std::io::{self, Read, Seek, SeekFrom, Write};

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// A file that JavaScript holds.
    #[wasm_bindgen(typescript_type = "Bytes")]
    pub type Bytes;
    #[wasm_bindgen(method, catch)]
    fn read(this: &Bytes, position: f64, into: &mut [u8]) -> Result<(), js_sys::Error>;
    #[wasm_bindgen(method, catch)]
    fn write(this: &Bytes, position: f64, bytes: &[u8]) -> Result<(), js_sys::Error>;
}

pub(super) struct Cursor {
    bytes: Bytes,
    position: u64,
    size: u64,
}

impl Cursor {
    pub(super) fn new(bytes: Bytes, size: f64) -> Self {
        Self { bytes, position: 0, size: size as u64 }
    }
}

impl Read for Cursor {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.size.saturating_sub(self.position).min(into.len() as u64);
        self.bytes.read(self.position as f64, &mut into[..count as usize]).map_err(failure)?;
        self.position += count;
        Ok(count as usize)
    }
}

impl Write for Cursor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(self.position as f64, bytes).map_err(failure)?;
        self.position += bytes.len() as u64;
        self.size = self.size.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = crate::codec::seek_target(to, self.position, self.size)?;
        Ok(self.position)
    }
}

fn failure(error: js_sys::Error) -> io::Error {
    io::Error::other(String::from(error.message()))
}
