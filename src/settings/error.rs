use super::Parameter;
use crate::audio::Fault;

/// Why audio could not be denoised. The message names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is outside [`Clip::RATES`](crate::audio::Clip::RATES).
    #[error("{}", Fault::Rate(*.0))]
    Rate(u32),
    /// There are no channels, or more than [`Clip::MAX_CHANNELS`](crate::audio::Clip::MAX_CHANNELS).
    #[error("{}", Fault::Channels(*.0))]
    Channels(usize),
    /// The samples cannot be shared out evenly between the channels.
    #[error("{}", Fault::Ragged { samples: *samples, channels: *channels })]
    #[non_exhaustive]
    Ragged {
        /// The number of samples in all.
        samples: usize,
        /// The number of channels.
        channels: usize,
    },
    /// A sample is NaN or infinite.
    #[error("{}", Fault::NotFinite)]
    NotFinite,
    /// A setting is outside its range.
    #[error("{} must be {}, not {value}", parameter.spec().name, parameter.spec().condition())]
    #[non_exhaustive]
    OutOfRange {
        /// The setting.
        parameter: Parameter,
        /// The value that it was given.
        value: f64,
    },
    /// A name stands for no model, method, noise or setting.
    #[error("there is no {kind} called {name:?}: choose from {known}")]
    #[non_exhaustive]
    Unknown {
        /// What was being named.
        kind: &'static str,
        /// The name.
        name: String,
        /// The names that exist.
        known: String,
    },
    /// The clean reference does not line up with the recording.
    #[error("the clean reference must have the recording's sample rate, channels and length")]
    Reference,
    /// A noise sample has nothing to learn from.
    #[error("the noise sample is silent or too short: choose about a second of noise alone")]
    NoiseSample,
    /// A saved noise profile cannot be used.
    #[error("the noise profile cannot be used, since {0}: learn it again from a noise sample")]
    Profile(&'static str),
    /// The stretches to fill are not pairs of times, or one is too long.
    #[error(
        "fill takes a start and a later end for each stretch, at most {} s apart",
        super::Settings::LONGEST_FILL
    )]
    Fill,
    /// The stretches to spare are not pairs of times.
    #[error("spare takes a start and a later end for each stretch")]
    Spare,
    /// The boxes to erase are not two times and two frequencies each, or one is too long.
    #[error(
        "erase takes a start and a later end for each box, at most {} s apart, then a frequency and a higher one",
        super::Settings::LONGEST_ERASURE
    )]
    Erase,
    /// The solver refused its settings.
    #[error(transparent)]
    Solver(#[from] crate::solver::Error),
    /// The solver's iterates stopped being finite.
    #[error("the solver's numbers overflowed: reset its settings to their defaults")]
    Diverged,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Rate(rate) => Self::Rate(rate),
            Fault::Channels(channels) => Self::Channels(channels),
            Fault::Ragged { samples, channels } => Self::Ragged { samples, channels },
            Fault::NotFinite => Self::NotFinite,
        }
    }
}

impl Error {
    /// The one of `known` that is called `name`.
    pub(crate) fn find<T: Copy>(
        kind: &'static str,
        name: &str,
        known: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, Self> {
        known.iter().copied().find(|&item| name_of(item) == name).ok_or_else(|| Self::Unknown {
            kind,
            name: name.to_owned(),
            known: known.iter().map(|&item| name_of(item)).collect::<Vec<_>>().join(", "),
        })
    }
}
