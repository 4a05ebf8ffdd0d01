use super::Clip;

/// Why audio could not be denoised. The message names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is outside [`Clip::RATES`].
    #[error(
        "a sample rate of {0} Hz is not supported: resample to between {low} and {high} Hz",
        low = Clip::RATES.start(),
        high = Clip::RATES.end()
    )]
    Rate(u32),
    /// There are no channels, or more than [`Clip::MAX_CHANNELS`].
    #[error("{0} channels are not supported: use 1 to {most}", most = Clip::MAX_CHANNELS)]
    Channels(usize),
    /// The samples cannot be shared out evenly between the channels.
    #[error("{samples} samples do not divide into {channels} channels of equal length")]
    Ragged {
        /// The number of samples in all.
        samples: usize,
        /// The number of channels.
        channels: usize,
    },
    /// A sample is NaN or infinite.
    #[error("the audio holds a NaN or infinite sample: export it again from its source")]
    NotFinite,
}
