//! What this package's own command, examples and tests need beyond the public interface. None of it
//! is stable: it may change in any release.

pub use crate::audio::Harm;
#[cfg(feature = "deep-filter")]
pub use crate::deep_filter::ARCHIVE;
pub use crate::pipeline::{Destination, Finisher, Levels, Meter, Report, Route, Storage};
pub use crate::pipeline::{Input, Job, Output, inspect_stream};
pub use crate::settings::rows::{Choice, Group, List, Preset, Scale, Spec, Switch};
pub use crate::settings::{CHOICES, LISTS, SWITCHES};
pub use crate::survey::sample::{UNSTEADY, is_steady, longest_sample};
pub use crate::survey::{Excerpts, Survey};
#[cfg(feature = "web")]
pub use crate::web::{api, voice::load_voice_model};

#[cfg(feature = "codec")]
pub mod codec {
    pub use crate::codec::*;
}

/// What the scripts in `scripts/training` learn from.
pub mod training {
    pub use crate::restore::guide_inputs;
    pub use crate::survey::damage::clipping_example;
    pub use crate::survey::echo::echo_features;
    pub use crate::survey::noise::noise_examples;
    pub use crate::survey::speech::speech_features;
    pub use crate::survey::tones::tone_examples;
}

pub mod lab {
    pub use crate::lab::*;
}
