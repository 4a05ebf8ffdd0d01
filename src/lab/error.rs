/// Why an experiment could not be done. The message names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The noise is set against the clip's level, and there is none.
    #[error("the excerpt is silent or empty: choose another clip or start")]
    Silent,
    /// The excerpt has too few frames for an echo's filter.
    #[error("the excerpt is too short to learn a room from")]
    TooShort,
    /// The run that should have found its own limit was still under way.
    #[error("the run would not settle within {0} iterations: choose a larger ε")]
    Unsettled(u32),
    /// The audio or a setting is not valid.
    #[error(transparent)]
    Denoise(#[from] crate::denoise::Error),
}
