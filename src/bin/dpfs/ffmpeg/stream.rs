//! What ffprobe says of one stream.

use std::collections::BTreeMap;

use dpfs::internal::codec::Depth;
use serde::Deserialize;

pub type Tags = BTreeMap<String, String>;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Stream {
    pub index: usize,
    pub codec_type: String,
    pub codec_name: String,
    pub codec_tag_string: String,
    pub channels: usize,
    pub sample_rate: String,
    sample_fmt: String,
    bits_per_raw_sample: String,
    pub bit_rate: String,
    pub start_time: String,
    pub disposition: BTreeMap<String, u8>,
    pub tags: Tags,
}

impl Stream {
    pub fn is_cover(&self) -> bool {
        self.disposition.get("attached_pic") == Some(&1)
    }

    pub fn is_picture(&self) -> bool {
        self.codec_type == "video" && !self.is_cover()
    }

    /// None for a lossy codec.
    pub fn depth(&self) -> Option<Depth> {
        const LOSSLESS: &str =
            "pcm adpcm alac ape flac mlp shorten tak truehd tta wavpack wmalossless";
        LOSSLESS.split(' ').find(|name| self.codec_name.starts_with(name))?;
        Some(match (self.sample_fmt.trim_end_matches('p'), self.bits_per_raw_sample.parse()) {
            ("u8" | "s16", _) => Depth::Int16,
            ("s32", Ok(1..=24_u32)) => Depth::Int24,
            _ => Depth::Float32,
        })
    }
}
