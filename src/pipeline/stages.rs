//! Which stages there are.

use crate::restore::{Editing, Offset, Paper, Solving, Stage, Studio, Tones};
use crate::settings::{Model, Settings};
use Removal::{Limited, Whole};

/// Whether the reduction limit holds for what a stage removes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Removal {
    /// It is a fault, of which nothing is put back.
    Whole,
    /// It is noise. These stages come last.
    Limited,
}

/// New stages for `settings`, in the order of the samples' way. There is at least one.
pub(super) fn for_settings(settings: &Settings) -> Vec<(Box<dyn Stage>, Removal)> {
    match settings.model {
        Model::Studio => vec![
            (new::<Editing<Offset>>(), Whole),
            (new::<Editing<Tones>>(), Limited),
            (new::<Solving<Studio>>(), Limited),
        ],
        Model::Paper => vec![(new::<Solving<Paper>>(), Limited)],
    }
}

fn new<S: Stage + Default + 'static>() -> Box<dyn Stage> {
    Box::<S>::default()
}
