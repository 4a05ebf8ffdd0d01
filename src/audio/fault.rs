use super::Clip;

/// Why samples do not make a [`Clip`]. The message names the cause and the remedy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error(
        "a sample rate of {0} Hz is not supported: resample to between {low} and {high} Hz",
        low = Clip::RATES.start(),
        high = Clip::RATES.end()
    )]
    Rate(u32),
    #[error("{0} channels are not supported: use 1 to {most}", most = Clip::MAX_CHANNELS)]
    Channels(usize),
    #[error("{samples} samples do not divide into {channels} channels of equal length")]
    Ragged { samples: usize, channels: usize },
    #[error("the audio holds a NaN or infinite sample: export it again from its source")]
    NotFinite,
}
