//! Which stages there are.

use crate::restore::{Paper, Solving, Stage, Studio};
use crate::settings::{Model, Settings};

/// Whether the reduction limit holds for what a stage removes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Removal {
    /// It is noise. These stages come last.
    Limited,
}

/// New stages for `settings`, in the order of the samples' way. There is at least one.
pub(super) fn for_settings(settings: &Settings) -> Vec<(Box<dyn Stage>, Removal)> {
    match settings.model {
        Model::Studio => vec![(Box::new(Solving::<Studio>::default()), Removal::Limited)],
        Model::Paper => vec![(Box::new(Solving::<Paper>::default()), Removal::Limited)],
    }
}
