//! ID3, the tags of MP3, which WAV and AIFF keep in a chunk. The `id3` crate codes the frames.

mod read;
mod write;

pub use read::{genre, length, read, read_version_1};
