use serde::{Deserialize, Serialize};

use super::{Labels, Origin};

/// What a file holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Info {
    /// Samples a second in each channel.
    pub rate: u32,
    /// The number of channels.
    pub channels: usize,
    /// The number of samples in each channel, without the encoder's delay and padding.
    pub frames: u64,
    /// The smallest depth that holds the samples; `None` if the codec is lossy and so has no depth.
    pub depth: Option<Depth>,
    /// What a copy of the recording should carry over.
    pub labels: Labels,
    /// The kind of file that it is.
    #[serde(default)]
    pub origin: Origin,
}

impl Info {
    /// The longest recording that can be read.
    pub const MAX_HOURS: u64 = 48;

    /// The depth to save at unless the user chooses one.
    pub fn default_depth(&self) -> Depth {
        self.depth.unwrap_or(Depth::Int16)
    }

    pub(super) fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }

    /// Whether it is mono or stereo as every program takes them.
    pub(super) fn has_plain_layout(&self) -> bool {
        matches!((self.channels, self.labels.speakers), (1, 0 | 0x4) | (2, 0 | 0x3))
    }
}

/// How samples are stored, from the least precise to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Depth {
    /// 16-bit integers.
    Int16,
    /// 24-bit integers.
    Int24,
    /// 32-bit floating point.
    Float32,
}

impl Depth {
    pub(super) fn holding(bits: usize) -> Self {
        match bits {
            ..=16 => Self::Int16,
            17..=24 => Self::Int24,
            _ => Self::Float32,
        }
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Int16 => 2,
            Self::Int24 => 3,
            Self::Float32 => 4,
        }
    }
}
